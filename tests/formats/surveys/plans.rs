//! The plan of a table: `inspect` shows it, one refusal asks for all that it lacks, and options edit it.

use hedonash::{Error, ReadOptions, Role, inspect_bytes};
use serde_json::json;

use crate::command::Scratch;
use crate::{convert, reads, refuses};

const UNCLEAR: &str = "Name,Age,Friends,Cousin,Avoid,Rival\nAnn,9,Bo,Cy,,Di\nBo,8,Ann,,Cy,\nCy,9,,Eve,,\nDi,9,,,,\n";

#[test]
fn one_refusal_gives_one_command_that_works_once_filled_in() {
    let scratch = Scratch::new();
    let run = scratch.write("my class.csv", UNCLEAR).run("convert 'my class.csv' -s 3");
    let run =
        run.fails_with("column 4, `Cousin` (`Cy`, `Eve`)").notes("column 6, `Rival` (`Di`)").notes("`Eve` has no row");
    let command = run.stderr.lines().last().unwrap().trim().strip_prefix("hedonash ").unwrap();
    assert_eq!(command, "convert 'my class.csv' -s 3 --column 4=ROLE --column 6=ROLE --unknown-names RULE");
    let filled = command.replacen("ROLE", "together", 1).replace("ROLE", "objection").replace("RULE", "add");
    let game = scratch.run(&filled).exits(0).json();
    assert_eq!(game["valuations"], json!([["Ann", "Bo", 1], ["Ann", "Di", -1], ["Bo", "Ann", 1], ["Bo", "Cy", -1]]));
    assert_eq!(game["together"], json!([["Ann", "Cy"], ["Cy", "Eve"]]));
    scratch.run(command).fails_with("a column's role is one of");
}

#[test]
fn inspect_shows_the_plan_of_a_table_that_is_refused() {
    let scratch = Scratch::new();
    scratch.write("w.csv", format!("Class 7b\n{UNCLEAR}")).write("e.csv", "from,to,value\na,b,2\n");
    let plan = scratch.run("inspect w.csv --same Age --json").exits(0).json();
    let roles = plan["columns"].as_array().unwrap().iter().map(|column| column["role"].as_str().unwrap());
    assert!(roles.eq(["name", "same", "wish", "doubtful", "objection", "doubtful"]));
    assert_eq!((&plan["header"], &plan["captions"]), (&json!([2]), &json!(["Class 7b"])));
    assert_eq!(plan["columns"][5]["option"], "--column 6=ROLE");
    scratch.run("inspect w.csv").exits(0).prints("Cy | Eve").prints("Refused  w.csv:2:");
    scratch.run("inspect w.csv --column 4=ignore --column Rival=apart").exits(0).prints("Read as  wish list, 4 agents");
    scratch.run("inspect e.csv").exits(0).prints("value  by its title");
    scratch.run("inspect none.csv").fails_with("none.csv");
}

#[test]
fn the_library_has_the_doubts_as_data() {
    let found = inspect_bytes("w.csv", UNCLEAR, &ReadOptions::default());
    assert_eq!(found.plan.unwrap().columns[3].role, Role::Doubtful);
    let Err(Error::Input { doubts, .. }) = found.outcome else { panic!("it was read") };
    let answers = doubts.iter().map(|doubt| doubt.answered(doubt.choices[1]).flag());
    assert!(answers.eq(["--column 4=objection", "--column 6=objection", "--unknown-names add"]));
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_is_asked() {
    use std::io::{Read, Write};
    use std::os::fd::FromRawFd;
    let (mut ours, mut theirs, none) = (0, 0, std::ptr::null_mut());
    // SAFETY: the call fills in two new descriptors, which the files then own.
    let [mut keyboard, terminal] = unsafe {
        assert_eq!(libc::openpty(&mut ours, &mut theirs, none, std::ptr::null(), std::ptr::null()), 0);
        [ours, theirs].map(|descriptor| std::fs::File::from_raw_fd(descriptor))
    };
    let scratch = Scratch::new();
    let mut command = scratch.write("w.csv", UNCLEAR).command("convert w.csv -o game.json");
    // An empty line is no answer.
    keyboard.write_all(b"\nig\nobj\nignore\n").unwrap();
    assert!(command.stdin(terminal.try_clone().unwrap()).stderr(terminal).status().unwrap().success());
    assert!(scratch.read("game.json").contains(r#"["Ann", "Di", -1]"#));
    let mut screen = Vec::new();
    while !String::from_utf8_lossy(&screen).contains("read w.csv") {
        let mut piece = [0; 1000];
        let length = keyboard.read(&mut piece).unwrap();
        screen.extend(&piece[..length]);
    }
    let repeated = "hedonash convert w.csv -o game.json --column 4=ignore --column 6=objection --unknown-names ignore";
    assert!(String::from_utf8_lossy(&screen).contains(repeated));
}

#[test]
fn people_are_found_by_name_address_or_id_in_any_language() {
    for wish in ["Bo Day", "Bo", "bd@x.example", "702"] {
        let file = format!(
            "Nro,Nimi,Posti,Vältä\n701,Ann Lee,al@x.example,{wish}\n702,Bo Day,bd@x.example,\n703,Cy Fox,cf@x.example,\n"
        );
        refuses("w.csv", &file, ":1", "Pass --column 4=ROLE,");
        reads("w.csv --column 4=objection --name-column 2", &file, "Ann Lee,Bo Day,Cy Fox: Ann Lee>Bo Day -1");
    }
    refuses("w.csv", "Nimi,Vältä\nAnn,Bo\nBo,Cy\nCy,Ann\n", ":1", "--column 2=ROLE");
    reads("w.csv", "Email,Name,Friends\na@x.org,Ann,b@x.org\nb@x.org,Bo,Ann\n", "Ann,Bo: Ann=Bo 1");
    reads(
        "w.csv --name-column 3,2",
        "Nr,Name,Vorname,Freunde\n1,Lee,Ann,2\n2,Day,Bo,\n",
        "Ann Lee,Bo Day: Ann Lee>Bo Day 1",
    );
    refuses("w.csv", "Email,Other\na@x.org,zed@x.org\nb@x.org,\n", ":1", "--column 2=ROLE");
}

#[test]
fn a_code_beside_a_name_is_passed_over_and_a_word_is_not() {
    let sheet = |wish: &str| format!("Name,Login,Friends\nAnn Lee,alee,\"{wish}\"\nBo Day,bday,\n");
    for wish in ["Bo Day (7c)", "Bo #2", "bday - Bo Day", "Bo Day (bday)", "Day\\, Bo"] {
        reads("w.csv --name-column 1", sheet(wish), "Ann Lee,Bo Day: Ann Lee>Bo Day 1").notes("the only one that fits");
    }
    for wish in ["Bo Day (nie)", "Bo Day - Absolutely Not", "Bo Day (-1)", "bday - Ann Lee"] {
        refuses("w.csv --name-column 1", sheet(wish), ":2", "has no row");
    }
}

#[test]
fn columns_that_may_matter_are_named_with_their_option() {
    let file = "Guest,Family,Party size,Coming,Diet,Choice,Friends\na,X,2,yes,none,Kiln,b\nb,X,1,no,fish,Loom,a\n";
    let run = reads("w.csv", file, "a,b: a=b 1").notes("not read: `Diet`").notes("--together-by 2").notes("--seats 3");
    run.notes("--only 4=ENTRY").notes("--room-columns 6");
    convert("e.csv", "Ann,Bo\nCy,Bo\nDi,Cy\nBo,Eve\n").exits(0).notes("each person's one wish; if so, pass --directed");
    reads("e.csv", "id_a,id_b,kind,strength,note\n1,2,twins,4,x\n2,3,feud,-2,y\n", "1,2,3: 1=2 4, 2=3 -2");
}

#[test]
fn a_roster_says_who_the_people_are() {
    let scratch = Scratch::new();
    scratch.write("people.csv", "id,Name,Year,Veto\n1,Ann Lee,7,\n2,Bo Day,8,\n3,Cy Fox,7,Bo\n4,Di Roy,8,\n");
    let with_roster = |file: &str, options: &str| {
        scratch
            .write("ties.csv", file)
            .run(&format!("convert ties.csv --roster people.csv --column roster:2=name {options}"))
    };
    for file in [
        "from,to,value\nAnn Lee,Bo Day,1\nBo Day,Ann Lee,1\n",
        "guest1,guest2,relation\nAnn,Bo,friends\n",
        "Your name,Friends\nBo,Ann\nAnn Lee,Bo Day\n",
    ] {
        let game = with_roster(file, "--spread Year --groups 2").exits(0).json();
        assert_eq!(game["agents"], json!(["Ann Lee", "Bo Day", "Cy Fox", "Di Roy"]));
        assert_eq!(
            (&game["valuations"], &game["apart"]),
            (&json!([["Ann Lee", "Bo Day", 1]]), &json!([["Bo Day", "Cy Fox"]]))
        );
        assert_eq!(game["quotas"][1]["agents"], json!(["Bo Day", "Di Roy"]));
    }
    scratch.write("people.csv", "id,Name,Year\n1,Ann,7\n2,Bo,8\n3,Cy,7\n");
    let game = with_roster("a,b,kind\n1,2,must sit together\n1,3,keep apart\n", "").exits(0).json();
    assert_eq!((&game["together"], &game["apart"]), (&json!([["Ann", "Bo"]]), &json!([["Ann", "Cy"]])));
    assert_eq!(with_roster("Guest A,Guest B\nAnn,Bo\n", "").exits(0).json()["valuations"], json!([["Ann", "Bo", 1]]));
    let foreign = "Kuka,Ketä välttää\nAnn,Bo\nAnn,Cy\n";
    with_roster(foreign, "").fails_with("--column 1-2=ROLE");
    assert_eq!(
        with_roster(foreign, "--column 1-2=apart").exits(0).json()["apart"],
        json!([["Ann", "Bo"], ["Ann", "Cy"]])
    );
    with_roster("from,to\nAnn,Bo\nAnn,Zed\n", "").fails_with("ties.csv:3: `Zed` has no row");
    with_roster("from,to\nAnn,Bo\n", "--only Year=9").fails_with("people.csv:1: no one has `9`");
    with_roster("from,to\nAnn,Bo\n", "-o people.csv").fails_with("this is an input file");
}

#[test]
fn one_workbook_may_hold_the_wishes_the_roster_and_the_rooms() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, rows) in [
        ("Guests", [["Name", "Meal"], ["Ann", "fish"], ["Bo", "beef"], ["Cy", "fish"]].as_slice()),
        ("Wishes", &[["Name", "Friends"], ["Ann", "Bo"], ["Bo", ""]]),
        ("Tables", &[["Name", "Seats"], ["Oak", "2"], ["Elm", "2"]]),
    ] {
        book.add_worksheet().set_name(name).unwrap().write_row_matrix(0, 0, rows.iter().copied()).unwrap();
    }
    let scratch = Scratch::new();
    scratch.write("b.xlsx", book.save_to_buffer().unwrap()).run("convert b.xlsx").exits(0).notes("sheet `Wishes`");
    let game =
        scratch.run("convert b.xlsx --sheet Wishes --roster 'b.xlsx#Guests' --rooms 'b.xlsx#Tables'").exits(0).json();
    assert_eq!((&game["agents"], &game["rooms"][1]), (&json!(["Ann", "Bo", "Cy"]), &json!({"name": "Elm", "max": 2})));
    scratch.run("convert b.xlsx --rooms b.xlsx").fails_with("add `#` and one of them");
}
