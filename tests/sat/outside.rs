//! `--sat-solver COMMAND`, with shell scripts in the solver's place.

use crate::command::{Run, Scratch, bundled};
use crate::formula::{solve_cnf, spelt};

/// Asks whether Example 1 reaches 81. The script finds a true model in the file `model`.
fn decide(script: &str, words: &str, options: &str) -> (Scratch, Run) {
    let scratch = Scratch::new();
    let ask = |solver: &str| {
        let game = shlex::try_quote(&bundled("instances/example-1.json")).unwrap().into_owned();
        scratch.run(&format!("decide {game} --threshold 81 --engine sat --json --sat-solver \"{solver}\" {options}"))
    };
    scratch.write("copy.sh", "cp \"$1\" seen.cnf; echo s UNKNOWN").write("my solver.sh", script);
    if script.contains("model") {
        ask("sh copy.sh").exits(0);
        scratch.write("model", spelt(&solve_cnf(&scratch.read("seen.cnf")).unwrap()));
    }
    let run = ask(&format!("sh 'my solver.sh' {words}"));
    (scratch, run)
}

#[test]
fn each_way_of_answering_is_understood() {
    let scripts = [
        ("echo s SATISFIABLE; echo v $(cat model) 0; exit 10", "", 10),
        ("echo v $(cat model) 0; echo c done", "", 10),
        ("echo SATISFIABLE; [ -z \"$2\" ] || { echo SAT; echo $(cat model) 0; } > \"$2\"; exit 10", "", 10),
        ("test -s \"${2#--in=}\" && { echo SAT; echo $(cat model) 0; } > \"$1\"", "{result} --in={formula}", 10),
        ("exit 20", "", 20),
        ("echo s UNSATISFIABLE", "", 20),
        ("echo s UNKNOWN", "", 0),
        // No shell expands the arguments.
        ("test \"$1$2\" = '$HOME;*' && exit 20", "'$HOME' ;*", 20),
    ];
    for (script, words, code) in scripts {
        decide(script, words, "").1.exits(code);
    }
}

#[test]
fn a_broken_solver_is_an_error_and_never_an_answer() {
    let scripts = [
        ("echo s UNSATISFIABLE; kill -SEGV $$", "failed"),
        ("echo out of memory >&2; exit 1", "out of memory"),
        ("echo hello", "gave no answer"),
        ("echo s UNSATISFIABLE; exit 10", "contradicts"),
        ("echo s SATISFIABLE; exit 10", "no model"),
        ("echo s SATISFIABLE; echo v -1 0; exit 10", "does not satisfy"),
        ("echo s SATISFIABLE; echo v 1 0; exit 10", "cut short"),
        ("exec cat /dev/zero", "wrote more than"),
        ("exec cat /dev/zero >&2", "wrote more than"),
    ];
    for (script, message) in scripts {
        decide(script, "", "").1.fails_with(message);
    }
    let game = bundled("instances/example-1.json");
    Scratch::new()
        .run(&format!("decide '{game}' --threshold 82 --engine sat --sat-solver ./absent"))
        .fails_with("cannot run `./absent`");
}

#[cfg(target_os = "linux")]
#[test]
fn no_process_outlives_the_call() {
    // The workers ignore SIGTERM, and one leaves the process group, as a launcher's workers do.
    let start = "trap '' TERM; sleep 1000 & echo $! >> pids; setsid sleep 1000 & echo $! $$ >> pids";
    for (script, options, code) in
        [(format!("{start}; wait"), "--time-limit 1", 0), ("sleep 1000 & echo $! > pids; exit 20".into(), "", 20)]
    {
        let (scratch, run) = decide(&script, "", options);
        run.exits(code);
        // On a very busy machine the limit may come before the script starts.
        for pid in std::fs::read_to_string(scratch.path("pids")).unwrap_or_default().split_whitespace() {
            let state = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap_or_default();
            assert!(state.is_empty() || state.contains(") Z "), "{state}");
        }
    }
}
