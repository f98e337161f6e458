//! The bundled games have the optima that instances/optima.tsv states.

use std::fs;

use itertools::Itertools;

use crate::command::{Scratch, bundled};

fn rows() -> Vec<(String, String, String)> {
    let table = fs::read_to_string(bundled("instances/optima.tsv")).unwrap();
    table.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect_tuple().unwrap()).collect()
}

#[test]
fn every_engine_proves_the_stated_optima() {
    for (file, options, optimum) in rows() {
        let scratch = crate::with_instances(&[&file]);
        for engine in ["auto", "price", "sat"] {
            let run = scratch.run(&format!("solve {file} {options} --engine {engine} --json"));
            let result = run.json();
            if optimum == "infeasible" {
                assert_eq!(result["status"], "infeasible", "{run:#?}");
            } else {
                assert_eq!(
                    (&result["status"], &result["value"]),
                    (&"optimal".into(), &optimum.as_str().into()),
                    "{run:#?}"
                );
            }
        }
    }
}

#[test]
fn every_game_has_an_optimum_and_a_description() {
    let (rows, readme) = (rows(), fs::read_to_string(bundled("instances/README.md")).unwrap());
    for entry in fs::read_dir(bundled("instances")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name != "README.md" && name != "optima.tsv" {
            assert!(rows.iter().any(|(file, ..)| *file == name), "{name} has no optimum");
            assert!(readme.contains(&format!("`{name}`")), "{name} is not described");
        }
    }
}

#[test]
fn the_readme_shows_what_its_first_command_prints() {
    let readme = fs::read_to_string(bundled("README.md")).unwrap();
    let run = Scratch::new().run(&format!("solve '{}'", bundled("instances/example-1.json"))).exits(0);
    // Which engine finishes first may change.
    for line in run.stdout.lines().filter(|line| !line.starts_with("Result")) {
        assert!(readme.contains(line), "the README lacks `{line}`");
    }
}
