//! A column counts only where its title is plain. Any other that holds names is refused or reported.

use crate::{convert, reads, refuses};

/// A sheet in which Ann and Bo are friends, and Ann names Cy under the title.
fn under(title: &str) -> String {
    format!("Name,Friends,\"{title}\"\nAnn,Bo,Cy\nBo,Ann,\nCy,,\n")
}

#[test]
fn plain_wishes_are_read_in_many_wordings() {
    for title in [
        "Preferred teammates",
        "Prefs",
        "Works well with",
        "Preferred debate partner",
        "Who do you want on your team?",
        "Which of your fellow cadets would you like to share a tent with on the expedition?",
        "List up to 3 people you'd like to work with (first and last name, separated by commas)",
        "Who would you like to sit next to? No more than two; leave blank if none.",
        "Roommate request no. 2",
        "Mit wem möchtest du in eine Gruppe?",
        "Avec qui aimerais-tu travailler ?",
        "¿Con quién te gustaría trabajar?",
        "Met wie wil je graag samenwerken?",
    ] {
        reads("w.csv", under(title), "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 1, Bo>Ann 1");
    }
}

#[test]
fn plain_objections_are_read_in_many_wordings() {
    for title in [
        "Who can’t you work with?",
        "Incompatible with",
        "Non-preferred partners",
        "antiwishes",
        "Least preferred",
        "Rather not",
        "Wouldnt like to sit with",
        "Is there anyone you would prefer NOT to be in a group with? This will not be shared.",
        "Who should not be on your team?",
        "Nicht neben",
        "Ne veut pas être avec",
        "Com quem você não quer trabalhar?",
    ] {
        reads("w.csv", under(title), "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy -1, Bo>Ann 1");
    }
}

#[test]
fn any_other_title_is_refused_with_options_that_settle_it() {
    for title in [
        "Former partners",
        "Has worked with",
        "Bickers with",
        "Liked by",
        "Who wants to work with you?",
        "Friends or foes",
        "Likes/dislikes",
        "Can't do without",
        "Wouldn't mind working with",
        "Teammates (unsuitable)",
        "Choices (-)",
        "Partner 👎",
        "Who would you like to drop from your team?",
        "Who would you like in a different group?",
        "Who would you like to keep at bay?",
        "Request to dodge partner",
        "Who would pick you as a partner?",
        "Does not have to be with",
        "Amigos no grupo",
        "Nie chcę być z",
        "一緒になりたくない人",
        "",
    ] {
        refuses("w.csv", under(title), ":1", "Pass --column 3=ROLE, with");
    }
    let file = under("Bickers with");
    reads("w.csv --friend-columns 2-3", &file, "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 1, Bo>Ann 1");
    reads("w.csv --foe-columns 3", &file, "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy -1, Bo>Ann 1");
    assert!(!reads("w.csv --ignore-columns 3", &file, "Ann,Bo,Cy: Ann=Bo 1").stderr.contains("warning"));
    refuses("w.csv --friend-columns 2,3 --foe-columns 3", &file, ":1", "two options name");
}

#[test]
fn a_sheet_without_known_titles_points_to_its_columns_of_names() {
    refuses("w.csv", "Name,Rivals\nAnn,Bo\nBo,Cy\nCy,Ann\n", ":1", "column 2, `Rivals` (`Bo`, `Cy`, `Ann`)");
    let file = "Aika,Nimi,Ikä,Kaveri,Toinen\n9:00,Ann,9,Bo,Cy\n9:01,Bo,8,Ann,\n9:02,Cy,9,,\n";
    refuses("w.csv", file, ":1", "--column 4=ROLE --column 5=ROLE");
    reads("w.csv --friend-columns 4-", file, "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 1, Bo>Ann 1").notes("names from `Nimi`");
}

#[test]
fn an_option_drops_no_other_column_unannounced() {
    let file = "Name,Ja,Ja,Avoid,Cousin\nAnn,Bo,Cy,Di,\nBo,,,,Di\nCy,,,,\nDi,,,,Bo\n";
    reads("w.csv --friend-columns ja", file, "Ann,Bo,Cy,Di: Ann>Bo 1, Ann>Cy 1, Ann>Di -1")
        .notes("`Cousin` is not read");
    reads("w.csv --friend-columns 'Yes, please'", under("Yes, please"), "Ann,Bo,Cy: Ann>Cy 1")
        .notes("`Friends` is not read");
}

#[test]
fn names_are_noticed_though_misspelt_numbered_or_in_a_sentence() {
    refuses(
        "w.csv",
        "Name,Friends,Avoid\nAnn Lee,Bo Day,Cy Frots\nBo Day,,\nCy Frost,,\n",
        ":2",
        "did you mean `Cy Frost`",
    );
    refuses("w.csv", "Pupil,Friends,\n1,2,3\n2,1,3\n3,1,2\n", ":1", "column 3 (`3`, `2`)");
    reads(
        "w.csv",
        "Name,Friends,Remarks\nAnn,Bo,please keep me far from Cy\nBo,Ann,\nCy,,late\n",
        "Ann,Bo,Cy: Ann=Bo 1",
    )
    .notes("`Remarks` is not read: `please keep me far from Cy` on line 2");
    reads("w.csv", "Name,Friends,Avoid\nAnn,Bo,nuts\nBo,Ann,\n", "Ann,Bo: Ann=Bo 1")
        .notes("`Avoid` is not read: no one with a row is named");
}

#[test]
fn a_title_above_the_titles_is_heeded() {
    let file = ",Wanted,,Not wanted\nName,Choice A,Choice B,Choice A\nAnn,Bo,Cy,Di\nBo,,,\nCy,,,\nDi,,,\n";
    reads("w.csv", file, "Ann,Bo,Cy,Di: Ann>Bo 1, Ann>Cy 1, Ann>Di -1");
    let file = "Name,Friends,,Avoid,\n,A,B,A,B\nAnn,Bo,,Cy,Di\nBo,,Ann,,\nCy,,,,\nDi,,,,\n";
    reads("w.csv", file, "Ann,Bo,Cy,Di: Ann>Bo 1, Ann>Cy -1, Ann>Di -1, Bo>Ann 1");
    let file = "Pupil,Yes,,No\nName,Choice 1,Choice 2,Choice 1\nAnn,Bo,,Cy\nBo,,,\nCy,,,\n";
    refuses("w.csv", file, ":1", "column 4, `No - Choice 1`");
    refuses(
        "w.csv",
        "People to avoid\nName,Choice 1,Choice 2\nAnn,Bo,Cy\nBo,,\nCy,,\n",
        ":2",
        "--column 2=ROLE --column 3=ROLE",
    );
}

#[test]
fn a_person_whose_name_is_a_known_word_makes_no_header() {
    reads("e.csv", "Hope,Ann\nAnn,Bo\nBo,Hope\n", "Hope,Ann,Bo: Hope=Ann 1, Hope=Bo 1, Ann=Bo 1");
    convert("e.csv", "person,friend\na,b\na,c\n").exits(0).notes("edge list");
}

#[test]
fn numbers_beside_names_are_not_passed_off_as_ties_or_passed_over() {
    reads("w.csv", "Name,House,Age\nAnn,Red,9\nBo,Blue,8\nCy,Red,9\n", "Ann,Bo,Cy: ").notes("a roster without ties");
    reads("w.csv", "Name,House,Score\nAnn,Red,9\nBo,Blue,8\nCy,Red,9\n", "Ann,Bo,Cy: ");
    reads("w.csv", "Name\nAnn Lee\nBo Day\n", "Ann Lee,Bo Day: ");
    reads("w.txt --format wishes", "Ann Lee\nBo van Dam\n", "Ann Lee,Bo van Dam: ");
    let foreign = "Nimi,Talo,Ikä\nAnn,A,9\nBo,B,8\nCy,A,9\nDi,B,7\n";
    refuses("w.csv", foreign, ":1", "--format wishes for a roster");
    reads("w.csv --format wishes", foreign, "Ann,Bo,Cy,Di: ");
}

#[test]
fn a_weight_beside_a_wish_is_its_value() {
    let file = "Name,Friend A,Weight A,Avoid,Weight B\nAnn,Bo,4,Cy,2\nBo,Cy,,,\nCy,,,,\n";
    reads("w.csv", file, "Ann,Bo,Cy: Ann>Bo 4, Ann>Cy -2, Bo>Cy 1");
    // Rowers have a weight even if they have no wish, and a score is a mark.
    reads("w.csv", "Name,Friend,Weight\nAnn,Bo,61\nBo,,80\n", "Ann,Bo: Ann>Bo 1");
    let foreign = "Name,Friend,Paino,Avoid\nAnn,Bo,3,\nBo,,,Ann\n";
    reads("w.csv", foreign, "Ann,Bo: Ann>Bo 1, Bo>Ann -1").notes("pass --column 3=weight");
    reads("w.csv --column 3=weight", foreign, "Ann,Bo: Ann>Bo 3, Bo>Ann -1");
}
