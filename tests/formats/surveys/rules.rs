//! Columns and lists that are constraints, not wishes.

use hedonash::{Agent, ReadOptions, read_game_bytes};
use serde_json::json;

use crate::{reads, refuses};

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
    refuses("p.csv", file, ":1", "--apart-columns 1-2");
    assert_eq!(reads("p.csv --apart-columns 1-2", file, "a,b,c: ").json()["apart"], pairs);
    reads("p.csv --foe-columns from,to", file, "a,b,c: a=b -1, b=c -1");
    reads("p.csv", "from,to,conflict\na,b,2\n", "a,b: a=b 2").notes("despite `conflict`");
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
