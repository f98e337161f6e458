//! What `solve` writes is read back, whatever the names.

use serde_json::json;

use crate::command::Scratch;

#[test]
fn check_accepts_every_table_that_solve_writes() {
    let names = json!([
        "#1",
        "% x",
        "```",
        "a;=1+1",
        "a|b",
        "a",
        " a",
        "a ",
        "A",
        "a\rb",
        "a\nb",
        "a\r\nb",
        "\t",
        "\0",
        "7",
        "7.0",
        "=x",
        "'=x",
        "'x",
        "\"",
        "\u{feff}a",
        "agent",
        "sep=;",
        "e\u{301}",
        "é"
    ]);
    let names = names.as_array().unwrap();
    let pairs: Vec<_> = names.chunks_exact(2).map(|pair| json!([pair[0], pair[1], 1])).collect();
    let scratch = Scratch::new();
    scratch
        .write("g.json", json!({"agents": names, "default": -1, "symmetric": true, "valuations": pairs}).to_string());
    let solved = scratch.run("solve g.json --objective utilitarian --csv t.csv --json").exits(0).json();
    assert_eq!(scratch.run("check g.json t.csv --json").exits(0).json()["partition"], solved["partition"]);
    assert!(["\n\"#1\",", "\n\"a;=1+1\","].iter().all(|cell| scratch.read("t.csv").contains(cell)));
}

#[test]
fn a_tooltip_is_escaped_for_both_of_its_expansions() {
    let game = json!({"agents": ["a\\G", "b"], "valuations": [["a\\G", "b", 2]]}).to_string();
    Scratch::new().run_with_input("solve - --dot -", &game).exits(0).prints(r#"tooltip="a\\\\G"#);
}
