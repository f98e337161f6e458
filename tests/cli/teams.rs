//! Teams for people: groups, rooms and quotas, and reports that say who was let down.

use serde_json::{Value as Json, json};

use crate::command::{Run, Scratch};
use crate::common::Case;

/// Two triangles of friends, of whom the first two and the fourth are seniors.
const TRIANGLES: &str =
    "Name,Level,Friends\na,senior,b;c\nb,senior,a;c\nc,junior,a;b\nd,senior,e;f\ne,junior,d;f\nf,,d;e\n";
/// In pairs, someone must bear with z, and has no wish that could make up for it.
const OUTSIDER: &str = "Name,Friends,Avoid\nw,x,z\nx,w,z\ny,,z\nz,w,\n";

fn with(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text);
    scratch
}

fn sizes(result: &Json) -> Vec<usize> {
    let mut sizes: Vec<_> =
        result["partition"].as_array().unwrap().iter().map(|team| team.as_array().unwrap().len()).collect();
    sizes.sort_unstable();
    sizes
}

/// The arguments of the command that the report advises.
fn advised(run: &Run) -> Option<&str> {
    run.stdout.lines().find_map(|line| line.strip_prefix("Try")?.trim_start().strip_prefix("hedonash "))
}

#[test]
fn groups_and_rooms_decide_the_sizes_and_flags_override_the_file() {
    let scratch = with("g.csv", TRIANGLES);
    scratch.run("convert g.csv --groups 2 --capacities 3,3 -o g.json").exits(0);
    for (arguments, expected) in [
        ("g.csv --groups 4", vec![1, 1, 2, 2]),
        ("g.csv --capacities 2,4", vec![2, 4]),
        ("g.json", vec![3, 3]),
        ("g.json --groups 3 --capacities 9,9,9", vec![2, 2, 2]),
    ] {
        assert_eq!(sizes(&scratch.run(&format!("solve {arguments} --json")).exits(0).json()), expected, "{arguments}");
    }
    scratch.run("solve g.json").prints("exactly 2 coalitions of even size, 2 rooms for 3 + 3");
}

#[test]
fn spread_becomes_quotas_in_every_command() {
    let scratch = with("g.csv", TRIANGLES);
    let quotas = json!([{"agents": ["a", "b", "d"], "min": 1, "max": 2}, {"agents": ["c", "e"], "min": 1, "max": 1}]);
    assert_eq!(scratch.run("convert g.csv --groups 2 --spread Level").exits(0).json()["quotas"], quotas);
    for command in ["solve", "batch"] {
        let run = scratch.run(&format!("{command} g.csv --groups 3 --spread Level --objective egalitarian"));
        run.exits(0).prints(if command == "solve" { "2 quotas" } else { r#""--groups=3""# });
    }
    let seniors_together = r#"[["a", "b", "d"], ["c", "e", "f"]]"#;
    scratch.run_with_input("check g.csv - --groups 2", seniors_together).exits(0);
    scratch.run_with_input("check g.csv - --groups 2 --spread Level", seniors_together).exits(1).prints("1 to 2 of");
    scratch.run("solve g.csv --spread Level -s 3").exits(0).prints("2 even shares");
}

#[test]
fn a_quota_may_leave_out_a_limit_and_a_faulty_one_is_refused_with_its_line() {
    let game = |rest: &str| with("g.json", &format!("{{\"agents\": [\"ann\", \"bo\"],\n{rest}}}"));
    let written = game(r#""quotas": [{"agents": ["bo", "ann"], "min": 1}, {"agents": ["bo"], "max": 0}]"#);
    let quotas = json!([{"agents": ["ann", "bo"], "min": 1, "max": 2}, {"agents": ["bo"], "min": 0, "max": 0}]);
    assert_eq!(written.run("convert g.json").exits(0).json()["quotas"], quotas);
    for (rest, message) in [
        (r#""groups": 0"#, "at least 1 for `groups`"),
        (r#""capacities": 4"#, "a list of the rooms' seats"),
        (r#""capacities": [4, 1.5]"#, "at least 1 for `capacities`"),
        (r#""quotas": {"agents": []}"#, "a list of quotas"),
        (r#""quotas": [["ann"]]"#, "a quota like"),
        (r#""quotas": [{"agents": ["ann"]}]"#, "`min` or `max`"),
        (r#""quotas": [{"max": 1}]"#, "needs `agents`"),
        (r#""quotas": [{"agents": ["anne"], "max": 1}]"#, "unknown agent `anne`"),
        (r#""quotas": [{"agents": ["ann"], "maxi": 1}]"#, "unknown key `maxi`"),
        (r#""quotas": [{"agents": ["ann"], "min": -1}]"#, "at least 0 for `min`"),
        (r#""quotas": [{"agents": ["ann"], "min": 2, "max": 1}]"#, "swap them"),
    ] {
        game(rest).run("convert g.json").fails_with(message).notes("g.json:2");
    }
}

#[test]
fn an_optimum_of_zero_is_said_first_and_comes_with_useful_teams() {
    let scratch = with("g.csv", "Name,Friends\na,b\nb,a\nc,d\nd,\n");
    let run = scratch.run("solve g.csv -s 2 --picture p.svg").exits(0).prints("nash-support, and pleases 3 of 4");
    assert!(run.stdout.starts_with("The optimum is 0"), "{run:#?}");
    assert!(scratch.read("p.svg").contains("<title>Nash welfare 0, chosen under nash-support</title>"));
    let result = scratch.run("solve g.csv -s 2 --json").json();
    assert_eq!((&result["status"], &result["product"]), (&json!("optimal"), &json!("0")));
    assert_eq!(result["partition"], json!([["a", "b"], ["c", "d"]]));
    // `check` chooses nothing.
    let checked = scratch.run_with_input("check g.csv -", result.to_string()).exits(0);
    assert!(checked.stdout.starts_with("Coalition"), "{checked:#?}");
}

#[test]
fn a_pictures_title_names_its_objective() {
    let scratch = with("g.csv", "Name,Friends\na,b\nb,a\nc,d\nd,\n");
    for (objective, title) in [
        ("nash --ignore-friendless", "Nash welfare 1 over 3 of 4 agents"),
        ("nash-support", "Nash-support welfare 1 over 3 of 4 agents"),
        ("utilitarian", "Utilitarian welfare 3"),
        ("egalitarian", "Egalitarian welfare 0"),
    ] {
        for format in ["picture", "dot"] {
            scratch.run(&format!("solve g.csv --objective {objective} --{format} -")).exits(0).prints(title);
        }
    }
}

#[test]
fn report_json_and_table_show_who_was_let_down() {
    let scratch = with("g.csv", OUTSIDER);
    scratch.write("p.json", r#"[["w"], ["x", "y", "z"]]"#);
    let run = scratch.run("check g.csv p.json --csv t.csv --show-objections").exits(1);
    run.prints("w, x, z\n").prints("x objects to z, y objects to z\n");
    let table = "agent,group,utility,no_wish_met,broken_objections\nw,1,0,yes,\nx,2,-1,yes,z\ny,2,-1,,z\nz,2,0,yes,\n";
    assert_eq!(scratch.read("t.csv"), table);
    // The table is read back, also after a spreadsheet has saved it in its own way.
    for saved in [table.to_owned(), table.replace(',', ";")] {
        let result = scratch.run_with_input("check g.csv - --json", saved).exits(1).json();
        assert_eq!(result["no_wish_met"], json!(["w", "x", "z"]));
        assert_eq!(result["broken_objections"], json!([["x", "z"], ["y", "z"]]));
    }
}

#[test]
fn blanket_enmity_is_no_objection_and_blanket_liking_is_a_wish() {
    let scratch = with("p.json", r#"[["a", "b", "c"]]"#);
    for (values, no_wish, objections) in [
        (r#""default": -1, "valuations": [["a", "b", 2], ["b", "c", -4]]"#, json!([]), json!([["b", "c"]])),
        (r#""default": 1, "valuations": [["a", "b", -3]]"#, json!([]), json!([])),
        (r#""default": 2, "valuations": [["a", "b", -3]]"#, json!([]), json!([["a", "b"]])),
    ] {
        let game = format!(r#"{{"agents": ["a", "b", "c"], {values}}}"#);
        let result = scratch.run_with_input("check - p.json --json", game).json();
        assert_eq!((&result["no_wish_met"], &result["broken_objections"]), (&no_wish, &objections), "{values}");
    }
}

#[test]
fn where_rationality_alone_forbids_teams_the_advised_command_forms_them() {
    let scratch = with("our class.csv", OUTSIDER);
    for more in ["", "--shift 0.5", "--objection-value=-1/3 --objective nash-support"] {
        let run = scratch.run(&format!("solve --groups 2 {more} -- 'our class.csv'")).exits(1).prints("worse off");
        let mended = scratch.run(advised(&run).unwrap()).exits(0).prints("y objects to z\n");
        mended.prints("for each companion").prints("No wish met   z\n");
    }
    let run = scratch.run("solve 'our class.csv' --groups 2 --together w,x,y").exits(1).prints("whatever the values");
    assert_eq!(advised(&run), None);
}

#[test]
fn the_cause_of_infeasibility_is_the_oracles() {
    let (scratch, mut causes) = (Scratch::new(), [0, 0]);
    for case in (0..120).map(|seed| Case::in_teams(seed, 3..=6)).filter(|case| case.optimum().is_none()) {
        let (game, mut file) = (case.problem.game(), Vec::new());
        hedonash::write_game(game, &mut file).unwrap();
        let indifferent = crate::common::game_from(game.agent_count(), |_, _| 0.into());
        let indifferent = indifferent.with_constraints(game.constraints().clone()).unwrap();
        let can_be_met = Case::new(indifferent, case.problem.objective(), false).optimum().is_some();
        let run = scratch.write("g.json", file).run("solve g.json").exits(1);
        let run = run.prints(if can_be_met { "worse off than alone" } else { "whatever the values" });
        assert_eq!(advised(&run).map(|command| scratch.run(command).exits(0)).is_some(), can_be_met, "{run:#?}");
        causes[usize::from(can_be_met)] += 1;
    }
    assert!(causes.iter().all(|&count| count >= 5), "{causes:?}");
}

#[test]
fn a_formula_and_a_batch_remember_the_shift() {
    let scratch = with("g.csv", OUTSIDER);
    scratch.run("export g.csv --groups 2 --shift 2 -o f.cnf").exits(0);
    assert_eq!(scratch.run_with_input("decode g.csv f.cnf - --json", "UNSAT").exits(20).json()["shift"], "2");
    let line = scratch.run("batch g.csv --groups 2 --shift 2").exits(0).json();
    assert_eq!((&line["product"], &line["broken_objections"]), (&json!("18"), &json!([["y", "z"]])));
}
