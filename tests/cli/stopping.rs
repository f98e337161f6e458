//! Time limits, signals, closed pipes and terminals.

use std::io::{BufRead, BufReader, Read};
use std::process::Child;

use crate::command::{Run, Scratch};
use crate::{uniform_game, with_instances};

pub fn signal(child: &Child, signal: i32) {
    // SAFETY: the child has not been waited for, so its id is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

/// Reads the log of a child that runs with `-v` up to this text.
pub fn await_log(child: &mut Child, text: &str) {
    let mut log = BufReader::new(child.stderr.as_mut().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains(text)));
}

fn assert_stopped_with_a_bound(run: Run) {
    let result = run.exits(0).json();
    assert_eq!(result["status"], "feasible");
    assert_eq!(result["utilities"].as_object().unwrap().len(), 150);
    assert!(result["upper_bound"].as_f64().unwrap() > result["welfare"].as_f64().unwrap());
}

#[test]
fn a_time_limit_leaves_a_partition_and_a_bound_under_every_back_end() {
    let scratch = Scratch::new();
    scratch.write("g.json", uniform_game(150));
    for engine in ["auto", "price", "sat", "sat --sat-solver varisat"] {
        assert_stopped_with_a_bound(scratch.run(&format!("solve g.json --json --time-limit 0.2 --engine {engine}")));
    }
    let run = scratch.run("solve g.json --time-limit 0.6").prints("not proved optimal").prints("(gap ");
    assert!(!run.stderr.contains(['\r', '\x1b']), "progress reached a pipe: {run:#?}");
}

#[test]
fn a_gap_ends_a_search_that_has_no_time_limit() {
    let scratch = Scratch::new();
    scratch.write("g.json", uniform_game(150));
    for command in ["solve g.json --json --gap 95%", "batch g.json --gap 95"] {
        let result = scratch.run(command).exits(0).json();
        assert_eq!(result["status"], "feasible");
        assert!(result["welfare"].as_f64().unwrap() >= 0.05 * result["upper_bound"].as_f64().unwrap());
    }
    scratch.run("solve g.json --gap 101").fails_with("write a percentage from 0 to 100");
}

#[test]
fn a_signal_leaves_a_partition_and_a_bound() {
    let scratch = Scratch::new();
    scratch.write("g.json", uniform_game(150));
    for sent in [libc::SIGINT, libc::SIGTERM] {
        let mut child = scratch.command("solve g.json --json -v").spawn().unwrap();
        await_log(&mut child, "Ctrl-C");
        signal(&child, sent);
        assert_stopped_with_a_bound(Run::new("solve", child.wait_with_output().unwrap()));
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_answer() {
    let scratch = with_instances(&["example-1.json"]);
    for (arguments, code) in [
        ("solve example-1.json", 0),
        ("solve example-1.json --csv -", 0),
        ("decide example-1.json --json", 10),
        ("batch example-1.json", 0),
        ("completions bash", 0),
        ("man", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::new(arguments, scratch.command(arguments).stdout(writer).output().unwrap()).exits(code);
        assert!(!run.stderr.contains("error"), "{run:#?}");
    }
}

#[test]
fn a_closed_pipe_that_is_named_as_a_file_is_an_error() {
    let scratch = with_instances(&["example-1.json"]);
    for option in ["--certificate", "--csv"] {
        let arguments = format!("solve example-1.json {option} /dev/fd/1");
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::new(&arguments, scratch.command(&arguments).stdout(writer).output().unwrap()).exits(2);
        assert!(run.stderr.contains("error: /dev/fd/1"), "{run:#?}");
    }
}

#[test]
fn a_terminal_shows_progress() {
    use std::os::fd::FromRawFd;
    use std::ptr::null_mut;
    let (mut master, mut slave) = (0, 0);
    // SAFETY: `openpty` fills in two new descriptors, and each gets one owner.
    let [screen, terminal] = unsafe {
        assert_eq!(libc::openpty(&mut master, &mut slave, null_mut(), null_mut(), null_mut()), 0);
        [master, slave].map(|descriptor| std::fs::File::from_raw_fd(descriptor))
    };
    let scratch = Scratch::new();
    scratch.write("g.json", uniform_game(150));
    // The limit only keeps a fault from hanging the test.
    let mut command = scratch.command("solve g.json --json --time-limit 60");
    let child = command.env("TERM", "xterm").stderr(terminal).spawn().unwrap();
    drop(command);
    let (mut shown, mut bytes) = (String::new(), BufReader::new(screen).bytes());
    while !shown.ends_with('%') {
        shown.push(bytes.next().and_then(Result::ok).unwrap_or_else(|| panic!("no gap in {shown:?}")).into());
    }
    assert!([" s  best ", "  bound ", "  gap "].iter().all(|part| shown.contains(part)), "{shown:?}");
    signal(&child, libc::SIGINT);
    assert_stopped_with_a_bound(Run::new("solve", child.wait_with_output().unwrap()));
}
