"""Switches off each technique of the solver in turn, and prints what that costs.

Every run has one thread and a limit on its work, so it takes the same path however busy the machine is. A game that the
whole solver proves counts by its processor time. Any other counts by its welfare and its bound at the limit, in the mean
over the seeds.
The exit code is 1 if two runs contradict each other.
"""

from __future__ import annotations

import argparse
import json
import math
import resource
import shlex
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

# The arguments of `hedonash generate`, and those of `hedonash solve`.
GENERATED: list[tuple[str, str]] = [
    ("uniform 44", ""),
    ("uniform 36 -k 3", ""),
    ("uniform 100", ""),
    ("symmetric 50", ""),
    ("symmetric 40", "--objective utilitarian"),
    ("symmetric 300", "--objective utilitarian"),
    ("planted 100", ""),
    ("planted 120 --group-size 30", "--objective utilitarian"),
    ("aeg 1000 --degree 12", ""),
    ("aeg 1000 --neighbours 6", ""),
    ("aeg 1000 --degree 4", "--objective nash-support"),
    ("aeg 70 --density 0.5", ""),
    ("aeg 50 --density 0.8", ""),
    ("afg 100 --neighbours 3", ""),
    ("afg 1000 --neighbours 3", ""),
    ("survey 240 -s 3", ""),
    ("survey 100 -s 5", ""),
    ("survey 300 -s 6", "--objective nash-support"),
    ("survey 2000 -s 4", "--objective nash-support"),
    ("two-sided 200", ""),
]
# A run without a technique gets this many times the limit, before a proof counts as lost.
PATIENCE = 2
# Shorter times are mostly the start of the process.
SHORTEST = 0.02


@dataclass(frozen=True)
class Run:
    seconds: float
    proved: bool
    positive: float
    welfare: float
    bound: float


def solve(binary: str, arguments: list[str], limit: float, off: list[str], seed: int) -> Run:
    settings = [f"work_limit={limit * 1e9:.0f}", *(f"{switch}=false" for switch in off)]
    call = [binary, "solve", *arguments, "--json", "--threads=1", f"--seed={seed}", *(f"--set={it}" for it in settings)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    result = json.loads(subprocess.run(call, capture_output=True, check=False).stdout)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    positive = (result["positive_agents"] or 0) if result["objective"] == "nash-support" else 0
    proved = result["status"] in ("optimal", "infeasible")
    return Run(max(seconds, SHORTEST), proved, positive, result["welfare"] or 0, result["upper_bound"] or math.inf)


def mean(runs: list[Run]) -> Run:
    figures = (statistics.fmean(getattr(run, name) for run in runs) for name in ("positive", "welfare", "bound"))
    return Run(statistics.geometric_mean(run.seconds for run in runs), all(run.proved for run in runs), *figures)


def switches(binary: str) -> list[str]:
    listing = subprocess.run([binary, "solve", "--set", "list"], capture_output=True, text=True, check=False).stderr
    return [row[0] for line in listing.splitlines() if (row := line.split("\t"))[1:2] == ["true"]]


def contradict(one: Run, other: Run) -> bool:
    return one.proved and (other.positive, other.welfare) > (one.positive, one.welfare * (1 + 1e-9))


def cost(whole: Run, without: Run) -> str | None:
    """What the technique's absence does to one game, if that is more than noise."""
    if whole.proved:
        ratio = without.seconds / whole.seconds
        return "no proof" if not without.proved else f"×{ratio:.2f}" if not 2 / 3 < ratio < 3 / 2 else None
    if without.proved:
        return "proved without it"
    if abs(without.positive - whole.positive) >= 1:
        return f"{without.positive - whole.positive:+.0f} agents"
    changes = [("welfare", without.welfare, whole.welfare, 0.002), ("bound", without.bound, whole.bound, 0.01)]
    moved = [(name, new / old - 1) for name, new, old, noise in changes if old and abs(new / old - 1) > noise]
    return ", ".join(f"{name} {change:+.1%}" for name, change in moved) or None


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--limit", type=float, default=2, help="the work of a run, in estimated seconds")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--off", action="append", metavar="SWITCH,...", help="by default each switch by itself")
    parser.add_argument("--games", type=Path, help="a file with the arguments of `solve` for one game on each line")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        games: dict[str, list[str]] = {}
        for line in args.games.read_text().splitlines() if args.games else []:
            path, *options = shlex.split(line)
            games[shlex.join([Path(path).name, *options])] = [path, *options]
        for number, (recipe, question) in enumerate([] if args.games else GENERATED):
            path = f"{folder}/{number}.json"
            subprocess.run([args.binary, "generate", *recipe.split(), "--seed", "1", "-o", path], check=True)
            games[f"{recipe} {question}".strip()] = [path, *question.split()]

        def measure(game: list[str], limit: float, off: list[str]) -> Run:
            return mean([solve(args.binary, game, limit, off, seed) for seed in range(args.seeds)])

        whole = {name: measure(game, args.limit, []) for name, game in games.items()}
        print(f"The whole solver proves {sum(run.proved for run in whole.values())} of {len(whole)} games.")
        contradictions = 0
        for off in args.off or switches(args.binary):
            costs, ratios = [], []
            for name, game in games.items():
                without = measure(game, args.limit * (PATIENCE if whole[name].proved else 1), off.split(","))
                if contradict(whole[name], without) or contradict(without, whole[name]):
                    contradictions += 1
                    print(f"CONTRADICTION on {name} without {off}: {whole[name]}, {without}", file=sys.stderr)
                ratios += [without.seconds / whole[name].seconds] if whole[name].proved else []
                costs += [f"    {name}: {change}"] if (change := cost(whole[name], without)) else []
            slowdown = statistics.geometric_mean(ratios or [1])
            print(f"Without {off}, proofs take {slowdown:.2f} times as long.", *costs, sep="\n", flush=True)
    return int(contradictions > 0)


if __name__ == "__main__":
    sys.exit(main())
