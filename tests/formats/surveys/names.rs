//! The ways in which people write their own and each other's names.

use crate::{reads, refuses};

#[test]
fn a_name_may_stand_in_two_columns() {
    let game = "Ann Lee,Bo Day: Ann Lee=Bo Day 1";
    reads("w.csv", "First name,Surname,Friends\nAnn,Lee,Bo Day\nBo,Day,Ann Lee\n", game);
    reads("w.csv", "Sukunimi,Etunimi,Friends\nLee,Ann,Bo Day\nDay,Bo,Ann Lee\n", game);
    reads("w.csv --name-column 2,1", "A,B,Friends\nLee,Ann,Bo\nDay,Bo,Ann\n", game);
    reads("w.csv", "First name,Surname,Friends\nAnn,Lee,Bo\nBo,Day,Ann\n", "Ann,Bo: Ann=Bo 1");
    reads("w.csv", "Last name,First name,Friends\nLee,Ann,\"Day, Bo\"\nDay,Bo,\"Lee, Ann\"\n", game);
    let twins = "Name,Vorname,Freunde\nLee,Sam,Bo\nFox,Sam,\nDay,Bo,Sam F.\n";
    reads("w.csv", twins, "Sam Lee,Sam Fox,Bo Day: Sam Lee>Bo Day 1, Bo Day>Sam Fox 1");
}

#[test]
fn a_short_name_counts_where_only_one_person_fits() {
    let sheet = |wish: &str| {
        format!("Name,Email,Friends\nAnn Lee,al@x.org,\"{wish}\"\nZoë van Dam,z7@x.org,\nSam Fox,,\nSam Roy,,\n")
    };
    for wish in ["zoe", "Zoë D.", "van Dam", "van Dam, Zoë", "Z7@x.org", "Zo <z7@x.org>", "1. Zoë van Dam"] {
        reads("w.csv", sheet(wish), "Ann Lee,Zoë van Dam,Sam Fox,Sam Roy: Ann Lee>Zoë van Dam 1");
    }
    crate::convert("w.csv", sheet("Zoe")).notes("`Zoe` as `Zoë van Dam`");
    refuses("w.csv", sheet("Sam"), ":2", "`Sam` could be any of `Sam Fox`, `Sam Roy`");
    refuses("w.csv", sheet("Zoë Fox"), ":2", "has no row");
    refuses("w.csv", sheet("z7@elsewhere.org"), ":2", "has no row");
    refuses("w.csv --exact-names", sheet("Zoë"), ":2", "has no row");
    reads("w.csv", "Name,Friends\nAnn Lee,bo.day@x.org\nBo Day,\n", "Ann Lee,Bo Day: Ann Lee>Bo Day 1");
}

#[test]
fn surnames_may_come_first() {
    let sheet = |wish: &str| format!("Name,Friends\n\"Lee, Ann\",\"{wish}\"\n\"Day, Bo\",\n\"Fox, Cy\",\n");
    for wish in ["Day, Bo, Fox, Cy", "Day, Bo and Fox, Cy", "Bo Day, Cy Fox", "Bo, Cy", "Day,Bo;Fox,Cy;"] {
        reads("w.csv", sheet(wish), "Lee, Ann,Day, Bo,Fox, Cy: Lee, Ann>Day, Bo 1, Lee, Ann>Fox, Cy 1");
    }
    refuses("w.csv", sheet("Roy, Bo"), ":2", "`Roy, Bo` has no row");
    reads("w.csv --unknown-names add", sheet("Roy, Di"), "Lee, Ann,Day, Bo,Fox, Cy,Roy, Di: Lee, Ann>Roy, Di 1");
}

#[test]
fn lists_have_many_marks() {
    for wish in ["Bo:Cy", "Bo, and Cy", "- Bo\n- Cy", "1) Bo\n2) Cy", "Bo und Cy.", "Bo，Cy"] {
        reads(
            "w.csv",
            format!("Name,Friends\nAnn,\"{wish}\"\nBo,no preference\nCy,\n"),
            "Ann,Bo,Cy: Ann>Bo 1, Ann>Cy 1",
        );
    }
}

#[test]
fn a_mark_against_a_name_never_makes_a_wish() {
    let sheet = |wish: &str| format!("Name,Friends\nAnn Lee,{wish}\nBo Dayton,Ann Lee\n");
    reads("w.csv", sheet("-Bo Dayton"), "Ann Lee,Bo Dayton: Ann Lee>Bo Dayton -1, Bo Dayton>Ann Lee 1")
        .notes("minus sign");
    for wish in ["!Bo Dayton", "no Bo Dayton", "- Bo Dayton"] {
        refuses("w.csv --unknown-names nearest", sheet(wish), ":2", "has no row");
    }
}

#[test]
fn a_reservation_holds_for_the_rest_of_its_cell() {
    let file = "Name,Friends\nAnn,\"Di, but not Bo or Cy\"\nBo,\nCy,\nDi,\n";
    refuses("w.csv", file, ":2", "`but not Bo or Cy` has no row; write only names");
    reads("w.csv --unknown-names ignore", file, "Ann,Bo,Cy,Di: Ann>Di 1");
    refuses("w.csv", "Name,Friends\n1,2:3\n2,1\n3,\n", ":2", "`2:3` has no row");
}

#[test]
fn slips_and_people_who_never_answered_are_told_apart() {
    let file = "Name,Friends\nAlice Lee,Eve\nBo Day,\"Alcie, Eve Roy\"\n";
    refuses("w.csv", file, ":2", "`Alcie` on line 3 (did you mean `Alice Lee`?)");
    refuses("w.csv", file, ":2", "--unknown-names nearest-or-add");
    let game = "Alice Lee,Bo Day,Eve Roy: Alice Lee>Eve Roy 1, Bo Day>Alice Lee 1, Bo Day>Eve Roy 1";
    reads("w.csv --unknown-names nearest-or-add", file, game);
    refuses("w.csv", "Name,Friends\nAnn,Eve\nBo,Ann\n", ":2", "add for people who did not answer");
    reads(
        "w.csv --unknown-names add",
        "Name,Friends,Avoid\nAnn,Eve,\nBo,Ann,Eve\n",
        "Ann,Bo,Eve: Ann>Eve 1, Bo>Ann 1, Bo>Eve -1",
    );
    // The Sam who did not answer could be meant too.
    refuses("w.csv --unknown-names add", "Name,Friends\nAnn,Sam\nBo,Sam Roy\nSam Fox,\n", ":2", "could be any of");
}

#[test]
fn a_name_that_is_also_a_word_for_no_one_is_never_dropped() {
    for (word, name) in [("Na", "Na Wen"), ("nil", "Nil Roca"), ("No", "Jin No"), ("Any", "Any Reis")] {
        for title in ["Friends", "Avoid", "Must be with"] {
            let file = format!("Name,{title}\nAnn,{word}\n{name},\n");
            refuses("w.csv", &file, ":2", &format!("could mean no one, or `{name}`"));
            reads(&format!("w.csv --missing {word}"), &file, &format!("Ann,{name}: "));
        }
    }
    reads("w.csv", "Name,Friends\nAnn,Na\nNa,n/a\n", "Ann,Na: Ann>Na 1");
    refuses("w.csv", "Name,Friends\nAnn,NA\nNa,Ann\n", ":2", "could mean no one, or `Na`");
    reads("w.csv", "Name,Vegan,Friends\nAnn,No,Jin No\nJin No,No,no\n", "Ann,Jin No: Ann>Jin No 1");
}
