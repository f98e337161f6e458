"""The manual, the docstrings and the example print what they show."""

import doctest
import runpy

import pytest
from conftest import ROOT

import hedonash

MANUAL = (ROOT / "docs/python.md").read_text()


def test_the_manual():
    examples = doctest.DocTestParser().get_doctest(MANUAL.replace("```", ""), {}, "docs/python.md", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert attempted and not failed


@pytest.mark.parametrize("module", [hedonash, hedonash._game])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_worst_ratios(capsys):
    runpy.run_path(ROOT / "python/examples/approximation_ratios.py", run_name="__main__")
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:]]
    for game_class in ("aeg", "afg"):
        ratios = " | ".join(row[3] for row in rows if row[0] == game_class)
        assert f"| {game_class.upper()}: worst ratio | {ratios} |" in MANUAL
