//! Pairs and ticks are friendships only under a caption that is understood.

use serde_json::json;

use crate::{reads, refuses};

const UNCLEAR: [&str; 5] = [
    "Children who have to go in different rooms",
    "These two always squabble",
    "One to a team",
    "Eri ryhmiin",
    "別のクラスにする",
];

#[test]
fn pairs_under_an_unclear_caption_are_refused_with_options_that_work() {
    for caption in UNCLEAR {
        for header in ["", "Child 1,Child 2\n", "from,to\n", "lapsi 1,lapsi 2\n"] {
            let file = format!("{caption},\n{header}Al,Bo\nCy,Di\n");
            refuses("p.csv", &file, ":1", "--column 1-2=ROLE");
            let game = reads("p.csv --apart-columns 1-2", &file, "Al,Bo,Cy,Di: ").json();
            assert_eq!(game["apart"], json!([["Al", "Bo"], ["Cy", "Di"]]));
        }
        reads("p.csv --column 1-2=wish", format!("{caption},\nAl,Bo\nCy,Di\n"), "Al,Bo,Cy,Di: Al=Bo 1, Cy=Di 1");
        reads("p.csv --format edges", format!("{caption},\nAl,Bo\nCy,Di\n"), "Al,Bo,Cy,Di: Al=Bo 1, Cy=Di 1");
        refuses("p.csv", format!("{caption}\nPupil,Partner\nAl,Bo\nBo,Al\n"), ":2", "--column 2=ROLE");
    }
    for top in ["Rival 1,Rival 2", "Squabblers, May\nname 1,name 2", "# these must change rooms"] {
        let file = format!("{top}\nAl,Bo\nCy,Di\n");
        refuses("p.csv", &file, ":1", "--column 1-2=ROLE");
        reads("p.csv --apart-columns 1-2", &file, "Al,Bo,Cy,Di: ");
    }
}

#[test]
fn so_are_mere_choices() {
    for caption in UNCLEAR {
        let under = |titles: &str| format!("{caption}\nName,{titles}\nAl,Bo,\nBo,,Al\n");
        refuses("w.csv", under("1st choice,2nd choice"), ":2", "the caption may turn its sense round");
        reads("w.csv", under("Choice,Avoid"), "Al,Bo: Al>Bo 1, Bo>Al -1");
    }
    reads("w.csv", "Hillside School\nName,Friend 1,Friend 2\nAl,Bo,\nBo,,Al\n", "Al,Bo: Al=Bo 1");
}

#[test]
fn so_are_pairs_under_a_merged_cell() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet.merge_range(0, 0, 0, 1, UNCLEAR[1], &Default::default()).unwrap();
    sheet.write_row_matrix(1, 0, [["Al", "Bo"], ["Cy", "Di"]]).unwrap();
    refuses("p.xlsx", book.save_to_buffer().unwrap(), ":1", "--column 1-2=ROLE");
}

#[test]
fn so_are_ticks_under_such_a_caption_or_corner() {
    let rows = "Al,,1,0\nBo,1,,0\nCy,0,0,\n";
    for text in UNCLEAR.into_iter().chain(["Keep apart (1 = yes)", "Nicht zusammen", "Must sit together"]) {
        for top in [format!("{text},Al,Bo,Cy\n"), format!("{text}\n,Al,Bo,Cy\n")] {
            let file = format!("{top}{rows}");
            refuses("m.csv", &file, ":1", "--column 2-4=ROLE");
            assert_eq!(reads("m.csv --apart-columns 2-4", &file, "Al,Bo,Cy: ").json()["apart"], json!([["Al", "Bo"]]));
            reads("m.csv --foe-columns 2-4", &file, "Al,Bo,Cy: Al=Bo -1");
            reads("m.csv --column 2-4=wish", &file, "Al,Bo,Cy: Al=Bo 1");
            reads("m.csv --format matrix", &file, "Al,Bo,Cy: Al=Bo 1");
        }
    }
    refuses("m.csv --same Year", "Keep apart\nName,Year,Al,Bo\nAl,1,,1\nBo,1,1,\n", ":1", "--column 3-4=ROLE");
}

#[test]
fn numbers_are_refused_only_under_a_caption_that_speaks_against_them() {
    let (matrix, list) = (",Al,Bo\nAl,,3\nBo,1,\n", "from,to,value\nAl,Bo,3\nBo,Al,1\n");
    for table in [matrix, list] {
        refuses("t.csv", format!("Conflict level\n{table}"), ":1", "may mean that these people are no friends");
        reads("t.csv", format!("Hillside sociogram\n{table}"), "Al,Bo: Al>Bo 3, Bo>Al 1");
    }
    reads("t.csv", "Likes and dislikes\n,Al,Bo\nAl,,3\nBo,-1,\n", "Al,Bo: Al>Bo 3, Bo>Al -1");
}

#[test]
fn a_caption_of_wishes_or_of_mere_names_is_passed_over() {
    for caption in ["Friends", "Friendship network", "Class 7b, spring 2025", "Freunde"] {
        reads("p.csv", format!("\"{caption}\"\nfrom,to\nAl,Bo\n"), "Al,Bo: Al=Bo 1");
        reads("m.csv", format!("\"{caption}\",Al,Bo\nAl,,1\nBo,1,\n"), "Al,Bo: Al=Bo 1");
    }
}
