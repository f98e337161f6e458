"""Plans, rooms from sheets, and hand-outs."""

import pickle
from pathlib import Path

import pandas
import pytest
from conftest import ROOT

import hedonash

WEDDING = ROOT / "examples/wedding"


def test_a_doubt_is_shown_and_settled_by_a_keyword() -> None:
    frame = pandas.DataFrame({"Name": ["Ann", "Bo"], "Rivals": ["Bo", None]})
    plan = hedonash.inspect(frame)
    assert [column["role"] for column in plan["columns"]] == ["name", "doubtful"]
    assert 'column={"2": "ROLE"}' in plan["refusal"]
    assert hedonash.inspect(frame, column={2: "objection"})["refusal"] is None
    assert hedonash.Game.from_pandas(frame, column={"Rivals": "objection"}).value("Ann", "Bo") == -1


def test_a_wedding_ends_in_a_hand_out(tmp_path: Path) -> None:
    tables = tmp_path / "tables.csv"
    tables.write_text((WEDDING / "tables.csv").read_text())
    game = hedonash.read(
        WEDDING / "guests.csv",
        rooms=tables,
        only={"RSVP": "yes"},
        together_by="Household",
        seats="Seats",
        pin_column="Table",
        pin={"Mei": "Garden"},
        carry="Meal",
    )
    assert game.rooms == ("Top table", "Garden", "Terrace") and "Kofi" not in game.agents
    result = hedonash.solve(pickle.loads(pickle.dumps(game)), objective="nash-support", handout=tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert lines[:2] == ["Room,Name,Meal", "Top table,Amara,fish"] and "Garden,Mei,fish" in lines
    assert (result.got_a_wish, result.had_wishes) == (10, 10)
    with pytest.raises(ValueError, match="this is an input file"):
        hedonash.solve(game, handout=tables)


def test_columns_become_shares_means_and_ranks(tmp_path: Path) -> None:
    file = tmp_path / "year.csv"
    file.write_text("Name,Sex,Mark,A,B\nAnn,F,1,X,Y\nBo,M,1,X,Y\nCy,F,5,X,Y\nDi,M,5,Y,X\n")
    with pytest.warns(UserWarning, match="of any size"):
        game = hedonash.read(file, spread="Sex", balance={"Mark": 0}, room_columns="4-5", room_value=[7, 2], max_size=2)
    assert game.value("Ann", "X") == 7
    assert sorted(map(sorted, hedonash.solve(game).partition or [])) == [["Ann", "Di"], ["Bo", "Cy"]]
