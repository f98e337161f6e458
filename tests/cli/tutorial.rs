//! The commands of docs/tutorial.md print what it shows.

use crate::command::{Scratch, bundled};

#[test]
fn the_tutorial_runs_as_written() {
    let (scratch, page) = (Scratch::new(), std::fs::read_to_string(bundled("docs/tutorial.md")).unwrap());
    scratch.write("instances/form.csv", std::fs::read(bundled("instances/form.csv")).unwrap());
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("$ hedonash ").skip(1)).collect();
    assert_eq!(steps.len(), page.matches("$ hedonash ").count());
    assert!(steps.len() >= 5);
    for step in steps {
        let (arguments, shown) = step.split_once('\n').unwrap();
        let run = scratch.run(arguments).exits(i32::from(shown.contains("infeasible")));
        // Which method finishes first may change, and an ellipsis stands for what the page leaves out.
        let firm = shown.lines().map(|line| line.split(" proved by").next().unwrap()).flat_map(|line| line.split('…'));
        for text in firm {
            assert!(run.stdout.contains(text) || run.stderr.contains(text), "no `{text}`: {run:#?}");
        }
    }
}
