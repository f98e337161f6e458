use serde_json::json;

use crate::command::Scratch;

#[test]
fn every_family_gives_a_game_that_repeats_and_can_be_solved() {
    let scratch = Scratch::new();
    for family in ["uniform", "symmetric", "aeg", "afg", "planted", "survey", "two-sided"] {
        scratch.run(&format!("generate {family} 6 --seed 3 -s 4 -o game.json")).exits(0);
        let again = |seed| scratch.run(&format!("generate {family} 6 --seed {seed} -s 4")).stdout;
        assert!(again(3) == scratch.read("game.json") && again(3) != again(4), "{family}");
        assert_eq!(scratch.run("solve game.json --json").json()["status"], "optimal");
    }
}

/// The defaults are part of what a published command means.
#[test]
fn the_defaults_are_those_that_the_help_states() {
    let cases = [
        ("uniform", "--density 1 --min-value -10 --max-value 10"),
        ("aeg", "--density 0.5"),
        ("afg", "--neighbours 3"),
        ("planted", "--group-size 8 --noise 4"),
        ("survey", "--wishes 6 --objections 2"),
        ("two-sided", "--firms 6"),
    ];
    let generate = |arguments: String| Scratch::new().run(&arguments).exits(0).stdout;
    for (family, defaults) in cases {
        assert_eq!(
            generate(format!("generate {family} 30")),
            generate(format!("generate {family} 30 --seed 0 {defaults}"))
        );
    }
}

#[test]
fn bounds_and_ties_reach_the_file() {
    let game = Scratch::new().run("generate afg 10 --degree 3 -k 2 -s 7").json();
    assert_eq!([&game["class"], &game["max_coalitions"], &game["max_size"]], [&json!("afg"), &json!(2), &json!(7)]);
    assert_eq!(game["friends"].as_array().unwrap().len(), 15);
}

#[test]
fn a_senseless_request_is_refused() {
    let cases = [
        ("survey 9 --density 0.5", "--density is for another family"),
        ("uniform 9 --neighbours 2", "--neighbours is for another family"),
        ("aeg 9 --density 1.5", "from 0 to 1"),
        ("aeg 9 --density 0.5 --degree 2", "cannot be used with"),
        ("uniform 100000", "fewer agents or fewer ties"),
        ("uniform 0", "at least 1"),
    ];
    for (arguments, message) in cases {
        Scratch::new().run(&format!("generate {arguments}")).fails_with(message);
    }
}
