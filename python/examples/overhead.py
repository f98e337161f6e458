"""Times 1,000 games of 8 agents: solved in this process, and by one run of the command for each.

python python/examples/overhead.py target/release/hedonash
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import hedonash


def main(command: str, folder: Path) -> None:
    games = [hedonash.generate("uniform", 8, seed=seed) for seed in range(1000)]
    matrices = [[[int(game.value(a, b)) for b in game.agents] for a in game.agents] for game in games]
    files = [folder / f"{at}.json" for at in range(len(games))]
    for file, game in zip(files, games, strict=True):
        file.write_text(game.to_json())

    def by_command(file: Path) -> Fraction:
        output = subprocess.run([command, "solve", file, "--json"], capture_output=True, check=True).stdout
        return Fraction(json.loads(output)["product"])

    ways: dict[str, Callable[[], list[Fraction | None]]] = {
        "the command": lambda: [by_command(file) for file in files],
        "solve(game)": lambda: [hedonash.solve(game).product for game in games],
        "solve(read(file))": lambda: [hedonash.solve(hedonash.read(file)).product for file in files],
        "solve(from_matrix(rows))": lambda: [hedonash.solve(hedonash.Game.from_matrix(m)).product for m in matrices],
    }
    expected, times = ways["the command"](), {name: list[float]() for name in ways}
    for _ in range(3):
        for name, way in ways.items():
            start = time.perf_counter()
            assert way() == expected
            times[name].append(time.perf_counter() - start)
    medians = {name: statistics.median(seconds) for name, seconds in times.items()}
    for name, seconds in medians.items():
        print(f"{name:25} {seconds:6.3f} s {medians['the command'] / seconds:5.1f} times as fast")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1], Path(scratch))
