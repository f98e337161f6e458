//! From people's files to a hand-out, which tells nothing of what anyone wished for.

use std::collections::BTreeMap;

use calamine::{Data, Reader, Xlsx};
use itertools::Itertools;

use crate::command::{Scratch, bundled};

const ODD: &str =
    "Name,Note,Friends,Avoid\n007,3,=1+1,<b>Al</b>\n=1+1,+44 20,007,\n<b>Al</b>,1/2,Zoë,\nZoë,,<b>Al</b>,007\n";

/// Each name's row of a hand-out.
fn rows(scratch: &Scratch, file: &str) -> BTreeMap<String, Vec<String>> {
    let text = scratch.read(file);
    let rows = text.lines().skip(1).map(|line| line.split(',').map(String::from).collect_vec());
    rows.map(|row| (row[1].clone(), row)).collect()
}

#[test]
fn names_stay_text_in_every_format() {
    let scratch = Scratch::new();
    let solve =
        |file: &str| scratch.write("w.csv", ODD).run(&format!("solve w.csv -s 2 --carry Note --handout {file}"));
    solve("h.csv").exits(0).prints("4 of the 4 who had wishes got one");
    assert_eq!(scratch.read("h.csv"), "\u{feff}Group,Name,Note\n1,'007,3\n1,'=1+1,'+44 20\n2,<b>Al</b>,'1/2\n2,Zoë,\n");
    solve("h.xlsx").exits(0);
    let mut book: Xlsx<_> = calamine::open_workbook(scratch.path("h.xlsx")).unwrap();
    let (by_group, by_name) = (book.worksheet_range("By group").unwrap(), book.worksheet_range("By name").unwrap());
    assert_eq!(by_group.rows().nth(1).unwrap(), [Data::Float(1.0), Data::String("007".into()), Data::Float(3.0)]);
    assert!(by_name.rows().map(|row| row[0].to_string()).eq(["Name", "007", "<b>Al</b>", "=1+1", "Zoë"]));
    solve("h.html").exits(0);
    assert!(scratch.read("h.html").contains("&lt;b&gt;Al") && !scratch.read("h.html").contains("<b>"));
    for file in ["h.csv", "h.xlsx"] {
        scratch.run(&format!("check w.csv {file}")).exits(0);
    }
    solve("h.pdf").fails_with("end a hand-out's name in");
    solve("w.csv").fails_with("this is an input file");
    solve("- --carry Avoid").fails_with("which no hand-out shows");
}

#[test]
fn people_who_go_by_ids_get_their_names() {
    let scratch = Scratch::new();
    scratch.write("w.csv", "Nr,Name,Friends\n1,Cy,2\n2,Ann,1\n3,Bo,\n");
    let run = scratch.run("solve w.csv -k 1 --objective nash-support --handout -").exits(0);
    assert_eq!(run.notes("2 of the 2 who had wishes").stdout, "Group,Agent,Name\n1,2,Ann\n1,3,Bo\n1,1,Cy\n");
}

#[test]
fn students_get_projects() {
    let scratch = Scratch::new();
    scratch.write("projects.csv", "Project,Places\nKiln,2\nLoom,2\nRover,2\n").write(
        "answers.csv",
        "Timestamp,Your name,First choice,Second choice,Preferred teammate\n\
         9:00,Ann,Rover,Kiln,Bo\n9:01,Bo,Rover,Loom,Ann\n9:02,Cy,Rover,Kiln,\n9:03,Di,Loom,Kiln,Eve\n9:04,Eve,Loom,Rover,\n",
    );
    scratch.run("solve answers.csv --rooms projects.csv --handout out.csv").exits(0);
    assert_eq!(scratch.read("out.csv"), "Room,Name\nKiln,Cy\nLoom,Di\nLoom,Eve\nRover,Ann\nRover,Bo\n");
}

#[test]
fn a_year_gets_classes() {
    let scratch = Scratch::new();
    let pupil = |at: usize| {
        format!("P{at},{},{},{}\n", ["F", "M"][at % 2], 50 + at * 7 % 40, if at < 3 { "Latin" } else { "" })
    };
    scratch.write("year.csv", "Pupil,Gender,Mark,Language\n".to_owned() + &(0..14).map(pupil).join(""));
    let wishes = (0..12).map(|at| format!("P{at},P{}\n", (at + 2) % 14)).join("");
    scratch.write("wishes.csv", format!("Name,Friends\n{wishes}"));
    scratch.write("classes.csv", "Class,Seats,Language\n5a,8,French\n5b,6,\"Latin, French\"\n");
    let rules = "--spread Gender --balance Mark=3 --needs Language --objective nash-support";
    scratch
        .run(&format!(
            "solve wishes.csv --roster year.csv --rooms classes.csv {rules} --carry Gender,Mark --handout out.csv"
        ))
        .exits(0);
    let rows = rows(&scratch, "out.csv");
    let latin = rows.values().filter(|row| row[0] == "5b").collect_vec();
    assert!(rows.len() == 14 && latin.len() == 6 && ["P0", "P1", "P2"].iter().all(|name| rows[*name][0] == "5b"));
    assert_eq!(latin.iter().filter(|row| row[2] == "F").count(), 3);
    let mean =
        |rows: &[&Vec<String>]| rows.iter().map(|row| row[3].parse::<f64>().unwrap()).sum::<f64>() / rows.len() as f64;
    assert!((mean(&latin) - mean(&rows.values().collect_vec())).abs() <= 3.0);
}

#[test]
fn a_wedding_keeps_its_tables_after_a_cancellation_and_a_newcomer() {
    let (scratch, folder) = (Scratch::new(), bundled("examples/wedding"));
    let rules = "--only RSVP=yes --together-by Household --seats Seats --pin-column Table --objective nash-support";
    let solve = |file: &str, more: &str| {
        scratch.run(&format!("solve '{folder}/{file}' --rooms '{folder}/tables.csv' {rules} {more}")).exits(0)
    };
    solve("guests.csv", "--handout first.csv");
    solve("guests-later.csv", "--keep first.csv --handout second.csv");
    let (mut first, mut second) = (rows(&scratch, "first.csv"), rows(&scratch, "second.csv"));
    assert!(
        !first.contains_key("Kofi") && first["Idris"][0] == "Top table" && first["Paolo"][0] != first["Dolores"][0]
    );
    assert!(first.remove("Yuki").is_some() && second.remove("Lotte").is_some());
    assert_eq!(first, second);
}
