"""Python gives what the command gives."""

import json
import random
import re
import subprocess
from pathlib import Path

import pytest
from conftest import assert_same, command, saved

import hedonash

FAMILIES = ["uniform", "symmetric", "aeg", "afg", "planted", "survey", "two-sided"]
OBJECTIVES = ["nash", "nash-support", "utilitarian", "egalitarian"]
BOUNDS = [{}, {"max_size": 3}, {"max_coalitions": 2}, {"min_size": 3}, {"groups": 3}, {"capacities": [4, 3, 3]}]


@pytest.mark.parametrize("seed", range(42))
def test_results_on_seeded_games(seed):
    dice = random.Random(seed)
    game = hedonash.generate(FAMILIES[seed % 7], 9, seed=seed)
    file, bounds = saved(game), dice.choice(BOUNDS)
    problem = {"objective": dice.choice(OBJECTIVES), **bounds, **dice.choice([{}, {"ignore_friendless": True}])}
    search = {"threads": 1, "seed": seed, "engine": dice.choice(["auto", "auto", "sat", "price"])}
    best = hedonash.solve(game, **problem, **search)
    assert_same(best, "solve", file, **problem, **search)
    assert_same(hedonash.decide(game, **problem, **search), "decide", file, **problem, **search)
    assert_same(hedonash.approx(game, ratio=True, **bounds, **search), "approx", file, ratio=True, **bounds, **search)
    assert_same(hedonash.dynamics(game, max_moves=20), "dynamics", file, max_moves=20)
    census = hedonash.partitions(game, limit=3, **problem, **search)
    assert_same(census, "partitions", file, limit=3, **problem, **search)
    if best.partition:
        Path("best.json").write_text(best.to_json())
        assert_same(hedonash.check(game, best, **problem), "check", file, "best.json", **problem)
        above = {"threshold": best.value + 1, **problem, **search}
        assert_same(hedonash.decide(game, **above), "decide", file, **above)


@pytest.mark.parametrize("stable", ["ns", "is", "cns", "cis", "core"])
@pytest.mark.parametrize("utility", ["additive", "fractional", "modified-fractional"])
def test_stability_and_utilities(stable, utility):
    game, options = hedonash.generate("symmetric", 7, seed=len(stable)), {"utility": utility, "stable": stable}
    assert_same(hedonash.solve(game, threads=1, **options), "solve", saved(game), threads=1, **options)
    Path("all.json").write_text(json.dumps([game.agents]))
    checked = hedonash.check(game, "all.json", core=True, threads=1, **options)
    assert_same(checked, "check", saved(game), "all.json", core=True, **options)


def test_certificates_pass_both_ways():
    game = hedonash.read("instances/teams.json")
    ours = hedonash.solve(game, certificate="ours.cert", threads=1)
    assert_same(ours, "solve", saved(game), certificate="theirs.cert", threads=1)
    assert json.loads(command("verify", saved(game), "ours.cert", "--json"))["value"] == str(ours.product)
    assert hedonash.verify(game, "theirs.cert").value == ours.product


@pytest.mark.parametrize(
    "question",
    [
        {"max_size": 3},
        {"objective": "utilitarian"},
        {"ignore_friendless": True},
        {"utility": "fractional"},
        {"threshold": 82},
    ],
)
def test_the_question_comes_from_the_user(question):
    file = "instances/example-1.json"
    game, name = hedonash.read(file), "decide" if "threshold" in question else "solve"
    getattr(hedonash, name)(game, certificate="ours.cert", **question)
    command(name, file, certificate="theirs.cert", **question)
    for certificate in ["ours.cert", "theirs.cert"]:
        for keywords, holds in [(question, True), ({"as_recorded": True}, True), ({}, False)]:
            assert hedonash.verify(game, certificate, **keywords).holds is holds
            assert json.loads(command("verify", file, certificate, "--json", **keywords))["holds"] is holds
        assert hedonash.verify(game, certificate, as_recorded=True, **question)
        assert "as_recorded" in hedonash.verify(game, certificate).reason
        assert not hedonash.verify(game, certificate, as_recorded=True, objective="egalitarian")
        with pytest.raises(ValueError, match="do not cover"):
            hedonash.verify(game, certificate, stable="ns", **question)


def test_a_shift_is_part_of_the_question():
    file = "instances/example-1.json"
    command("solve", file, shift=2, certificate="theirs.cert")
    hedonash.solve(hedonash.read(file, shift=2), certificate="ours.cert")
    assert "--shift=2" in hedonash.verify(hedonash.read(file), "theirs.cert").reason
    assert hedonash.verify(hedonash.read(file, shift=2), "theirs.cert")
    assert json.loads(command("verify", file, "ours.cert", "--json", shift=2))["holds"]


def test_the_games_threshold_is_the_question():
    game = hedonash.Game("ab", default=2, threshold=5)
    no = hedonash.decide(game, certificate="no.cert", threads=1)
    assert (no.answer, no.threshold) == ("no", 5) and hedonash.verify(game, "no.cert")
    assert hedonash.decide(game, "positive", certificate="yes.cert") and not hedonash.verify(game, "yes.cert")
    with pytest.raises(ValueError, match="Nash product"):
        hedonash.decide(game, objective="utilitarian")
    Path("answer").write_text("UNSAT")
    hedonash.export(game, "own.cnf")
    assert hedonash.decode(game, "own.cnf", "answer").threshold == 5
    hedonash.export(game, "positive.cnf", threshold="positive")
    with pytest.warns(UserWarning, match="own threshold"):
        assert hedonash.decode(game, "positive.cnf", "answer").threshold is None


@pytest.mark.parametrize(
    ("family", "options"),
    [
        *((family, {}) for family in FAMILIES),
        ("uniform", {"density": 0.3, "min_value": -2, "max_value": 5, "max_size": 4}),
        ("aeg", {"neighbours": 2}),
        ("afg", {"degree": 2.5}),
        ("planted", {"group_size": 3, "noise": 1}),
        ("survey", {"wishes": 2, "objections": 1}),
        ("two-sided", {"firms": 5}),
    ],
)
def test_generated_games(family, options):
    assert hedonash.generate(family, 20, seed=3, **options).to_json() == command(
        "generate", family, 20, seed=3, **options
    )


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("class.csv", {}),
        ("class.csv", {"wish_value": [5, 3, 1], "objection_value": -0.5, "format": "wishes", "separator": "comma"}),
        ("class.csv", {"game_class": "afg", "max_size": 4}),
        ("form.csv", {"groups": 3, "spread": "Subject"}),
        ("teams.json", {"shift": 2}),
    ],
)
def test_reading(file, options):
    game = hedonash.read(f"instances/{file}", **options)
    theirs = json.loads(command("convert", f"instances/{file}", **options))
    theirs.pop("comment", None)
    assert json.loads(game.to_json()) == theirs
    assert_same(hedonash.solve(game, threads=1), "solve", f"instances/{file}", threads=1, **options)


def test_every_option_for_reading_and_every_format_is_known():
    section = command("convert", "--help").split("Reading:")[1]
    section = re.split(r"\n\w+:\n", section)[0]
    flags = set(re.findall(r"^ +--([a-z-]+)", section, re.MULTILINE)) - {"class", "undirected", "no-ranks"}
    with pytest.raises(TypeError) as refusal:
        hedonash.read("instances/teams.json", nonsense=1)
    assert len(flags) > 20
    for keyword in (flag.replace("-", "_") for flag in flags):
        assert keyword in hedonash._keywords.Reading.__annotations__
        assert keyword in str(refusal.value) or keyword in hedonash._keywords.Constraints.__annotations__
    with pytest.raises(ValueError) as refusal:
        hedonash.read("instances/teams.json", format="nonsense")
    formats = re.findall(r"[\w-]+", re.search(r"\[possible\s+values: (game[^]]*)]", section)[1])
    assert re.findall(r'"([\w-]+)"', str(refusal.value)) == [*formats, "nonsense"]


def test_reports_and_pictures():
    file = "instances/teams.json"
    result = hedonash.solve(hedonash.read(file), threads=1)
    assert f"{result}\n" == command("solve", file, threads=1)
    assert result.to_svg() == command("solve", file, threads=1, picture="-")
    assert result.to_dot() == command("solve", file, threads=1, dot="-")
    assert result.to_csv() == command("solve", file, threads=1, csv="-")


@pytest.mark.parametrize("ending", ["cnf", "wcnf", "opb", "lp"])
def test_exported_formulas(ending):
    file, options = "instances/uniform-8.json", {"threshold": 10, "layout": "assignment", "max_size": 4}
    size = hedonash.export(hedonash.read(file), f"ours.{ending}", **options)
    command("export", file, output=f"theirs.{ending}", **options)

    def body(name):
        return [line for line in Path(name).read_text().splitlines() if not re.match(r"(c|\*|\\) ", line)]

    assert body(f"ours.{ending}") == body(f"theirs.{ending}")
    assert ending != "cnf" or f"p cnf {size.variables} {size.constraints}" in body("ours.cnf")


@pytest.mark.parametrize(("threshold", "answer"), [(81, "yes"), (82, "no")])
def test_decoding(threshold, answer):
    game = hedonash.read("instances/example-1.json")
    hedonash.export(game, "question.cnf", threshold=threshold)
    Path("answer").write_bytes(subprocess.run(["cadical", "question.cnf"], capture_output=True, check=False).stdout)
    decoded = hedonash.decode(game, "question.cnf", "answer")
    assert decoded.answer == answer
    assert_same(decoded, "decode", "instances/example-1.json", "question.cnf", "answer")
