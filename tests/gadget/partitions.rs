//! The `partitions` command.

use serde_json::json;

use crate::command::Scratch;
use crate::sources;

/// A square of friends, with two perfect matchings, and a pair apart.
const SQUARE: &str = r#"{"agents": ["a", "b", "c", "d", "e", "f"], "class": "aeg", "symmetric": true,
  "friends": [["a", "b"], ["b", "c"], ["c", "d"], ["d", "a"], ["e", "f"], ["a", "e"]]}"#;

fn square() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("game.json", SQUARE);
    scratch
}

#[test]
fn the_optimal_partitions_are_listed_with_their_pairs() {
    let run = square().run("partitions game.json").exits(0);
    let run = run.prints("{a, b} {c, d} {e, f}\n").prints("{a, d} {b, c} {e, f}\n");
    run.prints("2 optimal partitions, with product 1")
        .prints("Together in all:  {e, f}\n")
        .prints("  a with c, e, f\n");
}

#[test]
fn every_engine_and_limit_gives_the_same_pairs() {
    let scratch = square();
    let all = scratch.run("partitions game.json --json").exits(0).json();
    assert_eq!((&all["always_together"], &all["count"]), (&json!([["e", "f"]]), &json!(2)));
    assert_eq!(all["never_together"].as_array().unwrap().len(), 10);
    for (options, listed, complete) in [("--limit 1", 1, false), ("--limit 2", 2, true), ("--engine price", 2, true)] {
        let some = scratch.run(&format!("partitions game.json --json {options}")).exits(0).json();
        assert_eq!((some["partitions"].as_array().unwrap().len(), &some["complete"]), (listed, &json!(complete)));
        assert_eq!(
            (&some["always_together"], &some["never_together"]),
            (&all["always_together"], &all["never_together"])
        );
    }
}

#[test]
fn a_colouring_gadget_has_a_positive_partition_for_each_colouring() {
    let scratch = sources();
    scratch.run("gadget build colouring c5.g6 -k 3 -o game.json").exits(0);
    // The chromatic polynomial of the 5-cycle is (k − 1)^5 − (k − 1).
    assert_eq!(scratch.run("partitions game.json --positive --count").exits(0).stdout, "30 positive partitions\n");
    scratch.run("partitions game.json --positive --count --limit 7").exits(0).prints("more than 7");
    let pairs = scratch.run("partitions game.json --positive --pairs --json").exits(0).json();
    assert_eq!(pairs["never_together"].as_array().unwrap().len(), 5 + 3);
}

#[test]
fn none_and_stopped_are_told_apart() {
    let scratch = square();
    let none = scratch.run("partitions game.json --threshold 2 --json").exits(1).json();
    assert_eq!(
        (&none["partitions"], &none["complete"], &none["never_together"]),
        (&json!([]), &json!(true), &json!(null))
    );
    scratch.run("partitions game.json -k 1").exits(1).prints("0 optimal partitions");
    let stopped = scratch.run("partitions game.json --positive --time-limit 0 --json").exits(3).json();
    assert_eq!((&stopped["complete"], &stopped["always_together"]), (&json!(false), &json!(null)));
}
