//! Grid questions, grades in words, and matrices with gaps.

use crate::{convert, reads, refuses};

fn grid(title: &str) -> String {
    let [ann, bo, cy] = ["Ann", "Bo", "Cy"].map(|name| format!("\"{}\"", title.replace("WHO", name)));
    format!(
        "ID,Timestamp,Email,Your name,{ann},{bo},{cy}\n1,9:00,a@x.org,Ann,,3,1\n2,9:05,b@x.org,Bo,2,,\n3,9:10,c@x.org,Cy,,1,\n"
    )
}

const GRADED: &str = "Ann,Bo,Cy: Ann>Bo 3, Ann>Cy 1, Bo>Ann 2, Cy>Bo 1";

#[test]
fn a_grid_question_is_a_matrix() {
    for title in [
        "How much would you like to work with each person? (1 = not at all, 3 = very much) [WHO]",
        "Please rate your colleagues - WHO",
        "WHO",
    ] {
        reads("g.csv", grid(title), GRADED);
    }
    reads("g.csv", grid("Rank your classmates [WHO]"), "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 3, Bo>Ann 2, Cy>Bo 3");
    let places = "Name,Preference [Ann],Preference [Bo],Preference [Cy]\nAnn,,2nd choice,1st choice\nBo,,,\nCy,,,\n";
    reads("g.csv", places, "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 2");
}

#[test]
fn a_grid_must_say_which_way_it_points() {
    let negated = "Ann,Bo,Cy: Ann>Bo -3, Ann>Cy -1, Bo>Ann -2, Cy>Bo -1";
    reads("g.csv", grid("How much do you want to avoid [WHO]"), negated);
    let unsure = grid("Rate (1 = super, 3 = meh) [WHO]");
    refuses("g.csv", &unsure, ":1", "--column 5-7=ROLE, with wish, rank,");
    reads("g.csv --column 5-7=rank", unsure, "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 3, Bo>Ann 2, Cy>Bo 3");
    let file = grid("How annoying is [WHO]");
    refuses("g.csv", &file, ":1", "--column 5-7=ROLE");
    reads("g.csv --foe-columns 5-7", &file, negated);
    reads("g.csv --friend-columns 'How annoying is'", &file, GRADED);
    refuses("m.csv", "Dislikes,a,b\na,,1\nb,2,\n", ":1", "--column 2-3=ROLE");
    reads("m.csv --foe-columns 2-", "Dislikes,a,b\na,,1\nb,2,\n", "a,b: a>b -1, b>a -2");
}

#[test]
fn a_grid_may_have_people_who_answered_twice_or_never() {
    let absent = "Name,Rate [Ann],Rate [Bo],Rate [Cy]\nAnn,,3,1\nBo,2,,\n";
    refuses("g.csv", absent, ":1", "`Cy` has no row");
    reads("g.csv --unknown-names add", absent, "Ann,Bo,Cy: Ann>Bo 3, Ann>Cy 1, Bo>Ann 2");
    let bare = "ID,Start time,Email,Name,Ann,Bo,Cy\n1,9:00,a@x.org,Ann,,good,bad\n2,9:05,b@x.org,Bo,bad,,good\n";
    refuses("g.csv --scale good=1,bad=-1", bare, ":1", "`Cy` has no row");
    reads(
        "g.csv --scale good=1,bad=-1 --unknown-names add",
        bare,
        "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy -1, Bo>Ann -1, Bo>Cy 1",
    );
    let bare = bare.replace("good", "2").replace("bad", "1");
    reads("g.csv", &bare, "Ann,Bo: Ann>Bo 2, Bo>Ann 1").notes("if it is a person, pass --friend-columns 5-7");
    reads("g.csv --friend-columns 5-7 --unknown-names add", &bare, "Ann,Bo,Cy: Ann>Bo 2, Ann>Cy 1, Bo>Ann 1, Bo>Cy 2");
    let twice = "Timestamp,Name,Ann,Bo\n9:30,Ann,,3\n9:10,Bo,2,\n9:00,Ann,,1\n";
    refuses("g.csv", twice, ":4", "--repeats latest");
    reads("g.csv --repeats latest", twice, "Ann,Bo: Ann>Bo 3, Bo>Ann 2");
}

#[test]
fn a_list_beside_a_matrix_is_read_too() {
    reads("m.csv", "Name,a,b,c,Avoid\na,,2,,c\nb,1,,,\nc,,,,\n", "a,b,c: a>b 2, a>c -1, b>a 1");
}

#[test]
fn words_need_a_scale() {
    let file = ",a,b,c\na,,\"Yes, gladly\",no\nb,No,,?\nc,1,,\n";
    refuses("m.csv", file, ":2", "`Yes, gladly` is not a number");
    refuses("m.csv", file, ":2", "--scale \"Yes, gladly=N,no=N,?=N\"");
    reads("m.csv --scale 'Yes, gladly=3,no=-1/2' --missing ?", file, "a,b,c: a>b 3, a>c -1/2, b>a -1/2, c>a 1");
    refuses("m.csv", ",a,b\na,,5 - great\nb,1 - poor,\n", ":2", "--scale \"5 - great=5,1 - poor=1\"");
    reads("e.csv --scale ally=1,rival=-2", "from,to,kind\na,b,ally\nb,c,Rival\n", "a,b,c: a=b 1, b=c -2");
    convert("m.csv --scale good,bad=1,x", file).fails_with("give each word a number");
}

#[test]
fn a_triangle_holds_both_ways_even_with_gaps() {
    let file = ",a,b,c,d\na\nb,2\nc,,\nd,-1,,3\n";
    reads("m.csv", file, "a,b,c,d: a=b 2, a=d -1, c=d 3").notes("pass --directed");
    reads("m.csv --directed", file, "a,b,c,d: b>a 2, d>a -1, d>c 3");
}

#[test]
fn the_default_value_is_for_pairs_that_are_left_out() {
    for (file, ties) in [
        (",a,b,c\na,,2,0\nb,1,,\nc,,,\n", "a,b,c: a>b 2, a>c 0, b>a 1"),
        ("Name,Friends\na,b\nb,\nc,\n", "a,b,c: a>b 1"),
        ("a b\nb c\n", "a,b,c: a=b 1, b=c 1"),
    ] {
        assert_eq!(reads("t --default-value -0.5", file, ties).json()["default"], "-1/2");
    }
}

#[test]
fn a_data_frame_numbers_its_columns() {
    let file = "0,1,2,3,4\n0,2,0,0,0\n2,0,0,0,0\n0,0,0,0,0\n0,0,0,0,1\n0,0,0,1,0\n";
    reads("m.csv", file, "0,1,2,3,4: 0=1 2, 3=4 1");
    let small = "0,1,2\n0,3,0\n3,0,1\n0,1,0\n";
    refuses("m.csv", small, ":1", "--format matrix");
    reads("m.csv --format matrix", small, "0,1,2: 0=1 3, 1=2 1");
}
