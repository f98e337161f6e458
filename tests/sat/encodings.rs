//! The formulas in `encodings/` are what `export` writes today. `UPDATE_ENCODINGS=1 cargo test` rewrites them.

use crate::command::{Scratch, bundled};

const EXAMPLES: [(&str, &str, &str); 11] = [
    ("assignment.cnf", "friends.json", "-k 3"),
    ("teams.cnf", "teams.json", ""),
    ("utilities.cnf", "values.json", ""),
    ("coalitions.cnf", "values.json", "--layout coalitions"),
    ("threshold.cnf", "values.json", "--layout assignment --threshold 4"),
    ("priced.cnf", "values.json", "--layout priced --threshold 4"),
    ("profiles.cnf", "friends.json", "--threshold 8"),
    ("fractional.cnf", "values.json", "--utility fractional --layout assignment --threshold 1/4"),
    ("stability.cnf", "values.json", "--stable is"),
    ("objectives.wcnf", "values.json", "--to wcnf"),
    ("objectives.lp", "values.json", "--to lp"),
];

#[test]
fn the_examples_are_current() {
    for (formula, game, options) in EXAMPLES {
        let [path, game] = [formula, game].map(|name| bundled(&format!("encodings/examples/{name}")));
        let written = Scratch::new().run(&format!("export '{game}' {options}")).exits(0).stdout;
        if std::env::var_os("UPDATE_ENCODINGS").is_some() {
            std::fs::write(&path, &written).unwrap();
        }
        assert_eq!(std::fs::read_to_string(&path).unwrap(), written, "{formula}");
    }
}
