"""What a hand-out needs to know of the files that a game was read from."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from . import _native
from ._keywords import Path
from ._roster import warn


@dataclass(frozen=True)
class Origin:
    """The columns to carry, and the files that must not be written over."""

    carried: tuple[tuple[str, list[str], bool], ...] = ()
    files: tuple[str, ...] = ()

    @classmethod
    def of(cls, loaded: _native.Loaded, files: Iterable[Path | None]) -> Self:
        names = [os.fspath(file) for file in files if file is not None]
        # A sheet's name may follow that of its workbook.
        return cls(tuple(loaded.carried), tuple(os.path.realpath(it) for name in names for it in (name, name.rpartition("#")[0])))

    def check(self, path: Path | None) -> None:
        """Refuses a hand-out that could not be written. Call it before long work."""
        if path is None:
            return
        if os.path.realpath(path) in self.files:
            raise ValueError(f"{path}: this is an input file; choose another name for the hand-out")
        if os.path.splitext(path)[1].lower() not in ("", ".xlsx", ".csv", ".html", ".htm"):
            raise ValueError(f"{path}: end a hand-out's name in .xlsx, .csv or .html")
        os.stat(os.path.dirname(os.path.abspath(path)))

    def hand_out(self, report: _native.Report, path: Path | None) -> None:
        if path is not None and not report.hand_out(path, list(self.carried)):
            warn(f"{path} was not written, as there is no partition")
