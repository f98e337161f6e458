"""Games from Python's objects, and what is refused."""

import functools
import pickle
import subprocess
import sys
import warnings
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx
import numpy
import pandas
import pytest
import scipy.sparse

import hedonash
from hedonash import Game, gadget

ROWS = [[0, 0.1, -2], [3, 0, 0], [0.7, 1e-3, 0]]
MEANT = [[0, Fraction(1, 10), -2], [3, 0, 0], [Fraction(7, 10), Fraction(1, 1000), 0]]
PAIR = Game("ab", {("a", "b"): 1})


def table(game, agents=None):
    agents = agents or game.agents
    return [[game.value(a, b) for b in agents] for a in agents]


@pytest.mark.parametrize(
    "kind", [numpy.asarray, scipy.sparse.csr_array, scipy.sparse.coo_matrix, scipy.sparse.dok_array, pandas.DataFrame]
)
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_matrices(kind, dtype):
    game = Game.from_matrix(kind(numpy.array(ROWS, dtype)))
    assert (game.agents, table(game)) == ((0, 1, 2), MEANT)


def test_matrices_with_labels():
    assert table(Game.from_matrix(ROWS, "xyz"), "xyz") == MEANT
    frame = pandas.DataFrame(ROWS, index=[7, 8, 9], columns=[7, 8, 9])[[9, 7, 8]]
    assert table(Game.from_matrix(frame), [7, 8, 9]) == table(Game.from_pandas(frame), [7, 8, 9]) == MEANT
    mixed = pandas.DataFrame({"a": [0, 2**60 + 1], "b": [0.5, numpy.nan]}, index=["a", "b"])
    assert table(Game.from_matrix(mixed)) == [[0, Fraction(1, 2)], [2**60 + 1, 0]]


def test_a_sparse_matrix_adds_its_repeats():
    assert table(Game.from_matrix(scipy.sparse.coo_array(([1, 2], ([0, 0], [1, 1])), (2, 2)))) == [[0, 3], [0, 0]]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (0.1 + 0.2, Fraction("0.30000000000000004")),
        (5e-324, Fraction(5, 10**324)),
        (numpy.float16(0.1), Fraction(1, 10)),
        (numpy.uint64(2**64 - 1), 2**64 - 1),
        (numpy.True_, 1),
        (True, 1),
        (Decimal("-1.50"), Fraction(-3, 2)),
        ("-7/3", Fraction(-7, 3)),
    ],
)
def test_numbers(given, meant):
    assert Game("ab", [("a", "b", given)]).value("a", "b") == Game("ab", default=given).value("a", "b") == meant


def test_products_beyond_pythons_limit_on_digits():
    game = Game(range(100), [(at, at + 1, 10**50) for at in range(0, 100, 2)], symmetric=True)
    result = hedonash.solve(game)
    assert result.product == 10**5000 and "optimal" in repr(result)
    assert hedonash.decide(game, 10**5000) and not hedonash.decide(game, 10**5000 + 1)


@pytest.mark.filterwarnings("ignore:edges without")
def test_graphs():
    graph = networkx.DiGraph([((0, 0), "b", {"weight": 0.5, "trust": 2}), ("b", 3)])
    graph.add_node("alone")
    game = Game.from_networkx(graph, default=-1)
    assert all(ours is theirs for ours, theirs in zip(game.agents, graph, strict=True))
    assert table(game)[:2] == [[0, Fraction(1, 2), -1, -1], [-1, 0, 1, -1]]
    assert Game.from_networkx(graph, weight="trust").value((0, 0), "b") == 2
    assert Game.from_networkx(graph.to_undirected(), weight=None).value("b", (0, 0)) == 1
    assert Game(graph, graph.edges).value((0, 0), "b") == 1
    parallel = networkx.MultiGraph([(0, 1, {"weight": 2}), (1, 0, {"weight": 3}), (1, 2)])
    assert table(Game.from_networkx(parallel, game_class="afg")) == [[0, 3, -1], [3, 0, 3], [-1, 3, 0]]
    with pytest.raises(ValueError, match="the value of 0 for 1: it is both 2 and 3"):
        Game.from_networkx(parallel)


@pytest.mark.parametrize(
    "name", ["weight", "Weight", "value", "valuation", "rating", "score", "sign", "utility", "strength"]
)
def test_a_graph_has_the_values_of_its_file(name):
    graph = networkx.Graph([("x", "y", {name: -1, "since": 2020}), ("y", "z", {name: 2})])
    networkx.write_graphml(graph, "graph.xml")
    assert table(Game.from_networkx(graph)) == table(hedonash.read("graph.xml")) == [[0, -1, 0], [-1, 0, 2], [0, 2, 0]]


@pytest.mark.parametrize(
    ("attributes", "message"),
    [
        ([{"hours": 3}, {"hours": 4}], "one of .'hours'."),
        ([{"type": "friend"}, {"type": "foe"}], "whatever its 'type'"),
        ([{"weight": 3}, {}], "edges without 'weight'"),
        ([{"weight": 3, "sign": -1}, {"weight": 3, "sign": 1}], "'sign'.*choose one"),
    ],
)
def test_attributes_that_are_passed_over_draw_a_warning(attributes, message):
    graph = networkx.Graph([(0, 1, attributes[0]), (1, 2, attributes[1])])
    with pytest.warns(UserWarning, match=message):
        Game.from_networkx(graph)
    assert Game.from_networkx(graph, weight=None).value(0, 1) == 1


def test_a_negative_tie_is_no_edge_of_a_source():
    graph = networkx.Graph([(0, 1, {"sign": 1}), (1, 2, {"sign": 1}), (2, 0, {"sign": -1})])
    signed, path = (gadget.build("colouring", source, k=3) for source in (graph, networkx.path_graph(3)))
    assert signed.to_json() == path.to_json()


def test_parallel_edges_count_once_with_a_warning():
    with pytest.warns(UserWarning, match="parallel"):
        assert Game.from_networkx(networkx.MultiDiGraph([(0, 1), (0, 1)])).value(0, 1) == 1
    assert Game.from_networkx(networkx.MultiDiGraph([(0, 1), (1, 0)])).symmetric


def test_a_direction_that_is_guessed_draws_a_warning():
    frame = pandas.DataFrame({"from": ["x", "y"], "to": ["y", "z"]})
    frame.to_csv("ties.csv", index=False)
    for make in (functools.partial(Game.from_pandas, frame), functools.partial(hedonash.read, "ties.csv")):
        with pytest.warns(UserWarning, match="undirected ties .*directed=True"):
            assert make().symmetric
        assert make(directed=False).symmetric and not make(directed=True).symmetric


def test_a_frame_without_titles_is_a_matrix_only_where_it_is_no_edge_list():
    rows = [(0, 2, 7), (2, 0, 3), (2, 1, 0)]
    for frame in (pandas.DataFrame(rows), pandas.DataFrame(rows, columns=[0, 1, 2], dtype=float)):
        with pytest.raises(ValueError, match="a matrix or an edge list"):
            Game.from_pandas(frame)
        assert table(Game.from_pandas(frame, format="edges", directed=True), [0, 2]) == [[0, 7], [3, 0]]
        for options in ({}, {"ranks": False}):
            assert table(Game.from_pandas(frame, format="matrix", **options), [0, 1, 2]) == list(map(list, rows))
    named = pandas.DataFrame([("x", "y", 7), ("y", "z", 3), ("z", "x", 1)])
    assert Game.from_pandas(named, directed=True).value("x", "y") == 7
    for matrix in (ROWS, [[0, 1, 4], [1, 0, 2], [4, 2, 0]]):
        assert table(Game.from_pandas(pandas.DataFrame(matrix))) == table(Game.from_matrix(matrix))


def test_no_row_of_a_frame_is_a_comment():
    names = ["#1", "% two", "```", "# four"]
    frame = pandas.DataFrame({"source": names, "target": names[1:] + names[:1]})
    for ties in (frame, pandas.DataFrame(frame.to_numpy()), frame.set_index("source")):
        game = Game.from_pandas(ties, directed=True)
        assert table(game, names) == numpy.roll(numpy.eye(4), 1, axis=1).tolist()


@pytest.mark.parametrize(("name", "other"), [(str, int), (int, str), (int, float)])
def test_names_keep_their_type_beside_values_that_are_spelt_alike(name, other):
    names, values = [name(1), name(2), name(3)], [other(3), other(1), other(2)]
    frame = pandas.DataFrame({"weight": values, "source": names, "target": names[1:] + names[:1]})
    untitled = pandas.DataFrame(frame[["source", "target", "weight"]].itertuples(index=False, name=None))
    games = [
        Game.from_pandas(ties, format="edges", directed=True)
        for ties in (frame, frame.set_index(["source", "target"]), frame.set_index("weight"), untitled)
    ]
    cells = [[other(0), other(3), other(1)], [other(2), other(0), other(1)], [other(1), other(1), other(0)]]
    games.append(Game.from_pandas(pandas.DataFrame(cells, index=names, columns=names), ranks=False))
    for game in games:
        assert list(map(repr, game.agents)) == list(map(repr, names)) and game.value(names[0], names[1]) == 3


@pytest.mark.filterwarnings("ignore:.*see ranks=True")
def test_frames_are_read_as_their_files_are():
    for name, options in [("class.csv", {"objection_value": -3}), ("form.csv", {"groups": 3, "spread": "Subject"})]:
        file = f"instances/{name}"
        assert Game.from_pandas(pandas.read_csv(file), **options).to_json() == hedonash.read(file, **options).to_json()


@pytest.mark.filterwarnings("ignore:.*see ranks=True")
def test_frames_give_their_own_objects_back():
    edges = networkx.to_pandas_edgelist(networkx.DiGraph([(10, 20, {"weight": 0.125}), (20, (3, 4), {"weight": -1})]))
    game = Game.from_pandas(edges, directed=True)
    assert table(game, [10, 20, (3, 4)]) == [[0, Fraction(1, 8), 0], [0, 0, -1], [0, 0, 0]]
    wishes = pandas.DataFrame({"name": [1, 2, 3], "friend 1": [2, 1, 1], "friend 2": [3, None, None]})
    for frame in (wishes, wishes.set_index("name")):
        assert table(Game.from_pandas(frame), [1, 2, 3]) == [[0, 1, 1], [1, 0, 0], [1, 0, 0]]


def test_what_is_dropped_is_said_at_the_callers_line():
    Path("loop.csv").write_text("ann,bo,2\nbo,bo,1\n")
    for make in (lambda: Game.from_matrix([[5, 1], [1, 0]]), lambda: hedonash.read("loop.csv", directed=True)):
        with pytest.warns(UserWarning, match="dropped") as caught:
            make()
        assert caught[0].filename == __file__


def test_constraints_can_be_read_and_given_again():
    game = hedonash.read("instances/teams.json").with_constraints(max_size=3, quotas=[{"agents": ["Ada"], "min": 0}])
    assert game.constraints["max_size"] == 3 and game.constraints["min_size"] == 2
    assert Game(game.agents, **game.constraints).constraints == game.constraints


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: Game([]), ValueError, "at least one agent"),
        (lambda: Game("aba"), ValueError, "'a' is listed twice"),
        (lambda: Game(["ann", "bo"], [("anne", "bo", 1)]), ValueError, "did you mean 'ann'"),
        (lambda: Game("ab", ["ab"]), ValueError, "no valuation"),
        (lambda: Game("ab", {"a": {"b": 1}}), ValueError, "no valuation"),
        (lambda: Game([0, 1], networkx.MultiGraph([(0, 1)]).edges), ValueError, "no valuation"),
        (lambda: Game("ab", [("a", "b", 1), ("b", "a", 2)], symmetric=True), ValueError, "both 1 and 2"),
        (lambda: Game("ab", [("a", "b", "1/0")]), ValueError, "'a' for 'b'.*not a number"),
        (lambda: Game("ab", [("a", "b", "1e999999999")]), ValueError, "not a number"),
        (lambda: Game("ab", [("a", "b", 1j)]), ValueError, "not a finite number"),
        (lambda: Game("ab", game_class="aef"), ValueError, '"aeg", "afg"'),
        (lambda: Game.from_matrix([[0, numpy.nan], [1, 0]]), ValueError, "0 for 1: nan"),
        (lambda: Game.from_matrix(numpy.array([[0, numpy.inf], [1, 0]], "float32")), ValueError, "0 for 1"),
        (lambda: Game.from_matrix([[0, None], [1, 0]]), ValueError, "0 for 1: None"),
        (lambda: Game.from_matrix([[0, 1], [1]]), ValueError, "row 1"),
        (lambda: Game.from_matrix(numpy.zeros((2, 3))), ValueError, "square"),
        (lambda: Game.from_matrix(ROWS, "ab"), ValueError, "3 rows"),
        (lambda: Game.from_matrix(pandas.DataFrame(ROWS, columns=list("abc"))), ValueError, "from_pandas"),
        (lambda: Game.from_networkx(networkx.path_graph(3), weight="wait"), ValueError, "no edge has"),
        (lambda: Game.from_networkx(networkx.Graph([(0, 1, {"sign": 1, "score": 2})])), ValueError, "choose one"),
        (lambda: Game.from_networkx(ROWS), TypeError, "NetworkX graph"),
        (lambda: hedonash.read("missing.json"), FileNotFoundError, "missing.json"),
        (lambda: hedonash.read("instances/class.csv", format="game"), ValueError, "class.csv:1: "),
        (lambda: hedonash.read("instances/form.csv", column={3: "rival"}), ValueError, "role"),
        (lambda: hedonash.generate("aeg", 5, noise=2), TypeError, "`noise`"),
        (lambda: hedonash.generate("aeg", -5), ValueError, "`agents`"),
        (lambda: hedonash.solve(networkx.path_graph(3)), TypeError, "from_networkx"),
        (lambda: hedonash.solve(PAIR, maxsize=2), TypeError, "`maxsize`.*max_size"),
        (lambda: hedonash.solve(PAIR, max_size=0), ValueError, "`max_size` must be a whole number of at least 1"),
        (lambda: hedonash.solve(PAIR, max_size=2.5), TypeError, "`max_size`"),
        (lambda: hedonash.solve(PAIR, objective="best"), ValueError, "nash-support"),
        (lambda: hedonash.solve(PAIR, time_limit=float("nan")), ValueError, "`time_limit`"),
        (lambda: hedonash.solve(PAIR, together=["a", "b"]), TypeError, "no group"),
        (lambda: hedonash.solve(PAIR, apart=[["a", "a"]]), ValueError, "different agents"),
        (lambda: hedonash.solve(PAIR, quotas=[{"agents": ["a"], "most": 1}]), ValueError, "a quota needs"),
        (lambda: hedonash.solve(PAIR, progress=True), TypeError, "`progress`"),
        (lambda: hedonash.decide(PAIR, "many"), ValueError, "not a number"),
        (lambda: hedonash.check(PAIR, [["a"]]), ValueError, "'b' 0 times"),
        (lambda: hedonash.check(PAIR, hedonash.solve(PAIR, min_size=3)), ValueError, "no partition"),
        (lambda: hedonash.solve(PAIR, stable="very"), ValueError, "core"),
        (lambda: hedonash.solve(PAIR, utility="half"), ValueError, "fractional"),
        (lambda: hedonash.solve(PAIR, certificate="no/such/folder"), FileNotFoundError, "folder"),
        (lambda: hedonash.solve(PAIR, certificate="."), ValueError, "regular file"),
        (lambda: hedonash.verify(PAIR, "instances/teams.json"), ValueError, "certificate"),
        (lambda: hedonash.export(PAIR, "no/such/folder.cnf"), FileNotFoundError, "folder.cnf"),
        (lambda: hedonash.decide(hedonash.generate("aeg", 9), sat_solver="./missing"), RuntimeError, "cannot run"),
    ],
)
def test_bad_input(call, kind, message):
    with pytest.raises(kind, match=message):
        call()


def test_no_other_package_is_needed():
    program = "import hedonash, sys; hedonash.solve(hedonash.Game.from_matrix([[0]])); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "hedonash" in modules and not {"networkx", "numpy", "scipy", "pandas"} & set(modules)


def test_messages_name_keywords_and_leave_the_users_text_alone() -> None:
    Path("form.csv").write_text("Name,--header,Town,Others\nann,bo,x,cy\nbo,cy,y,ann\ncy,ann,z,bo\n")
    with pytest.raises(ValueError, match=r'`--header`.* Pass column=\{"2": "ROLE", "4": "ROLE"\}, with') as refusal:
        hedonash.read("form.csv", format="wishes")
    assert str(refusal.value).count("--") == 1
    assert hedonash.read("form.csv", friend_columns=["2", "4"], ranks=False).value("ann", "cy") == 1
    advice = str(hedonash.solve(PAIR))
    assert "ignore_friendless=True" in advice and 'solve(game, objective="nash-support")' in advice
    assert "--" not in advice + str(hedonash.approx(Game.from_matrix(ROWS)))


def test_a_skipped_title_draws_a_warning_and_a_column_of_that_name_does_not() -> None:
    Path("titled.csv").write_text("Friends\nfrom,to,value\na,b,1\n")
    with pytest.warns(UserWarning, match="title above line 2 skipped"):
        hedonash.read("titled.csv", directed=True)
    Path("plain.csv").write_text("from,to,days skipped\na,b,1\n")
    with warnings.catch_warnings(action="error"):
        assert "days skipped" in str(hedonash.read("plain.csv", directed=True).description)


def test_alike_keeps_the_groups_of_an_attribute_apart() -> None:
    game = Game(range(5), default=1, alike=[[[0, 1], [2, 3]]])
    for copy in (game, pickle.loads(pickle.dumps(game))):
        assert copy.constraints["alike"] == [[[0, 1], [2, 3]]]
        assert sorted(sorted(coalition - {4}) for coalition in hedonash.solve(copy).partition) == [[0, 1], [2, 3]]
    assert hedonash.solve(Game(range(5), default=1)).partition == [set(range(5))]


def test_ratings_in_a_labelled_frame_are_confidential() -> None:
    def tells_utilities(game: Game) -> bool:
        result = hedonash.solve(game, groups=1)
        return result.to_csv() == result.to_csv(show_objections=True)

    rows, names = [[0, 3, -1], [2, 0, 2], [2, 2, 0]], ["ann", "bo", "cy"]
    frame = pandas.DataFrame(rows, index=names, columns=names)
    for game, tells in [
        (Game.from_pandas(frame), False),
        (Game.from_matrix(frame), False),
        (Game.from_matrix(frame, confidential=False), True),
        (Game.from_matrix(rows), True),
        (Game.from_matrix(rows, confidential=True), False),
    ]:
        assert tells_utilities(game) == tells_utilities(pickle.loads(pickle.dumps(game))) == tells
