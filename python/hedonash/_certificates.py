"""Writes a certificate whole or not at all."""

import errno
import os
from typing import Self

from ._keywords import Path
from ._roster import warn


class CertificateFile:
    """The place for a certificate, which is checked before the search so that a typing error does not waste it."""

    def __init__(self, path: Path) -> None:
        self._name, self._path = os.fspath(path), os.path.realpath(path)
        if not os.path.isdir(os.path.dirname(self._path)):
            raise FileNotFoundError(errno.ENOENT, "its folder does not exist", self._name)
        if os.path.exists(self._path) and not os.path.isfile(self._path):
            raise ValueError(f"{self._name}: this is not a regular file; name one for the certificate")

    @classmethod
    def at(cls, path: Path | None) -> Self | None:
        return None if path is None else cls(path)

    def write(self, text: str | None, why_not: str | None) -> None:
        if text is None:
            older = "; the file of that name is an older one" if os.path.exists(self._path) else ""
            warn(f"{self._name} was not written: {why_not}{older}")
            return
        draft = f"{self._path}.{os.urandom(6).hex()}"
        try:
            with open(draft, "xb") as file:
                file.write(text.encode())
            os.replace(draft, self._path)
        finally:
            if os.path.exists(draft):
                os.remove(draft)
