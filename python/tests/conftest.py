import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BINARY = os.path.abspath(os.environ.get("HEDONASH", ROOT / "target/release/hedonash"))


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test runs in a folder of its own, from which the bundled games are in reach."""
    monkeypatch.chdir(tmp_path)
    Path("instances").symlink_to(ROOT / "instances")


def command(*words, **keywords):
    """What the command prints, given the keywords as flags."""
    for name, value in keywords.items():
        flag = "--" + {"game_class": "class", "k": "max-coalitions", "s": "max-size"}.get(name, name).replace("_", "-")
        text = ",".join(map(str, value)) if isinstance(value, list) else value
        words += (flag if value is True else f"{flag}={text}",)
    run = subprocess.run([BINARY, *map(str, words)], capture_output=True, text=True, check=False)
    assert run.returncode != 2, run.stderr
    return run.stdout


def assert_same(result, *words, **keywords):
    """The result has the keys and values of the command's, and each can be read."""
    theirs, ours = json.loads(command(*words, "--json", **keywords)), json.loads(result.to_json())
    assert result.to_dict().keys() == theirs.keys()
    assert ours | {"seconds": 0, "run": 0} == theirs | {"seconds": 0, "run": 0}


def saved(game):
    Path("game.json").write_text(game.to_json())
    return "game.json"
