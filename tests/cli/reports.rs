//! What `solve` and `decide` say, and their exit codes.

use hedonash::{Objective, Quota};
use itertools::Itertools;
use serde_json::json;

use crate::command::Scratch;
use crate::common::{Case, rational};
use crate::with_instances;

#[test]
fn the_json_result_has_the_documented_keys() {
    let run = with_instances(&["example-1.json"]).run("solve example-1.json --json").exits(0);
    let result = run.json();
    let expected = json!({
        "status": "optimal", "objective": "nash", "product": "81", "value": "81", "agents": 6, "positive_agents": 6,
        "partition": [["a", "b", "d", "e"], ["c", "f"]],
        "utilities": {"a": "3", "b": "3", "c": "1", "d": "3", "e": "3", "f": "1"},
        "stable": {"ir": true, "ns": true, "is": true, "cns": true, "cis": true},
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&result[key], value, "{key}");
    }
    assert!((result["welfare"].as_f64().unwrap() - 81f64.powf(1.0 / 6.0)).abs() < 1e-12);
    assert_eq!(result["upper_bound"], result["welfare"]);
    let manual = std::fs::read_to_string(crate::bundled("docs/results.md")).unwrap();
    for key in result.as_object().unwrap().keys() {
        assert!(manual.contains(&format!("`{key}`")), "`{key}` is not documented");
    }
}

/// The problem as a bare game file, and its constraints and objective as flags.
fn as_file_and_flags(case: &Case) -> (String, String) {
    let (game, constraints) = (case.problem.game(), case.problem.game().constraints());
    let pairs = itertools::iproduct!(game.agents(), game.agents()).filter(|(from, to)| from != to);
    let valuations = pairs.map(|(a, b)| (game.name(a), game.name(b), game.value(a, b).to_string())).collect_vec();
    let mut file =
        json!({"agents": game.agents().map(|agent| game.name(agent)).collect_vec(), "valuations": valuations});
    let mut flags = vec![format!("--objective {}", case.problem.objective())];
    flags.extend(case.ignore_friendless.then(|| "--ignore-friendless".to_owned()));
    let bounds =
        [("-k", constraints.max_coalitions), ("-s", constraints.max_size), ("--min-size", constraints.min_size)];
    flags.extend(bounds.iter().filter_map(|(flag, bound)| bound.map(|bound| format!("{flag} {bound}"))));
    for (flag, pairs) in [("--together", &constraints.together), ("--apart", &constraints.apart)] {
        flags.extend(pairs.iter().map(|&(a, b)| format!("{flag} {},{}", game.name(a), game.name(b))));
    }
    flags.extend(constraints.groups.map(|groups| format!("--groups {groups}")));
    if !constraints.capacities.is_empty() {
        flags.push(format!("--capacities {}", constraints.capacities.iter().rev().join(",")));
    }
    // No flag states a quota or an attribute.
    let quota = |quota: &Quota| {
        let agents = quota.agents.iter().map(|&agent| game.name(agent)).collect_vec();
        json!({"agents": agents, "min": quota.min, "max": quota.max})
    };
    file["quotas"] = constraints.quotas.iter().map(quota).collect();
    let names = |set: &Vec<hedonash::Agent>| Vec::from_iter(set.iter().map(|&agent| game.name(agent)));
    file["alike"] = constraints.alike.iter().map(|sets| Vec::from_iter(sets.iter().map(names))).collect();
    (file.to_string(), flags.join(" "))
}

#[test]
fn every_flag_reaches_the_solver_as_the_oracle_understands_it() {
    let scratch = Scratch::new();
    for seed in 0..180 {
        let case = if seed < 120 { Case::random(seed, 5) } else { Case::in_teams(seed, 2..=5) };
        let (file, flags) = as_file_and_flags(&case);
        let run = scratch.run_with_input(&format!("solve - --json {flags}"), &file);
        let result = run.json();
        let Some((_, optimum)) = case.optimum() else {
            assert_eq!(result["status"], "infeasible", "{file} {run:#?}");
            run.exits(1);
            continue;
        };
        let exact = |value: &serde_json::Value| rational(&value.as_str().unwrap().parse().unwrap());
        assert_eq!(exact(&result["value"]), optimum, "{file} {run:#?}");
        let ignored = result["ignored_agents"].as_array().unwrap();
        let counted =
            result["utilities"].as_object().unwrap().iter().filter(|(name, _)| !ignored.contains(&json!(name)));
        let taken =
            counted.filter(|(_, utility)| *utility != "0" || case.problem.objective() != Objective::NashSupport);
        assert_eq!(exact(&result["product"]), taken.map(|(_, utility)| exact(utility)).product(), "{file} {run:#?}");
        run.exits(0);
    }
}

#[test]
fn flags_override_the_files_bounds_and_add_to_its_pairs() {
    let scratch = Scratch::new();
    scratch.write("g.json", r#"{"agents": ["a", "b", "c", "d"], "default": 1, "max_size": 1, "apart": [["a", "b"]]}"#);
    let result = scratch.run("solve g.json -s 3 --apart a,c --json").exits(0).json();
    assert_eq!(result["partition"], json!([["a", "d"], ["b", "c"]]));
}

#[test]
fn a_list_of_names_binds_every_pair_in_it() {
    let scratch = Scratch::new();
    scratch.write("g.json", r#"{"agents": ["Lee, Ann", "Bo", "Cy"], "default": 1}"#);
    let result = scratch.run(r#"solve g.json --apart '"Lee, Ann",Bo,Cy' --json"#).exits(0).json();
    assert_eq!(result["partition"], json!([["Lee, Ann"], ["Bo"], ["Cy"]]));
    scratch.run(r#"solve g.json --together '"Lee, Ann",Bo,Cy' -s 2"#).exits(1);
    let result = scratch.run("solve g.json --together 'bo, CY' -s 2 --json").exits(0).json();
    assert_eq!(result["partition"], json!([["Lee, Ann"], ["Bo", "Cy"]]));
}

#[test]
fn an_optimum_of_zero_says_why_and_what_to_try() {
    let scratch = with_instances(&["friendless.json"]);
    let run = scratch.run("solve friendless.json").exits(0).prints("the optimum is 0");
    let run = run.prints("--ignore-friendless").prints("--objective nash-support");
    assert!(run.stdout.lines().any(|line| line.starts_with("Why") && line.contains("ed")), "{run:#?}");
    let result = scratch.run("solve friendless.json --json").notes("--ignore-friendless").json();
    assert_eq!((&result["status"], &result["product"]), (&json!("optimal"), &json!("0")));

    let run = scratch.run("solve friendless.json --ignore-friendless").prints("ed (friendless)").prints("product 48");
    assert!(!run.stdout.contains("Try"));
    scratch.run("solve friendless.json --objective nash-support").prints("over the 5 of 6 agents");
}

#[test]
fn no_partition_is_another_answer_than_zero() {
    let scratch = with_instances(&["enemy-cycle-7.json"]);
    scratch.run("solve enemy-cycle-7.json -k 2").exits(1).prints("infeasible").prints("odd cycle");
    let result = scratch.run("solve enemy-cycle-7.json -k 3 -s 2 --json").exits(1).json();
    assert_eq!(result["status"], "infeasible");
    assert!(result["reason"].is_string() && result["partition"].is_null() && result["product"].is_null());
}

#[test]
fn the_stability_line_shows_remark_1() {
    with_instances(&["remark-1.json"]).run("solve remark-1.json").prints("IR yes, NS no, IS no, CNS yes, CIS yes");
}

#[test]
fn decide_answers_with_the_exit_codes_of_sat_solvers() {
    let scratch = with_instances(&["example-1.json", "enemy-cycle-5.json"]);
    let yes = scratch.run("decide example-1.json --threshold 81 --json").exits(10).json();
    assert_eq!((&yes["answer"], &yes["product"], &yes["threshold"]), (&json!("yes"), &json!("81"), &json!("81")));
    let no = scratch.run("decide example-1.json --threshold 81.001 --json").exits(20).json();
    assert!(no["answer"] == "no" && no["partition"].is_null());
    scratch.run("decide example-1.json").exits(10).prints("positive utility for everyone");
    scratch.run("decide enemy-cycle-5.json").exits(20);
    scratch.run("decide example-1.json --objective utilitarian --threshold 14").exits(10);
    scratch.run("decide example-1.json --objective utilitarian --threshold 15").exits(20);
}

#[test]
fn the_json_names_the_method_and_no_engine() {
    let scratch = Scratch::new();
    scratch.write("g.json", r#"{"agents": ["a", "b"], "default": 1}"#);
    for command in ["solve", "decide", "approx", "batch"] {
        let result =
            scratch.run(&format!("{command} g.json{}", if command == "batch" { "" } else { " --json" })).json();
        assert!(result["method"].is_string() && result.get("engine").is_none(), "{command}");
    }
}

#[test]
fn welfare_beyond_the_doubles_is_null_in_json_and_readable_in_the_report() {
    let scratch = Scratch::new();
    for value in ["1e400", "1e-400"] {
        scratch.write("g.json", format!(r#"{{"agents": ["a", "b"], "default": "{value}"}}"#));
        let result = scratch.run("solve g.json --json").exits(0).json();
        assert!(result["welfare"].is_null() && result["upper_bound"].is_null());
        assert_eq!(result["product"].as_str().unwrap().matches('0').count(), 800);
        scratch.run("solve g.json").prints(&format!("Nash welfare  {value} "));
    }
}

#[test]
fn bad_usage_names_the_mend() {
    let scratch = with_instances(&["teams.json"]);
    for (flags, message) in [
        ("-k 0", "at least 1"),
        ("-s -3", "at least 1"),
        ("-s 4,2", "--capacities 4,2"),
        ("--groups 0", "at least 1"),
        ("--capacities 4,0", "as in 10,8,8,4"),
        ("--capacities 4,,2", "as in 10,8,8,4"),
        ("--threads 0", "at least 1"),
        ("--time-limit -1", "number of seconds"),
        ("--time-limit nan", "number of seconds"),
        ("--objective nsah", "nash-support"),
        ("--together Ada", "two or more names"),
        ("--together Ada,Ada", "named twice"),
        ("--apart Ada,Hanna", "`Hana`"),
        ("--engine price --proof p", "--engine sat"),
        ("--sat-solver ''", "--sat-solver"),
    ] {
        scratch.run(&format!("solve teams.json {flags}")).fails_with(message);
    }
    scratch.run("solve .").fails_with("hedonash batch");
    scratch.run("solve missing.json").fails_with("missing.json");
    scratch.run("decide teams.json --threshold many").fails_with("not a number");
}

#[test]
fn a_search_continues_from_its_start() {
    let scratch = with_instances(&["teams.json"]);
    let best = scratch.run("solve teams.json --json --csv best.csv").exits(0);
    for start in ["best.csv", "-"] {
        let resumed =
            scratch.run_with_input(&format!("solve teams.json --start {start} --time-limit 0 --json"), &best.stdout);
        assert_eq!(resumed.exits(0).json()["product"], best.json()["product"]);
    }
    scratch.run("solve teams.json --start best.csv -s 3").exits(0).notes("warning: the start");
    scratch.run("solve teams.json --start best.csv --csv best.csv").fails_with("this is an input file");
    scratch.run("solve - --start -").fails_with("cannot both come from standard input");
    scratch.run_with_input("solve teams.json --start -", r#"[["Ada"]]"#).exits(0).notes("not in standard input");
}

#[test]
fn nash_support_bounds_the_number_of_positive_agents() {
    let (scratch, command) = (with_instances(&["friendless.json"]), "solve friendless.json --objective nash-support");
    let [best, stopped] = ["", "--time-limit 0"].map(|limit| scratch.run(&format!("{command} --json {limit}")).json());
    assert_eq!(best["positive_bound"], best["positive_agents"]);
    assert!(stopped["positive_bound"].as_u64().unwrap() >= best["positive_agents"].as_u64().unwrap());
    scratch.run(command).prints(&format!("no partition gives more than {} agents", best["positive_agents"]));
    assert_eq!(scratch.run("solve friendless.json --json").json().get("positive_bound"), Some(&().into()));
}
