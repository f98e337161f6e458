//! Files as form programs write them.

use crate::{reads, refuses};

const GAME: &str = "Ann Lee,Bo Day,Cy Fox: Ann Lee>Bo Day 1, Ann Lee>Cy Fox 1, Bo Day>Cy Fox -1";

#[test]
fn google_forms() {
    let file = "\"Timestamp\",\"Username\",\"What is your name?\",\"Do you have friends in this class?\",\
                \"Who would you like to work with?\n(pick up to 3)\",\"Anyone you'd rather not work with?\"\n\
                \"2024/09/02 9:00:00 AM GMT+2\",\"a@x.org\",\"Ann Lee\",\"Yes\",\"Bo Day;Cy Fox\",\"\"\n\
                \"2024/09/02 9:10:00 AM GMT+2\",\"b@x.org\",\"Bo Day\",\"No\",\"\",\"Cy Fox\"\n\
                \"2024/09/02 9:20:00 AM GMT+2\",\"c@x.org\",\"Cy Fox\",\"Yes\",\"N/A\",\"none\"\n";
    reads("w.csv", file, GAME);
}

#[test]
fn microsoft_forms() {
    let file = "ID,Start time,Completion time,Email,Name,Your full name,Confidence,Preferred teammates,People to avoid\n\
                1,9/2/24 9:00:00,9/2/24 9:01:00,anonymous,,Ann Lee,3,Bo Day;Cy Fox;,\n\
                2,9/2/24 9:10:00,9/2/24 9:11:00,anonymous,,Bo Day,1,,Cy Fox;\n\
                3,9/2/24 9:20:00,9/2/24 9:21:00,anonymous,,Cy Fox,2,,\n";
    assert!(!reads("w.csv", file, GAME).stderr.contains("warning"));
}

#[test]
fn qualtrics() {
    let file = "EndDate,Status,RecipientLastName,Q1,Q2,Q3\n\
                End Date,Response Type,Recipient Last Name,Select your name,Teammate requests,Do not pair me with\n\
                \"{\"\"ImportId\"\":\"\"endDate\"\"}\",\"{\"\"ImportId\"\":\"\"status\"\"}\",,,,\n\
                2024-09-01 08:00:00,Survey Preview,,Ann Lee,,Bo Day\n\
                2024-09-02 09:00:00,IP Address,,Ann Lee,\"Bo Day,Cy Fox\",\n\
                2024-09-02 09:05:00,IP Address,,,,\n\
                2024-09-02 09:10:00,IP Address,,Bo Day,,Cy Fox\n\
                2024-09-02 09:20:00,IP Address,,Cy Fox,,\n";
    reads("w.csv", file, GAME).notes("1 row marked `Survey Preview`").notes("without a name or an answer");
    reads("w.csv --skip-lines 1", file, GAME);
    reads("w.csv --friend-columns Q2 --foe-columns Q3", file, GAME);
}

#[test]
fn a_column_for_each_box_that_can_be_ticked() {
    let file = "Respondent ID,Your name,Who would you like to work with?,,Who would you like to avoid?\n\
                ,Open-Ended Response,Bo Day,Cy Fox,Cy Fox\n\
                11,Ann Lee,Bo Day,Cy Fox,\n12,Bo Day,,,Cy Fox\n13,Cy Fox,,,\n";
    reads("w.csv", file, GAME);
}

#[test]
fn the_latest_answer_goes_by_its_time() {
    let sheet =
        |late: &str, early: &str| format!("Timestamp,Name,Friend\n\"{late}\",Ann,Bo\n\"{early}\",Ann,Cy\n,Bo,\n,Cy,\n");
    for (late, early) in [
        ("2024-09-10T08:00:00Z", "2024-09-02T09:00:00Z"),
        ("2024/09/02 1:00:00 PM GMT+2", "2024/09/02 11:00:00 AM GMT+2"),
        ("2024/09/02 1:00:00 AM", "2024/09/02 12:30:00 AM"),
        ("10/1/2024 9:00", "9/30/2024 10:00"),
        ("01/10/2024 9:00", "30/09/2024 10:00"),
        ("01.10.24 09:00", "02.09.24 10:00"),
        ("Oct 1, 2024 9:00", "Sep 2, 2024 10:00"),
        ("2024/11/02 1:00:00 PM GMT+1", "2024/10/02 2:00:00 PM GMT+2"),
        ("10:00", "9:59"),
        ("45567.5", "9999.75"),
    ] {
        reads("w.csv --repeats latest", sheet(late, early), "Ann,Bo,Cy: Ann>Bo 1").notes("left out by `Timestamp`");
    }
    let file = sheet("01/10/2024 9:00", "02/09/2024 9:00");
    refuses(
        "w.csv",
        &file,
        ":3",
        "`Ann` has a row here and on line 2; give two people different names, or pass --repeats latest",
    );
    refuses("w.csv --repeats latest", &file, ":2", "the day or the month first");
    reads("w.csv --repeats last", &file, "Ann,Bo,Cy: Ann>Cy 1");
    let abroad = sheet("2024-09-02T09:00:00-05:00", "2024-09-02T10:00:00+02:00");
    refuses("w.csv --repeats latest", abroad, ":2", "another time zone");
    refuses("w.csv --repeats latest", sheet("9:00", "noon"), ":3", "`noon` is not a time");
    reads(
        "w.csv --repeats latest",
        "Name,Friend\nAnn,Bo\nBo,Ann\nAnn,Cy\nCy,Bo\n",
        "Ann,Bo,Cy: Ann>Cy 1, Bo>Ann 1, Cy>Bo 1",
    )
    .notes("the last row counts as the latest");
}

#[test]
fn a_form_without_names_or_answers_is_refused_as_such() {
    for file in [
        "Timestamp,Who would you like to work with?\n9:00,Bo\n9:05,Ann\n9:10,Ann\n",
        "ID,Start time,Email,Name,Friends\n1,9:00,anonymous,,Bo\n2,9:05,anonymous,,Ann\n3,9:10,anonymous,,Ann\n",
    ] {
        refuses("w.csv", file, ":1", "no column says whose row it is");
    }
    refuses("w.csv", "Timestamp,Name,Friends,Foes,Remarks\n", ":1", "no rows below this header");
}

#[test]
fn one_address_under_two_names_is_pointed_out() {
    let file = "Email,Name,Friends\na@x.org,Ann,Bo\nb@x.org,Bo,\na@x.org,Annie,Bo\n";
    reads("w.csv", file, "Ann,Bo,Annie: Ann>Bo 1, Annie>Bo 1").notes("`Ann` and `Annie` gave one address");
}
