//! `gadget validate --command`, with reductions written in the shell.

use serde_json::{Value as Json, json};

use crate::command::{BINARY, Run, Scratch};
use crate::sources;

const YES: &str = r#"echo '{"agents": ["a", "b"], "default": 1}'"#;
const NO: &str = r#"echo '{"agents": ["a", "b"], "default": 1, "threshold": 2}'"#;

fn validate(scratch: &Scratch, arguments: &str, script: &str) -> Run {
    scratch.write("mine.sh", format!("read -r source\n{script}\n"));
    scratch.run(&format!("gadget validate {arguments} --command 'sh mine.sh'"))
}

#[test]
fn a_right_reduction_agrees_within_its_own_premise() {
    // One colour suffices exactly if there is no edge.
    let script =
        format!(r#"case $source in *'"4"'*) echo '{{"outside": "too big"}}';; *'"edges":[]'*) {YES};; *) {NO};; esac"#);
    let report = validate(&sources(), "colouring -k 1 --up-to 4 --json", &script).exits(0).json();
    assert_eq!(["yes", "no", "outside"].map(|key| report[key].as_u64().unwrap()), [3, 4, 11]);
    assert_eq!(report["examples"]["outside"][0]["reason"], "too big");
}

#[test]
fn a_wrong_reduction_is_caught_on_the_smallest_graph() {
    let scratch = sources();
    validate(&scratch, "colouring -k 2 --up-to 6", YES).exits(1).prints("--command 'sh mine.sh'");
    assert_eq!(scratch.read("counterexample/source.col"), "p edge 3 3\ne 1 2\ne 1 3\ne 2 3\n");
    let input: Json = serde_json::from_str(&scratch.read("counterexample/input.json")).unwrap();
    let edges = json!([["1", "2"], ["1", "3"], ["2", "3"]]);
    assert_eq!(
        input,
        json!({"version": 1, "problem": "colouring", "k": 2, "vertices": ["1", "2", "3"], "edges": edges})
    );
}

#[test]
fn a_random_counterexample_is_shrunk_to_an_odd_cycle() {
    let report = validate(&sources(), "colouring -k 2 --random 5 --size 30 --json", YES).exits(1).json();
    let found = &report["counterexample"];
    let [vertices, edges] = ["vertices", "edges"].map(|key| found["source"][key].as_array().unwrap().len());
    assert!(vertices == edges && vertices % 2 == 1, "{found}");
    assert!(found["origin"].as_str().unwrap().starts_with("shrunk from random source"));
}

#[test]
fn a_market_is_asked_at_its_optimum_and_just_above() {
    let scratch = sources();
    for (script, threshold) in [(NO, "12"), (YES, "25/2")] {
        let report = validate(&scratch, "two-sided market.json --no-shrink -o found --json", script).exits(1).json();
        assert_eq!(report["counterexample"]["source"]["threshold"], threshold);
        validate(&scratch, "two-sided found/source.json", script).exits(1);
    }
    let report = validate(&scratch, "two-sided market.json --json", NO).exits(1).json();
    assert_eq!(report["counterexample"]["source"]["valuations"].as_array().unwrap().len(), 2);
}

#[test]
fn a_built_game_is_a_commands_output() {
    let script = format!("{} gadget build triangles two.g6", shlex::try_quote(BINARY).unwrap());
    validate(&sources(), "triangles two.g6", &script).exits(0).prints("1 yes");
}

#[test]
fn a_command_that_fails_is_an_error_and_one_that_hangs_leaves_it_undecided() {
    let scratch = sources();
    let cases = [
        ("echo oops >&2; exit 7", "oops"),
        ("true", "printed nothing"),
        (r#"echo '["outside"]'"#, "the command's output:1"),
        (r#"echo '{"agents": ["a"], "treshold": 1}'"#, "treshold"),
    ];
    for (script, complaint) in cases {
        validate(&scratch, "triangles --up-to 3", script).fails_with(complaint).notes(r#""vertices":["1"]"#);
    }
    scratch.run("gadget validate triangles --up-to 3 --command ./missing").fails_with("cannot run");
    validate(&scratch, "triangles c5.g6 --time-limit 0.1", "exec sleep 600").exits(3).prints("did not finish");
}
