//! The hidden option `--set`, which sets a parameter of the solver.

use crate::command::Scratch;
use crate::uniform_game;

fn with_game() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("g.json", uniform_game(12));
    scratch
}

#[test]
fn a_setting_changes_the_way_to_the_optimum_and_not_the_optimum() {
    let scratch = with_game();
    let solve = |settings| scratch.run(&format!("solve g.json --json --threads 1{settings}")).exits(0).json();
    let (usual, changed) = (solve(""), solve(" --set subsets_first_work=1000 --set subsets_share=1000"));
    assert_eq!([&usual["method"], &changed["method"]], ["price", "subsets"]);
    assert_eq!([&usual["status"], &changed["status"]], ["optimal"; 2]);
    assert_eq!(usual["welfare"], changed["welfare"]);
}

#[test]
fn an_unknown_name_or_a_value_out_of_range_is_refused() {
    let scratch = with_game();
    scratch.run("solve g.json --set haste=1").fails_with("no parameter `haste`");
    scratch.run("solve g.json --set subsets_growth=1").fails_with("write one from 2 to 16");
    scratch.run("solve g.json --set subsets=maybe").fails_with("no value for the parameter subsets");
    scratch.run("solve g.json --set list").fails_with("subsets_growth");
}

#[test]
fn the_help_does_not_mention_it() {
    for command in ["solve", "decide"] {
        let run = Scratch::new().run(&format!("{command} --help")).exits(0).prints("--threads");
        assert!(!run.stdout.contains("--set"), "{run:#?}");
    }
}
