"""Times every command and Python call on a small input and on one ten times as large, and writes a table.

A linear job should take about ten times the time and memory. Each figure is the least of a few runs.
"""

from __future__ import annotations

import argparse
import json
import multiprocessing
import os
import pickle
import re
import shlex
import subprocess
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import hedonash
import networks
from pysat.formula import CNF
from pysat.solvers import Solver

Call = Callable[[], object]


@dataclass(frozen=True)
class Job:
    name: str
    size: str
    # The command's arguments, and what prepares the same job in Python and returns its call.
    command: str | None
    python: Callable[[], Call] | None


def on_game(file: str, call: Callable[[hedonash.Game], object]) -> Callable[[], Call]:
    return lambda: partial(call, hedonash.read(file))


def reading(scale: int) -> Iterator[Job]:
    for agents, formats in [(10_000 * scale, networks.SPARSE), (round(300 * scale**0.5), networks.DENSE)]:
        edges = networks.sparse(agents)
        for name, write in formats.items():
            file = f"{name}-{agents}.txt"
            Path(file).write_text(write(agents, edges))
            python = partial(partial, hedonash.read, file, format=name)
            yield Job(f"Read `{name}`", f"{agents:,} agents", f"convert {file} --format {name} -o out.json", python)


def on_networks(binary: Path, scale: int) -> Iterator[Job]:
    agents, few = 10_000 * scale, 1000 * scale
    size, game, part = f"{agents:,} agents", f"aeg-{agents}.json", f"part-{agents}.json"
    edges, small = networks.sparse(agents), f"aeg-{few}.json"
    for file, count in [(game, agents), (small, few)]:
        Path("ties.txt").write_text(networks.SPARSE["edges"](count, networks.sparse(count)))
        run(binary, f"convert ties.txt --class aeg -o {file}")
    Path(part).write_text(run(binary, f"approx {game} --json"))
    yield Job("Read a game file", size, f"convert {game} -o out.json", lambda: partial(hedonash.read, game))
    values = {pair: 1.5 for pair in edges}
    yield Job("Build a game", size, None, lambda: partial(hedonash.Game, range(agents), values, symmetric=True))
    yield Job("Pickle and unpickle", size, None, on_game(game, lambda it: pickle.loads(pickle.dumps(it))))
    generate = partial(hedonash.generate, "aeg", agents, degree=10)
    yield Job("`generate`", size, f"generate aeg {agents} --degree 10 -o out.json", lambda: generate)
    coalitions = json.loads(Path(part).read_text())["partition"]
    yield Job("`check`", size, f"check {game} {part} --json", on_game(game, lambda it: hedonash.check(it, coalitions)))
    yield Job("`approx`", size, f"approx {game} --json", on_game(game, hedonash.approx))
    yield Job("`dynamics`", size, f"dynamics {game} --json", on_game(game, hedonash.dynamics))
    yield Job("`decide`", size, f"decide {game} --json", on_game(game, hedonash.decide))
    for form in ["svg", "dot", "csv"]:
        flag = "--csv" if form == "csv" else "--picture"
        yield Job(
            f"Picture as {form}",
            size,
            f"check {game} {part} {flag} out.{form}",
            partial(lambda form: getattr(hedonash.check(hedonash.read(game), coalitions), f"to_{form}"), form),
        )
    size = f"{few:,} agents"
    for form in ["cnf", "wcnf", "lp"]:
        python = on_game(small, partial(hedonash.export, output=f"out.{form}", to=form))
        yield Job(f"`export` as {form}", size, f"export {small} --to {form} -o out.{form}", python)
    formula, answer, certificate = f"{few}.cnf", f"{few}.answer", f"{few}.cert"
    run(binary, f"export {small} -o {formula}")
    with Solver(name="cadical195", bootstrap_with=CNF(from_file=formula).clauses) as solver:
        solver.solve()
        Path(answer).write_text(f"s SATISFIABLE\nv {' '.join(map(str, solver.get_model()))} 0\n")
    decode = on_game(small, lambda it: hedonash.decode(it, formula, answer))
    yield Job("`decode`", size, f"decode {small} {formula} {answer} --json", decode)
    islands, size = f"islands-{scale}.json", f"{400 * scale:,} agents"
    run(binary, f"generate aeg {400 * scale} --neighbours 2 -o {islands}")
    run(binary, f"solve {islands} --objective nash-support --certificate {certificate}")
    verify = on_game(islands, lambda it: hedonash.verify(it, certificate, as_recorded=True))
    yield Job("`verify`", size, f"verify {islands} {certificate} --as-recorded", verify)


def many_small(binary: Path, scale: int) -> Iterator[Job]:
    count, game = 100 * scale, "ties.json"
    run(binary, f"generate aeg 14 --density 0.8 -o {game}")
    listing = on_game(game, lambda it: hedonash.partitions(it, positive=True, list=True, limit=count))
    yield Job("`partitions`", f"{count:,} listed", f"partitions {game} --positive --list --limit {count}", listing)
    validate = partial(hedonash.gadget.validate, "colouring", random=count, size=7, k=3)
    command = f"gadget validate colouring -k 3 --random {count} --size 7"
    yield Job("`gadget validate`", f"{count:,} graphs", command, lambda: validate)


def run(binary: Path, arguments: str) -> str:
    return subprocess.run([binary, *shlex.split(arguments)], capture_output=True, text=True, check=True).stdout


def time_command(binary: Path, arguments: str) -> tuple[float, float]:
    """The seconds and the megabytes. It is called in a small process, as a child's peak includes its parent's."""
    start = time.perf_counter()
    with subprocess.Popen([binary, *shlex.split(arguments)], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as it:
        _, status, usage = os.wait4(it.pid, 0)
        # Other exit codes are answers.
        if not os.WIFEXITED(status) or os.WEXITSTATUS(status) == 2:
            sys.exit(f"hedonash {arguments}: {it.communicate()[1].decode()}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def time_python(prepare: Callable[[], Call]) -> float:
    call, start = prepare(), time.perf_counter()
    call()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=lambda text: Path(text).resolve())
    parser.add_argument("--out", type=Path, required=True, help="the folder for the inputs and the table")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--match", default="", help="only the jobs whose names match this pattern")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    os.chdir(args.out)
    warnings.simplefilter("ignore")
    lines = ["| Job | Large input | Command, ms | MB | Python, ms |", "|---|---|--:|--:|--:|"]
    print(*lines, sep="\n")
    with multiprocessing.Pool(1) as launcher:
        jobs = [[*reading(it), *on_networks(args.binary, it), *many_small(args.binary, it)] for it in (1, 10)]
        for pair in zip(*jobs, strict=True):
            if not re.search(args.match, pair[1].name):
                continue
            runs = range(args.runs)
            commands = [job.command for job in pair if job.command]
            costs = [min(launcher.apply(time_command, (args.binary, it)) for _ in runs) for it in commands]
            calls = [min(time_python(job.python) for _ in runs) for job in pair if job.python]
            figures = [1000 * it[0] for it in costs], [it[1] for it in costs], [1000 * it for it in calls]
            cells = (" → ".join(f"{number:,.0f}" for number in numbers) for numbers in figures)
            lines.append(f"| {pair[1].name} | {pair[1].size} | {' | '.join(cells)} |")
            print(lines[-1], flush=True)
    Path("commands.md").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
