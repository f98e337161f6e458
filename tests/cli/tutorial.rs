//! The commands of the tutorials print what they show.

use crate::command::{Scratch, bundled};

#[test]
fn the_tutorials_run_as_written() {
    ["docs/tutorial.md", "docs/research.md"].into_iter().for_each(run_as_written);
}

fn run_as_written(page: &str) {
    let (scratch, page) = (Scratch::new(), std::fs::read_to_string(bundled(page)).unwrap());
    let wedding = ["guests", "guests-later", "tables"].map(|name| format!("examples/wedding/{name}.csv"));
    for file in wedding.iter().map(String::as_str).chain(["instances/form.csv"]) {
        scratch.write(file, std::fs::read(bundled(file)).unwrap());
    }
    if let Some((_, rest)) = page.split_once("`path.csv`:\n\n```csv\n") {
        scratch.write("path.csv", rest.split("```").next().unwrap());
    }
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("$ hedonash ").skip(1)).collect();
    assert_eq!(steps.len(), page.matches("$ hedonash ").count());
    assert!(steps.len() >= 5);
    for step in steps {
        let (arguments, shown) = step.split_once('\n').unwrap();
        let codes = [("infeasible", 1), ("there is no game", 1), (" no, proved", 20)];
        let run =
            scratch.run(arguments).exits(codes.iter().find(|(words, _)| shown.contains(words)).map_or(0, |it| it.1));
        // Which method finishes first may change, and an ellipsis stands for what the page leaves out.
        let firm = shown.lines().map(|line| line.split(" proved by").next().unwrap()).flat_map(|line| line.split('…'));
        for text in firm {
            assert!(run.stdout.contains(text) || run.stderr.contains(text), "no `{text}`: {run:#?}");
        }
    }
}
