//! A person's row is never part of the header, however much its answers look like titles.

use crate::{convert, reads};

#[test]
fn answers_that_look_like_titles_lose_no_one() {
    for (header, first, others) in [
        ("Name,Email,Role", "ann@student.example,Student", "b@x.example,Teacher"),
        ("Name,Status,Relation", "Guest,Friend", "Host,Aunt"),
        ("Name,Status,Group", "Member,Player", "Member,Coach"),
        ("Name,Rolle,Art", "Schüler,Kind", "Lehrerin,Gast"),
    ] {
        for (wish, ties) in [("", "Bo=Cy 1"), ("Bo", "Ann>Bo 1, Bo>Cy 1, Cy>Bo 1")] {
            let file = format!("{header},Friends\nAnn,{first},{wish}\nBo,{others},Cy\nCy,{others},Bo\n");
            reads("w.csv", &file, &format!("Ann,Bo,Cy: {ties}"));
            reads("w.csv --header yes --friend-columns 4", &file, &format!("Ann,Bo,Cy: {ties}"));
        }
    }
}

#[test]
fn nor_do_they_under_unknown_titles_or_none() {
    let rows = "Ann,Student,Guest,Bo\nBo,Teacher,Host,Cy\nCy,Teacher,Host,Ann\n";
    for header in ["Nimi,Rooli,Tila,Kaveri\n", ""] {
        reads("w.csv --friend-columns 4", format!("{header}{rows}"), "Ann,Bo,Cy: Ann>Bo 1, Bo>Cy 1, Cy>Ann 1");
    }
    let file = "Nimi,Rooli,Tila,Kaveri\nAnn,Guest,Friend,Bo\nBo,Host,Aunt,\n";
    reads("w.csv --friend-columns 4", file, "Ann,Bo: Ann>Bo 1");
    let file = "Nimi,Friends\nAnn,Jo Guest\nJo Guest,Al Child\nAl Child,Ann\n";
    reads("w.csv", file, "Ann,Jo Guest,Al Child: Ann>Jo Guest 1, Jo Guest>Al Child 1, Al Child>Ann 1");
    let file = "Nimi,Kaveri\nann@student.example,bo@student.example\nbo@student.example,ann@student.example\n";
    assert_eq!(convert("w.csv --friend-columns 2", file).exits(0).json()["agents"].as_array().unwrap().len(), 2);
}

#[test]
fn a_row_that_starts_with_a_gap_is_no_row_of_subtitles() {
    let file = "Table,Name,Friends,Friends\n,Hope,Bo,Cy\n1,Bo,,\n1,Cy,,\n";
    reads("w.csv", file, "Hope,Bo,Cy: Hope>Bo 1, Hope>Cy 1");
}

#[test]
fn numbered_guests_are_no_header_of_a_list_of_pairs() {
    let file = "Keep apart\nGuest 1,Guest 2\nGuest 3,Guest 4\n";
    assert_eq!(convert("p.csv", file).exits(0).json()["apart"].as_array().unwrap().len(), 2);
}
