"""Times the engines beside HiGHS on generated games, checks that they agree, and writes a table and a plot.

The exit code is 1 if one solver's partition beats another's bound.
"""

from __future__ import annotations

import argparse
import json
import math
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import matplotlib.figure
import mip

# For each family: the arguments of `hedonash generate`, and the numbers of agents.
FAMILIES: dict[str, tuple[str, list[int]]] = {
    "uniform": ("uniform", [12, 18, 36, 44, 52]),
    "symmetric": ("symmetric", [18, 40, 50]),
    "uniform, k = 3": ("uniform -k 3", [18, 28, 36]),
    "planted": ("planted", [20, 64, 100]),
    "AEG, degree 12": ("aeg --degree 12", [100, 400, 1000]),
    "AEG, 6 nearest": ("aeg --neighbours 6", [100, 300, 1000]),
    "AEG, density 0.5": ("aeg --density 0.5", [30, 50, 70]),
    "AEG, density 0.8": ("aeg --density 0.8", [20, 40, 50]),
    "AFG, 3 nearest": ("afg --neighbours 3", [24, 64, 100]),
    "survey, s = 3": ("survey -s 3", [36, 120, 240]),
    "survey, s = 5": ("survey -s 5", [20, 60, 100]),
    "two-sided": ("two-sided", [30, 100, 200]),
}
SOLVERS = ["auto", "price", "sat", "HiGHS"]
# HiGHS works to about this precision.
TOLERANCE = 1e-5


@dataclass(frozen=True)
class Run:
    seconds: float  # Infinite unless the optimum was proved.
    welfare: float
    bound: float
    method: str = ""  # The step of hedonash that settled the game.


def run(solver: str, binary: Path, game: Path, limit: float, threads: int) -> Run:
    if solver == "HiGHS":
        outcome = mip.solve(game, limit, threads)
        return (
            Run(outcome.seconds, outcome.welfare, outcome.welfare)
            if outcome.proved
            else Run(math.inf, outcome.welfare, math.inf)
        )
    options = ["--json", "--engine", solver, "--time-limit", str(limit), "--threads", str(threads)]
    start = time.perf_counter()
    done = subprocess.run([str(binary), "solve", str(game), *options], capture_output=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode == 2 and solver == "sat":
        return Run(math.inf, 0, math.inf)  # The formula was refused as too large.
    result = json.loads(done.stdout)
    proved = result["status"] in ("optimal", "infeasible")
    return Run(
        seconds if proved else math.inf, result.get("welfare") or 0, result.get("upper_bound") or 0, result["method"]
    )


def cell(solver: str, runs: list[Run]) -> str:
    """The median time, or a dash if that is beyond the limit. Methods other than the solver's namesake follow."""
    median = statistics.median_high(run.seconds for run in runs)
    if math.isinf(median):
        return "–"
    methods = sorted({run.method for run in runs if run.method and math.isfinite(run.seconds)})
    return f"{median:.3f}" if methods in ([], [solver]) else f"{median:.3f} ({', '.join(methods)})"


def plot(times: dict[str, list[float]], limit: float, path: Path) -> None:
    figure = matplotlib.figure.Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for solver, seconds in times.items():
        proved = sorted(filter(math.isfinite, seconds))
        axes.step([*proved, limit], [*range(1, len(proved) + 1), len(proved)], where="post", label=solver)
    axes.set(xscale="log", xlabel="seconds", ylabel=f"games proved, of {len(seconds)}", ylim=(0, len(seconds)))
    axes.set_xlim(right=limit)
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "hedonash"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="the folder for games, table and plot")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=1, help="games of each size; the table has their median")
    parser.add_argument("--family", action="append", choices=FAMILIES)
    parser.add_argument("--solver", action="append", choices=SOLVERS)
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    times: dict[str, list[float]] = {solver: [] for solver in args.solver or SOLVERS}
    lines = ["| Family | Agents | " + " | ".join(times) + " |", "|---|" + "--:|" * (len(times) + 1)]
    print(*lines, sep="\n")
    disagreements = 0
    for family in args.family or FAMILIES:
        recipe, sizes = FAMILIES[family]
        # A solver that proves no game of one size is spared the larger ones.
        beaten: set[str] = set()
        for size in sizes:
            runs: dict[str, list[Run]] = {solver: [] for solver in times}
            for seed in range(1, args.seeds + 1):
                game = args.out / f"{'_'.join(recipe.split())}_{size}_{seed}.json"
                subprocess.run(
                    [args.binary, "generate", *recipe.split(), str(size), "--seed", str(seed), "-o", game], check=True
                )
                for solver, earlier in runs.items():
                    earlier.append(
                        Run(math.inf, 0, math.inf)
                        if solver in beaten
                        else run(solver, args.binary, game, args.limit, args.threads)
                    )
                latest = [earlier[-1] for earlier in runs.values()]
                if max(run.welfare for run in latest) > min(run.bound for run in latest) * (1 + TOLERANCE):
                    disagreements += 1
                    print(f"DISAGREEMENT on {game}: {latest}", file=sys.stderr)
            for solver, earlier in runs.items():
                times[solver] += [run.seconds for run in earlier]
                # Sparse AEGs get easier again as they grow.
                if all(math.isinf(run.seconds) for run in earlier) and (solver == "sat" or "--degree" not in recipe):
                    beaten.add(solver)
            lines.append(f"| {family} | {size} | " + " | ".join(map(cell, runs, runs.values())) + " |")
            print(lines[-1], flush=True)
    (args.out / "table.md").write_text("\n".join(lines) + "\n")
    plot(times, args.limit, args.out / "plot.svg")
    print("proved:", ", ".join(f"{solver} {sum(map(math.isfinite, seconds))}" for solver, seconds in times.items()))
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
