//! Help, completions and man pages.

use crate::command::{Scratch, bundled};

fn commands() -> Vec<String> {
    let help = Scratch::new().run("--help").exits(0).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter(|line| !line.starts_with("   ")).filter_map(|line| line.split_whitespace().next());
    let names: Vec<String> = names.filter(|&name| name != "help").map(str::to_owned).collect();
    assert!(names.contains(&"solve".to_owned()), "{help}");
    names
}

#[test]
fn every_command_has_examples_a_man_page_and_a_place_in_the_manual() {
    let (scratch, manual) = (Scratch::new(), std::fs::read_to_string(bundled("docs/commands.md")).unwrap());
    scratch.run("man --dir pages").exits(0);
    for command in commands() {
        scratch.run(&format!("{command} --help")).exits(0).prints("Example").prints(&format!("hedonash {command}"));
        assert_eq!(scratch.read(&format!("pages/hedonash-{command}.1")), scratch.run(&format!("man {command}")).stdout);
        assert!(manual.contains(&format!("| `{command}")), "docs/commands.md lacks `{command}`");
    }
    scratch.run("man solve").prints(r"\-\-time\-limit").prints(".SH EXAMPLES");
    scratch.run("man resolve").fails_with("no command `resolve`");
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Scratch::new().run(&format!("completions {shell}")).exits(0).prints("ignore-friendless");
    }
}

#[test]
fn the_overview_describes_the_commands_however_it_is_asked_for() {
    let (scratch, description) = (Scratch::new(), "Find an optimal partition");
    scratch.run("").fails_with(description);
    for arguments in ["-h", "--help", "help", "-v --help", "help solve"] {
        scratch.run(arguments).exits(0).prints(description);
    }
}
