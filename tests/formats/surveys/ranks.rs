//! Ranks are used where the file says so, pointed out where it may mean them, and never taken for values in silence.

use crate::{convert, reads, refuses};

fn choices(titles: &str) -> String {
    format!("Name,{titles}\nAnn,Bo,Cy\nBo,Cy,\nCy,,\n")
}

const RANKED: &str = "Ann,Bo,Cy: Ann>Bo 2, Ann>Cy 1, Bo>Cy 2";
const ALIKE: &str = "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 1, Bo>Cy 1";

#[test]
fn titles_that_say_ranks_are_followed() {
    for titles in [
        "First choice,Second choice",
        "1st,2nd",
        "Rank 1,Rank 2",
        "Teammate [1st preference],Teammate [2nd preference]",
        "Erstwunsch,Zweitwunsch",
        "1. Wunsch,2. Wunsch",
        "1er choix,2e choix",
    ] {
        reads("w.csv", choices(titles), RANKED).notes("ranks worth 2, 1");
        reads("w.csv --no-ranks", choices(titles), ALIKE);
    }
    reads("w.csv", choices("2nd choice,1st choice"), "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 2, Bo>Cy 1");
    reads("w.csv --wish-value 1", choices("1st choice,2nd choice"), ALIKE);
    reads("w.csv", "Name,\"Friends, in order of preference\"\nAnn,Bo;Cy\nBo,Cy\nCy,\n", RANKED);
    reads("w.csv", "Name,1st choice,2nd choice\nAnn,Bo,Bo\nBo,,\n", "Ann,Bo: Ann>Bo 2");
}

#[test]
fn numbered_columns_count_alike_until_an_option_says_otherwise() {
    reads("w.csv", choices("Friend 1,Friend 2"), ALIKE).notes("see --ranks");
    let file = choices("Choice 1,Choice 2");
    reads("w.csv", &file, ALIKE).notes("count alike; pass --ranks");
    reads("w.csv --ranks", &file, RANKED);
    reads("w.csv --wish-value 5,1/2,0", &file, "Ann,Bo,Cy: Ann>Bo 5, Ann>Cy 1/2, Bo>Cy 5");
    refuses("w.csv --ranks --wish-value 5", &file, ":1", "there are 2 ranks, but --wish-value has 1 value");
    refuses("w.csv --wish-value 1,5", &file, "", "from the best down");
    refuses("w.csv", choices("1,2"), ":1", "--column 2-2=ROLE --column 3=ROLE");
    reads("w.csv --ranks", choices("1,2"), RANKED);
}

#[test]
fn lists_without_a_header_need_to_be_explained() {
    for file in [
        "Ann,Bo,Cy\nBo,Cy\nCy\n",
        "Ann: Bo, Cy\nBo: Cy\nCy:\n",
        "Ann: Bo > Cy\nBo: Cy\nCy:\n",
        "Ann,\"Bo, Cy\"\nBo,Cy\nCy,\n",
    ] {
        refuses("w.txt", file, ":1", "pass --ranks if the first is wanted most");
        reads("w.txt --ranks", file, RANKED);
        reads("w.txt --no-ranks", file, ALIKE);
    }
    let game = "1,2,3,4: 1>2 1, 1>3 2, 1>4 3, 2>1 3, 2>3 2, 2>4 1, 3>1 2, 3>2 3, 3>4 1, 4>1 1, 4>2 2, 4>3 3";
    for file in ["1 4 3 2\n2 1 3 4\n3 2 1 4\n4 3 2 1\n", "4 3 2\n1 3 4\n2 1 4\n3 2 1\n"] {
        refuses("w.txt", file, ":1", "--ranks");
        reads("w.txt --ranks", file, game);
    }
    convert("w.txt --format matrix", "1 4 3 2\n2 1 3 4\n3 2 1 4\n4 3 2 1\n").exits(0).notes("matrix, 4 agents");
}

#[test]
fn the_numbers_of_any_format_may_be_ranks() {
    let matrix = |corner: &str| format!("{corner},a,b,c\na,,1,2\nb,2,,1\nc,1,2,\n");
    let (ranked, plain) =
        ("a,b,c: a>b 2, a>c 1, b>a 1, b>c 2, c>a 2, c>b 1", "a,b,c: a>b 1, a>c 2, b>a 2, b>c 1, c>a 1, c>b 2");
    for corner in ["Ranking", "1 = most wanted", "lower is better"] {
        reads("m.csv", matrix(corner), ranked).notes("ranks from 1 worth 2, 1");
    }
    reads("m.csv", matrix("Rank (2 = best)"), plain);
    reads("m.csv", matrix("In order of age"), plain);
    reads("m.csv", matrix(""), plain).notes("pass --ranks if 1 is the best");
    reads("m.csv --ranks", matrix(""), ranked);
    reads("m.csv --no-ranks", matrix("Ranking"), plain);
    reads("e.csv", "from,to,rank\na,b,1\na,c,2\nb,a,1\n", "a,b,c: a>b 2, a>c 1, b>a 2");
    reads("n --wish-value 7,-1", "dl n=3 data:\n0 1 2\n0 0 0\n0 1 0\n", "1,2,3: 1>2 7, 1>3 -1, 3>2 7");
    refuses("e.csv --ranks", "a,b,1\nb,c,0.5\n", ":2", "1/2 is no rank");
}
