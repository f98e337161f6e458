//! Columns and lists that are constraints, not wishes.

use hedonash::{Agent, ReadOptions, read_game_bytes};
use serde_json::json;

use crate::{convert, reads, refuses};

#[test]
fn a_must_is_a_constraint() {
    for titles in [
        "Must be with,Must not be with",
        "Has to sit with,Must be kept apart from",
        "Required partner,Mustn't share with",
    ] {
        let file = format!("Name,Friends,{titles}\nAnn,Bo,Cy,\nBo,Ann,,Cy\nCy,,,\n");
        let game = reads("w.csv", file, "Ann,Bo,Cy: Ann=Bo 1").json();
        assert_eq!((&game["together"], &game["apart"]), (&json!([["Ann", "Cy"]]), &json!([["Bo", "Cy"]])));
    }
    let file = "Name,Friends (required),Twin,Avoid\nAnn,Bo,Cy,\nBo,Ann,,Cy\nCy,,,\n";
    let game = reads("w.csv --together-columns twin --apart-columns 4", file, "Ann,Bo,Cy: Ann=Bo 1").json();
    assert_eq!((&game["together"], &game["apart"]), (&json!([["Ann", "Cy"]]), &json!([["Bo", "Cy"]])));
}

#[test]
fn keeping_apart_is_a_rule_unless_it_is_only_wished_for() {
    let under = |title| format!("Name,Friends,{title}\nAnn,Bo,Cy\nBo,Ann,\nCy,,\n");
    let soft = "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy -1, Bo>Ann 1";
    for title in
        ["Keep apart from", "Separate from", "Veto", "Needs to be kept away from", "Getrennt von", "À séparer de"]
    {
        assert_eq!(reads("w.csv", under(title), "Ann,Bo,Cy: Ann=Bo 1").json()["apart"], json!([["Ann", "Cy"]]));
        reads("w.csv --foe-columns 3", under(title), soft);
    }
    for title in ["Keep apart from (if possible)", "Who would you rather be separated from?", "Avoid", "Apart 1"] {
        reads("w.csv", under(title), soft);
    }
    refuses("w.csv", under("Do not separate from"), ":1", "--column 3=ROLE");
}

#[test]
fn a_rule_is_never_dropped_with_only_a_warning() {
    let under = |title, cell| format!("Name,Friends,{title}\nAnn Lee,Bo,{cell}\nBo,,\nWilliam Day,,\nEve Day,,\n");
    for options in ["w.csv", "w.csv --friend-columns 2"] {
        for title in ["Must not be with", "Must be with", "Keep apart from", "Veto", "Muss neben"] {
            refuses(options, under(title, "Billy"), ":2", "`Billy` has no row");
        }
        refuses(options, under("Must not be with again", "Billy"), ":1", "--column 3=ROLE");
        refuses(options, under("Must go in a different class than", "Billy"), ":1", "--column 3=ROLE");
    }
    refuses("m.csv", "Name,a,b,Must not be with again\na,,1,Billy\nb,2,,\n", ":1", "--column 4=ROLE");
    refuses("w.csv --unknown-names ignore", under("Veto", "Day"), ":2", "`Day` in a rule fits several people");
    let file = "Name,Veto,Twin\nAnn,Bo,Cy\nBo,,\nCy,,\n";
    assert_eq!(convert("w.csv --apart-columns Twin", file).json()["apart"], json!([["Ann", "Bo"], ["Ann", "Cy"]]));
    refuses("w.csv", "Name,Must sit with\nAnn,Bo\nAnn,Cy\nBo,Ann\n", ":3", "`Ann` has a row here");
    reads("w.csv", "Name,Friends,Required equipment\nAnn,Bo,laptop\nBo,Ann,\n", "Ann,Bo: Ann=Bo 1");
}

#[test]
fn a_list_of_pairs_goes_by_its_caption() {
    let pairs = json!([["a", "b"], ["b", "c"]]);
    for top in [
        "Must not sit together\n",
        "Pupils to separate,\nPupil A,Pupil B\n",
        "# keep apart\n",
        "Apart 1,Apart 2\n",
        "Keep apart\nName,Other\n",
    ] {
        assert_eq!(reads("p.csv", format!("{top}a,b\nb,c\n"), "a,b,c: ").json()["apart"], pairs, "{top}");
    }
    assert_eq!(reads("p.csv", "Keep together\na,b\nb,c\n", "a,b,c: ").json()["together"], pairs);
    let file = "Enemies\nfrom,to\na,b\nb,c\n";
    refuses("p.csv", file, ":1", "--column 1-2=ROLE");
    assert_eq!(reads("p.csv --apart-columns 1-2", file, "a,b,c: ").json()["apart"], pairs);
    reads("p.csv --foe-columns from,to", file, "a,b,c: a=b -1, b=c -1");
    refuses("p.csv", "from,to,conflict\na,b,2\n", ":1", "`conflict` may mean that these people are no friends");
    reads("p.csv --format edges", file, "a,b,c: a=b 1, b=c 1");
}

const CLASS: &str = "Name,Year,Friends\na,One,b\nb,two,a\nc,one,\nd,,\n";

#[test]
fn the_same_entry_keeps_others_apart() {
    let run = reads("w.csv --same year", CLASS, "a,b,c,d: a=b 1").notes("(2 `One`, 1 `two`)");
    assert_eq!(run.json()["apart"], json!([["a", "b"], ["b", "c"]]));
    let run = reads("m.csv --same Year", "Name,Year,a,b\na,1,,2\nb,2,3,\n", "a,b: a>b 2, b>a 3");
    assert_eq!(run.json()["apart"], json!([["a", "b"]]));
    refuses("w.csv --same Yaer", CLASS, ":1", "did you mean `Year`?");
    refuses("g.json --same Year", r#"{"agents": ["a"]}"#, "", "this game file has none");
}

#[test]
fn the_library_tells_who_shares_an_entry() {
    let mut options = ReadOptions::default();
    options.spread = vec!["Year".into()];
    let loaded = read_game_bytes("w.csv", CLASS, &options).unwrap();
    assert_eq!(loaded.spread, [vec![Agent::new(0), Agent::new(2)], vec![Agent::new(1)]]);
}

/// A sheet in which person `p0` has the first entry, `p1` the second, and so on.
fn with_entries(title: &str, entries: &str) -> String {
    let rows = entries.split('|').enumerate().map(|(at, entry)| format!("p{at},\"{entry}\",\n"));
    format!("Name,{title},Friends\n") + &rows.collect::<String>()
}

#[test]
fn codes_are_spread_and_measurements_refused() {
    for (title, entries) in [
        ("GPA", "3.5|3.5|2.0|2.0"),
        ("Schnitt", "1,7|2,3|1,0|absent"),
        ("Maths", "91|47|68|75"),
        ("Attendance", "91%|47%|68%|75%"),
        ("Mark", "7|5|8|6"),
        ("Kemia", "4|5|6|7|8|9|10|7"),
    ] {
        refuses(
            "w.csv --groups 2 --spread 2",
            with_entries(title, entries),
            ":1",
            "for like means, name it in --balance",
        );
    }
    for (title, entries, quotas) in
        [("Year", "7|8|9", 3), ("Grade", "7|8|9|10|7|8", 4), ("Room", "101|101|202|202", 2), ("Mark", "high|low", 2)]
    {
        let game = convert("w.csv --groups 2 --spread 2", with_entries(title, entries)).exits(0).json();
        assert_eq!(game["quotas"].as_array().unwrap().len(), quotas);
    }
}

#[test]
fn the_same_entry_is_not_asked_of_lists_or_silently_of_blanks() {
    refuses("w.csv --same Days", with_entries("Days", "Tue|Tue, Fri"), ":3", "lists several entries");
    refuses("w.csv --same Days", with_entries("Days", "Fri; Tue|Tue; Fri"), ":2", "lists several entries");
    convert("w.csv --same Town", with_entries("Town", "Lyon, France|Nice, France")).exits(0);
    convert("w.csv --same year", CLASS).exits(0).notes("without an entry under `Year` may be put with anyone: `d`");
}

#[test]
fn the_same_entry_of_thousands_is_stored_without_its_pairs() {
    let people = 6100;
    let row = |at: usize| format!("p{at},{},p{}\n", ["Mon", "Tue", "Wed"][at / 2 % 3], at ^ 1);
    let scratch = crate::command::Scratch::new();
    scratch.write("w.csv", "Name,Day,Friends\n".to_owned() + &(0..people).map(row).collect::<String>());
    scratch.run("convert w.csv --same Day -s 4 -o g.json").exits(0);
    let game: serde_json::Value = serde_json::from_str(&scratch.read("g.json")).unwrap();
    assert_eq!((game["alike"][0].as_array().unwrap().len(), game.get("apart")), (3, None));
    let result = scratch.run("solve g.json --json").exits(0).json();
    assert_eq!((&result["status"], &result["product"]), (&"optimal".into(), &"1".into()));
    let mixed = (0..people).map(|at| format!("p{at},{}\n", at / 4)).collect::<String>();
    scratch.write("teams.csv", "agent,group\n".to_owned() + &mixed);
    scratch.run("check g.json teams.csv").exits(1).prints("p0 and p2 must be apart");
}
