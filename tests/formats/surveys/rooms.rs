//! Rooms, and the rules that come from columns.

use itertools::Itertools;
use serde_json::{Value, json};

use crate::command::{Run, Scratch};
use crate::{convert, refuses};

const ROOMS: &str =
    "Project,Min,Max,Optional,Offers\nMars rover,1,2,yes,\"Welding, CAD\"\nKiln,,3,,welding\nLoom,,,,\n";

fn with_rooms(file: &str, options: &str) -> Run {
    Scratch::new()
        .write("w.csv", file)
        .write("rooms.csv", ROOMS)
        .run(&format!("convert w.csv --rooms rooms.csv {options}"))
}

#[track_caller]
fn values(run: Run) -> String {
    let game = run.exits(0).json();
    let plain = |item: &Value| item.as_str().map_or_else(|| item.to_string(), String::from);
    let value = |tie: &Value| format!("{}>{} {}", plain(&tie[0]), plain(&tie[1]), plain(&tie[2]));
    game["valuations"].as_array().unwrap().iter().map(value).join(", ")
}

#[test]
fn a_table_gives_the_rooms_their_sizes() {
    let game = with_rooms("Name,Friends\nAnn,Bo\nBo,\n", "").exits(0).json();
    let rover = json!({"name": "Mars rover", "min": 1, "max": 2, "optional": true});
    assert_eq!(game["rooms"], json!([rover, {"name": "Kiln", "max": 3}, {"name": "Loom"}]));
    let scratch = Scratch::new();
    let read = |table: &str| scratch.write("w.csv", "a,b\n").write("r.csv", table).run("convert w.csv --rooms r.csv");
    for table in [
        "Top table,4\nGarden,6\n",
        "Plan\nPöytä,Paikat\nTop table,4\nGarden,6\n",
        "Plan, May\nTable,Seats\nTop table,4\nGarden,6\n",
        "Seats;Table\n4;Top table\n6;Garden\n",
    ] {
        assert_eq!(
            read(table).exits(0).json()["rooms"],
            json!([{"name": "Top table", "max": 4}, {"name": "Garden", "max": 6}])
        );
    }
    read("Pöytä,Ala,Ylä\nA,1,4\n").fails_with("r.csv:1: the seats could be in any of the columns 2, 3");
    read("Table,Seats\nA,4\nB,many\n").fails_with("r.csv:3: `many` is no number of seats");
    read("Table,Seats\nTop table,n/a\nB,4\n").fails_with("r.csv:2: `n/a` is no number of seats");
    read("Table,Seats\nA,4\na,2\n").fails_with("r.csv:3: `a` is no name of its own");
    read("Table,Seats\nA,4\nTotal,4\n").fails_with("r.csv:3: this row looks like a total");
}

#[test]
fn columns_that_name_rooms_are_ranks() {
    let file = "Name,Choice 2,Choice 1,Teammate,Avoid\nAnn,kiln,Rover,Bo,Loom\nBo,,Loom,,\n";
    assert_eq!(values(with_rooms(file, "")), "Ann>Bo 1, Ann>Mars rover 2, Ann>Kiln 1, Ann>Loom -1, Bo>Loom 2");
    assert_eq!(
        values(with_rooms(file, "--room-value 5,3 --wish-value 4 --ignore-columns 5")),
        "Ann>Bo 4, Ann>Mars rover 5, Ann>Kiln 3, Bo>Loom 5"
    );
    assert_eq!(
        values(convert("w.csv --room-columns 2-3", "Name,1st,2nd\nAnn,A,B\nBo,B,\n")),
        "Ann>A 2, Ann>B 1, Bo>B 2"
    );
    with_rooms("Name,Choice 1\nAnn,Kiln\nBo,Kilm\n", "").fails_with("w.csv:3: `Kilm` is not one of the rooms");
    with_rooms("Name,Choice 1\nAnn,Kiln\nBo,Zoo\nCy,Zoo\n", "").fails_with("w.csv:3: `Zoo` is not one of the rooms");
    let unclear = "Nimi,Viime vuonna\nAnn,Kiln\nBo,Loom\nCy,Loom\n";
    with_rooms(unclear, "").fails_with("--column 2=ROLE, with room, avoid-room, pin, barred or ignore");
    assert_eq!(with_rooms(unclear, "--column 2=barred").exits(0).json()["rooms"][2]["barred"], json!(["Bo", "Cy"]));
}

#[test]
fn a_column_for_each_room_holds_grades_or_places() {
    let grid = |question: &str, cells: &str| {
        format!("Name,{question} [Mars rover],{question} [Kiln],{question} [Loom]\nAnn,{cells}\nBo,,,\n")
    };
    let ranked = "Ann>Mars rover 1, Ann>Kiln 2";
    assert_eq!(values(with_rooms(&grid("Rate", "5,2,"), "")), "Ann>Mars rover 5, Ann>Kiln 2");
    assert_eq!(values(with_rooms(&grid("Rank", "2,1,"), "")), ranked);
    assert_eq!(values(with_rooms(&grid("Preference", "2nd choice,1st choice,"), "")), ranked);
    assert_eq!(values(convert("w.csv --room-columns 2-4", grid("Rank", "2,1,"))), ranked);
    with_rooms(&grid("Rate", "2,1,"), "").fails_with("pass --ranks if 1 is the best");
    with_rooms(&grid("How dull is", "5,2,"), "").fails_with("--column 2-4=ROLE");
    assert_eq!(
        values(with_rooms(&grid("How dull is", "5,2,"), "--column 2-4=avoid-room")),
        "Ann>Mars rover -5, Ann>Kiln -2"
    );
}

#[test]
fn both_sides_may_be_numbered_and_value_each_other() {
    let scratch = Scratch::new();
    scratch
        .write("wishes.csv", "Pupil \\ Site,1,2\n1.0,0.5,0.0\n2.0,1.0,1.0\n3.0,0.0,1.0\n")
        .write("sites.csv", "CentreID,Capacity\n1,1\n2,2\n");
    for ratings in
        ["Pupil \\ Site,1,2\n1.0,3,\n2.0,,\n3.0,,4\n", ",1,2,3\n1,3,,\n2,,,4\n", "1,2,Pupil,Note\n3,,1,new\n,4,3,\n"]
    {
        let run =
            scratch.write("marks.csv", ratings).run("convert wishes.csv --rooms sites.csv --room-ratings marks.csv");
        assert_eq!(values(run), "1>Centre 1 1/2, 2>Centre 1 1, 2>Centre 2 1, 3>Centre 2 1, Centre 1>1 3, Centre 2>3 4");
    }
    let run = scratch
        .write("marks.csv", ",1,2\n9,1,1\n")
        .run("convert wishes.csv --rooms sites.csv --room-ratings marks.csv");
    run.fails_with("marks.csv:2: `9` is not an agent");
    let run = scratch.write("w.csv", "Pupil,Choice\n1,2\n2,1\n3,1\n").run("convert w.csv --rooms sites.csv");
    run.fails_with("its cells could name rooms or people");
}

#[test]
fn pins_and_needs_limit_the_rooms() {
    let file = "Name,Fixed,Offers\nAnn,Loom,\nBo,,CAD\nCy,\"Kiln, Loom\",no\nDi,,\n";
    let game = with_rooms(file, "--pin-column Fixed --needs Offers --pin di=Kiln").exits(0).json();
    let lists = |key: &str| Value::from_iter(game["rooms"].as_array().unwrap().iter().map(|room| room[key].clone()));
    assert_eq!((lists("pinned"), lists("barred")), (json!([null, ["Di"], ["Ann"]]), json!([["Cy"], ["Bo"], ["Bo"]])));
    with_rooms("Name,Offers\nAnn,Latin\nBo,\n", "--needs 2").fails_with("w.csv:2: no room lists `Latin`");
    with_rooms(file, "--ignore-columns 2 --pin Zed=Kiln").fails_with("--pin: `Zed` is not an agent");
    convert("w.csv --pin Ann=Kiln", "Name,Friends\nAnn,Bo\nBo,\n").fails_with("name it with --rooms");
}

#[test]
fn columns_say_who_comes_with_whom_and_in_how_many_seats() {
    let file = "Guest;Home;RSVP;Adults;Kids;Mark;Friends\nAnn;A;Yes;1;2;1,5;Cy\nBo;a;yes;1;;3,5;Ann\nCy;B;No;2;;9;Ann\nDi;-;Maybe;;;;Bo\nEve;-;;1;;2;\n";
    let options =
        "w.csv --only RSVP=yes --only rsvp=maybe --together-by Home --seats Adults --seats Kids --balance Mark";
    let run = convert(options, file).exits(0).notes("without 1 `No` under `RSVP`").notes("take no part: `Eve`");
    let game = run.notes("take one seat: `Di`").json();
    assert_eq!(
        (&game["agents"], &game["valuations"]),
        (&json!(["Ann", "Bo", "Di"]), &json!([["Bo", "Ann", 1], ["Di", "Bo", 1]]))
    );
    assert_eq!((&game["together"], &game["seats"]), (&json!([["Ann", "Bo"]]), &json!([["Ann", 3]])));
    assert_eq!(game["balance"], json!([{"values": [["Ann", "3/2"], ["Bo", "7/2"]], "within": "1/5"}]));
    assert_eq!(convert("w.csv --balance Mark=2", file).exits(0).json()["balance"][0]["within"], 2);
    assert_eq!(convert("w.csv --spread Home", file).exits(0).json()["shares"][0], json!(["Ann", "Bo"]));
    refuses(
        "w.csv --only RSVP=ja",
        file,
        ":1",
        "no one has `ja` under `RSVP`; give --only one of `Yes`, `No`, `Maybe`",
    );
    refuses("w.csv --seats Mark", file, ":2", "`1,5` under `Mark` is no number of seats");
    refuses("w.csv --balance Home", file, ":2", "under `Home`, `A` is not a number");
}

#[test]
fn preflib_voters_choose_rooms_or_receive_goods() {
    let head = "# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 2\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n# ALTERNATIVE NAME 3: C\n";
    assert_eq!(
        values(convert("o.toi", format!("{head}1: 2,{{1,3}}\n1: 3\n"))),
        "Voter 1>A 1, Voter 1>B 2, Voter 1>C 1, Voter 2>C 2"
    );
    let bids = format!("{head}# NUMBER CATEGORIES: 3\n1: {{}},2,{{1,3}}\n1: {{1}},{{}},3\n");
    assert_eq!(values(convert("b.cat", &bids)), "Voter 1>B 1, Voter 2>A 2");
    assert_eq!(convert("b.cat", &bids).json()["rooms"][1]["barred"], json!(["Voter 2"]));
    assert!(
        values(convert("b.cat --goods --room-value 9,4,0", &bids)).ends_with("C>Voter 2 1, Voter 1>B 4, Voter 2>A 9")
    );
    refuses("o.soi", format!("{head}1: 2,3\n"), ":2", "calls for 2 voters");
    refuses("o.soi", format!("{head}2: 2,2\n"), ":6", "stands twice");
}
