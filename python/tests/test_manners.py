"""Ctrl-C, threads, progress, pickles, pools and notebooks."""

import concurrent.futures
import json
import multiprocessing
import pickle
import signal
import sys
import threading
from fractions import Fraction
from xml.etree import ElementTree

import distributed
import networkx
import pandas
import pytest

import hedonash

HARD = hedonash.generate("uniform", 150)
GAMES = [hedonash.Game.from_networkx(networkx.grid_2d_graph(2, n), game_class="afg", max_size=4) for n in range(2, 7)]


@pytest.fixture
def with_ctrl_c():
    """Makes a call, during which another thread presses Ctrl-C. That thread runs only if the call releases the GIL."""
    handler, interval = signal.signal(signal.SIGINT, signal.default_int_handler), sys.getswitchinterval()

    def run(call):
        begun = threading.Event()
        threading.Thread(target=lambda: begun.wait() and signal.raise_signal(signal.SIGINT)).start()
        sys.setswitchinterval(1000)
        begun.set()
        with pytest.raises(KeyboardInterrupt) as caught:
            call()
        return caught.value

    yield run
    sys.setswitchinterval(interval)
    signal.signal(signal.SIGINT, handler)


def test_ctrl_c_leaves_what_is_known(with_ctrl_c):
    stopped = with_ctrl_c(lambda: hedonash.solve(HARD, time_limit=600)).result
    assert stopped.status == "feasible" and hedonash.check(HARD, stopped).product == stopped.product
    assert with_ctrl_c(lambda: hedonash.partitions(HARD, time_limit=600)).result.stopped
    assert with_ctrl_c(lambda: hedonash.gadget.validate("colouring", up_to=9)).result.interrupted


def test_an_open_question_is_neither_true_nor_false():
    with pytest.raises(ValueError, match="unknown"):
        bool(hedonash.decide(HARD, 100**150, time_limit=0))


def test_a_certificate_that_is_not_written_is_said():
    with pytest.warns(UserWarning, match="not written"):
        assert hedonash.decide(HARD, 100**150, time_limit=0, certificate="late.cert").certificate is None
    with pytest.raises(FileNotFoundError):
        hedonash.verify(HARD, "late.cert")


def test_progress_comes_on_the_callers_thread():
    seen = []
    result = hedonash.solve(
        hedonash.generate("uniform", 22), progress=lambda *now: seen.append((threading.get_ident(), *now))
    )
    assert {thread for thread, _, _ in seen} == {threading.get_ident()}
    assert seen[-1][1] == pytest.approx(result.welfare)
    assert all((welfare or 0) <= result.welfare * (1 + 1e-9) <= bound * (1 + 2e-9) for _, welfare, bound in seen)


def test_an_exception_in_progress_ends_the_search():
    with pytest.raises(ZeroDivisionError):
        hedonash.solve(HARD, progress=lambda welfare, bound: 1 / 0)


def test_a_gap_ends_the_search():
    result = hedonash.solve(HARD, gap=95)
    assert result.status == "feasible"
    assert result.welfare >= 0.05 * result.upper_bound
    with pytest.raises(ValueError, match="percentage"):
        hedonash.solve(HARD, gap=-1)


def test_a_start_is_kept():
    good = hedonash.solve(HARD, time_limit=0.3)
    assert hedonash.solve(HARD, start=good, time_limit=0).product >= good.product


def test_pickles():
    odd = hedonash.Game(
        [1, "1", "", " a", "A", "a", "\ud800", "x" * 5000], default="1/3", apart=[[1, "1"]], threshold=2.5
    )
    for game in [odd, GAMES[1], hedonash.read("instances/teams.json", shift=2, utility="fractional")]:
        copy = pickle.loads(pickle.dumps(game))
        assert (copy.agents, copy.to_json(), copy.description) == (game.agents, game.to_json(), game.description)
        result, again = hedonash.solve(game, threads=1), pickle.loads(pickle.dumps(hedonash.solve(copy, threads=1)))
        assert again.to_dict() | {"seconds": 0, "run": 0} == result.to_dict() | {"seconds": 0, "run": 0}
        assert (str(again), again.to_svg()) == (str(result), result.to_svg())


def assert_solved(results):
    for game, result in zip(GAMES, results, strict=True):
        assert result.status == "optimal"
        assert hedonash.check(game, result.partition).product == result.product == hedonash.solve(game).product


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_pool_of_processes(method):
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert_solved(pool.map(hedonash.solve, GAMES))


def test_a_pool_of_threads():
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        assert_solved(pool.map(hedonash.solve, GAMES))


def test_a_dask_cluster():
    cluster = distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        assert_solved(client.gather(client.map(hedonash.solve, GAMES, threads=1)))


def test_a_notebook_gets_a_picture_or_the_report():
    game = hedonash.Game(["<b>", "&"], default=1)
    picture = ElementTree.fromstring(hedonash.solve(game)._repr_mimebundle_()["image/svg+xml"])
    assert "<b>" in "".join(picture.itertext())
    assert "infeasible" in hedonash.solve(game, min_size=3)._repr_mimebundle_()["text/html"]


def test_pictures_show_objections_only_on_request():
    game = hedonash.Game("abcd", [("a", "b", 2), ("a", "c", -1), ("d", "a", 1)], confidential=True)
    checked = hedonash.check(game, [set("abc"), {"d"}])
    for result in [checked, pickle.loads(pickle.dumps(checked))]:
        for picture in [result.to_svg(), result.to_dot(), result._repr_mimebundle_()["image/svg+xml"]]:
            assert "a → b" in picture and "a → c" not in picture
        assert result.to_csv() == "agent,group\na,1\nb,1\nc,1\nd,2\n"
        assert "a → c" in result.to_svg(show_objections=True) and "a → c" in result.to_dot(show_objections=True)
        assert "\na,1,1,,c\n" in result.to_csv(show_objections=True)
        assert result.broken_objections == [("a", "c")]


@pytest.mark.parametrize(
    "value", [10**3000, Fraction(10**5000, 3), Fraction(1, 10**5000)], ids=["whole", "big", "tiny"]
)
def test_numbers_of_thousands_of_digits(value):
    limit, game = sys.get_int_max_str_digits(), hedonash.Game("ab", default=value, threshold=value**2)
    for result in [hedonash.solve(game), hedonash.decide(game, value**2), hedonash.check(game, [{"a", "b"}])]:
        assert result.product == value**2 == game.threshold and isinstance(result.product, Fraction)
        digits = json.loads(result.to_json())["product"]
        assert str(result.product) == f"{result.product}" == digits and len(digits) > 6000
        assert str(result) and repr(result) and result._repr_mimebundle_() and "0" * 6000 in repr(result.to_dict())
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            assert str(pickle.loads(pickle.dumps(result, protocol)).product) == digits
        frame = pandas.DataFrame([result.to_dict()])
        assert digits in frame.to_csv() and digits in frame.to_string() and repr(frame) and frame._repr_html_()
    assert sys.get_int_max_str_digits() == limit


def test_advice_needs_no_command_line():
    assert "adding 2 to every value" in str(hedonash.solve(hedonash.Game("abc", default=-1), groups=1))


def test_the_annotated_attributes_exist():
    game, market = GAMES[0], hedonash.gadget.Market([1], [2], {(1, 2): 1, (2, 1): 1})
    for result in [
        hedonash.solve(game, certificate="file"),
        hedonash.decide(game, certificate="file"),
        hedonash.verify(game, "file"),
        hedonash.check(game, [game.agents], core=True),
        hedonash.approx(game, ratio=True),
        hedonash.dynamics(game),
        hedonash.partitions(game),
        hedonash.gadget.solve("two-sided", market),
        hedonash.gadget.validate("triangles", up_to=3),
    ]:
        names = {name for kind in type(result).__mro__[:-2] for name in kind.__annotations__}
        names -= {"layout", "coalitions"} if isinstance(result, hedonash.Verification) else set()
        # These keys are there only if the call asks for them.
        names -= {"witness", "worst", "price_of_anarchy"}
        assert names and names <= result.to_dict().keys() <= set(dir(result))
        assert not hasattr(result, "misspelt")
