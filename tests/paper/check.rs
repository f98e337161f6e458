use serde_json::json;

use crate::{REMARK_1, folder, game_file};

#[test]
fn a_failed_notion_comes_with_its_move() {
    let scratch = folder(&game_file("aeg", REMARK_1), "ac bd");
    let text = "b joins the coalition of a, from utility 1 to 2 (breaks NS, IS)";
    scratch.run("check game.json partition.json").exits(0).prints(text);
    let found = scratch.run("check game.json partition.json --json").json();
    assert_eq!(
        found["deviations"]["is"],
        json!({ "agent": "b", "joins": "a", "utility_before": "1", "utility_after": "2" })
    );
    assert_eq!(found["deviations"]["cns"], json!(null));
    assert_eq!(found["stable_non_abandoning"], json!({ "ns": true, "is": true, "cns": true, "cis": true }));
    assert_eq!([&found["product"], &found["utilitarian"], &found["egalitarian"]], ["1", "4", "1"]);
}

#[test]
fn a_move_that_breaks_a_constraint_does_not_count() {
    let scratch = folder(&game_file("aeg", REMARK_1), "ac bd");
    for flag in ["-s 2", "--min-size 2", "--together b,d", "--apart a,b"] {
        assert_eq!(
            scratch.run(&format!("check game.json partition.json --json {flag}")).exits(0).json()["stable"]["ns"],
            true
        );
    }
}

#[test]
fn a_negative_utility_is_exit_code_1_and_has_no_nash_welfare() {
    let scratch = folder(&game_file("aeg", REMARK_1), "abcd");
    scratch.run("check game.json partition.json").exits(1).prints("a has utility -2");
    let found = scratch.run("check game.json partition.json --json").json();
    assert_eq!(found["below_zero"], json!({ "agent": "a", "utility": "-2" }));
    assert_eq!([&found["welfare"], &found["valid"], &found["egalitarian"]], [&json!(null), &json!(true), &json!("-7")]);
    assert_eq!(found["deviations"]["ns"]["joins"], json!(null));
    // With one coalition at most, no one can leave.
    assert_eq!(scratch.run("check game.json partition.json --json -k 1").exits(1).json()["stable"]["ns"], true);
}

#[test]
fn each_broken_constraint_is_named() {
    let scratch = folder(&game_file("aeg", REMARK_1), "abc d");
    let cases = [
        ("-k 1", "there are 2 coalitions, and the most is 1"),
        ("-s 2", "the coalition of a, b, c has 3 members, and the most is 2"),
        ("--min-size 2", "the coalition of d has 1 member, and the least is 2"),
        ("--together b,d", "b and d must be together"),
        ("--apart a,c", "a and c must be apart"),
    ];
    for (flag, text) in cases {
        scratch.run(&format!("check game.json partition.json {flag}")).exits(1).prints(text);
        assert_eq!(
            scratch.run(&format!("check game.json partition.json --json {flag}")).json()["violations"],
            json!([text])
        );
    }
}

#[test]
fn a_result_and_its_table_can_be_checked() {
    let scratch = folder(&game_file("aeg", REMARK_1), "");
    let result = scratch.run("solve game.json --json --csv teams.csv").stdout;
    assert_eq!(scratch.run_with_input("check game.json - --json", result).exits(0).json()["product"], "1");
    assert_eq!(scratch.run("check game.json teams.csv --json").exits(0).json()["product"], "1");
}

#[test]
fn bad_input_is_exit_code_2() {
    let scratch = folder(&game_file("aeg", REMARK_1), "ac b");
    scratch.run("check game.json partition.json").fails_with("partition.json");
    scratch.run("check - -").fails_with("cannot both come from standard input");
    scratch.run("check game.json partition.json --csv partition.json").fails_with("this is an input file");
}
