//! Exported files, solved by code that knows only their syntax, decoded, and compared with brute force.

use hedonash::{Agent, Objective, Partition};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::command::{Scratch, bundled};
use crate::common::{Case, OracleScore, game_from, oracle_form, rational};
use crate::formula::{competition_output, game_file, solve_cnf, solve_linear, solve_wcnf};

/// So many games under bounds and pairs, and half as many again under groups, rooms or quotas. Some are fractional.
fn cases(count: u64) -> impl Iterator<Item = (u64, Case)> {
    let in_teams = (1000..1000 + count / 2).map(|seed| (seed, Case::in_teams(seed, 3..=5)));
    let cases = (0..count).map(|seed| (seed, Case::random(seed, 5))).chain(in_teams);
    cases.map(|(seed, case)| (seed, if seed % 5 < 2 { case.fractional(seed / 10) } else { case }))
}

fn export(scratch: &Scratch, case: &Case, seed: u64, more: &str) -> String {
    let friendless = if case.ignore_friendless { "--ignore-friendless" } else { "" };
    let (objective, layout) = (case.problem.objective(), ["assignment", "coalitions", "priced"][seed as usize % 3]);
    scratch.write("game.json", game_file(case.problem.game()));
    scratch
        .run(&format!("export game.json --objective {objective} {friendless} --layout {layout} {more} -o formula"))
        .exits(0)
        .notes(&format!("layout {layout}"));
    scratch.run("verify game.json formula --as-recorded").exits(0);
    scratch.read("formula")
}

/// The score of the decoded partition; `None` for "no".
fn decode(scratch: &Scratch, case: &Case, answer: &str) -> Option<OracleScore> {
    let run = scratch.run_with_input("decode game.json formula - --json", answer);
    if run.code == Some(20) {
        return None;
    }
    let coalitions: Vec<Vec<String>> = serde_json::from_value(run.exits(10).json()["partition"].take()).unwrap();
    let agent = |name: &String| Agent::new(name[1..].parse().unwrap());
    let coalitions: Vec<Vec<Agent>> = coalitions.iter().map(|names| names.iter().map(agent).collect()).collect();
    let partition = Partition::new(case.problem.game().agent_count(), &coalitions).unwrap();
    Some(oracle_form(&case.problem.score(&partition).unwrap()))
}

#[test]
fn a_threshold_formula_is_satisfiable_at_the_optimum_and_not_above() {
    let scratch = Scratch::new();
    for (seed, case) in cases(60) {
        let Some(best) = case.optimum().filter(|_| case.problem.objective() != Objective::NashSupport) else {
            continue;
        };
        let above = &best.1 + rational(&"1e-150".parse().unwrap());
        for (threshold, expected) in [(best.1.clone(), Some(best)), (above, None)] {
            let model = solve_cnf(&export(&scratch, &case, seed, &format!("--threshold {threshold}")));
            assert_eq!(decode(&scratch, &case, &competition_output(model.as_deref())), expected, "seed {seed}");
        }
    }
}

#[test]
fn a_formula_under_stability_reaches_the_best_stable_partition_and_no_more() {
    let scratch = Scratch::new();
    for (seed, case) in cases(40).filter(|(_, case)| case.problem.objective() != Objective::NashSupport) {
        let notion = ["ns", "is", "ns", "cns", "cis"][seed as usize / 2 % 5];
        let best = case.stable(notion.parse().unwrap()).into_iter().next().map(|(_, score)| score);
        let least = best.as_ref().map(|(_, value)| value.clone()).unwrap_or_default();
        for (threshold, expected) in [(&least + rational(&"1e-150".parse().unwrap()), None), (least, best)] {
            let model =
                solve_cnf(&export(&scratch, &case, seed, &format!("--stable {notion} --threshold {threshold}")));
            assert_eq!(decode(&scratch, &case, &competition_output(model.as_deref())), expected, "seed {seed}");
        }
    }
}

/// The figure that follows `before` in the header.
fn figure(formula: &str, before: &str) -> Option<f64> {
    let word = formula.split_once(before)?.1.split_whitespace().next()?.trim_end_matches([',', '.']);
    word.parse().ok().or_else(|| word.parse::<BigRational>().ok()?.to_f64())
}

/// Checks the decoded optimum, and the header's statements on cost and error, allowing the solver this tolerance.
fn check_optimum(case: &Case, formula: &str, found: Option<(OracleScore, f64)>, tolerance: f64, seed: u64) {
    let objective = case.problem.objective();
    let expected = case.optimum().filter(|(_, value)| objective != Objective::Nash || value.is_positive());
    assert_eq!(found.as_ref().map(|(score, _)| score.0), expected.as_ref().map(|score| score.0), "seed {seed}");
    let Some((((agents, value), cost), (_, best))) = found.zip(expected) else { return };
    let [value, best] = [value, best].map(|value| value.to_f64().unwrap());
    let error = figure(formula, "is at most ").or(figure(formula, "give or take ")).unwrap_or(0.0);
    let (value, best, stated) = if objective == Objective::Nash || objective == Objective::NashSupport {
        let line = formula.lines().find(|line| line.contains("ln(product) = ")).unwrap();
        let per_cost = figure(line, "cost / 10^").map(|digits| 10f64.powf(-digits));
        let cost = cost * per_cost.or_else(|| figure(line, " - ")).unwrap();
        let per_agent = figure(formula, " - a * ").unwrap_or(0.0);
        (value.ln(), best.ln(), figure(formula, "ln(product) = ").unwrap() - agents as f64 * per_agent - cost)
    } else {
        let line = formula.lines().find(|line| line.contains("* cost")).unwrap();
        (value, best, figure(line, " = ").unwrap() - figure(line, " - ").unwrap() * cost)
    };
    let noise = tolerance * (1.0 + best.abs() + figure(formula, " = ").unwrap_or(0.0).abs());
    assert!(best - value <= 2.0 * error + noise, "seed {seed}: {value} against {best}");
    assert!((stated - value).abs() <= error + noise, "seed {seed}: {stated} against {value}");
}

#[test]
fn the_cheapest_model_of_a_wcnf_is_optimal_within_the_stated_error() {
    let scratch = Scratch::new();
    for (seed, case) in cases(150) {
        if case.problem.objective() == Objective::Egalitarian && !has_small_values(&case) {
            // The test's MaxSAT search would count through the binary digits of the least utility.
            continue;
        }
        let formula = export(&scratch, &case, seed, "--to wcnf");
        let (model, cost) = solve_wcnf(&formula).unzip();
        let found = decode(&scratch, &case, &competition_output(model.as_deref()));
        check_optimum(&case, &formula, found.zip(cost), 1e-13, seed);
    }
}

fn has_small_values(case: &Case) -> bool {
    let game = case.problem.game();
    game.agents().all(|a| game.agents().all(|b| game.value(a, b).to_string().len() <= 4))
}

#[test]
fn opb_and_lp_files_reach_the_optimum() {
    let scratch = Scratch::new();
    for (seed, case) in cases(160).filter(|(_, case)| has_small_values(case)) {
        let formula = export(&scratch, &case, seed, ["--to opb", "--to lp"][seed as usize / 2 % 2]);
        let (solution, cost) = solve_linear(&formula).unzip();
        let found = decode(&scratch, &case, solution.as_deref().unwrap_or("Infeasible"));
        check_optimum(&case, &formula, found.zip(cost), 1e-6, seed);
    }
}

#[test]
fn names_stay_inside_their_comments() {
    let scratch = Scratch::new();
    let names = r#"["a\n1 0\n-1 0", "b\r\u2028\u0085 c hedonash end", "\"\\ é😀"]"#;
    scratch.write("game.json", format!(r#"{{"agents": {names}, "default": 1}}"#));
    for format in ["cnf", "wcnf", "opb", "lp"] {
        let text = scratch.run(&format!("export game.json --to {format}")).exits(0).stdout;
        assert!(text.bytes().all(|byte| byte == b'\n' || (b' '..=b'~').contains(&byte)));
        let read_back = text.lines().filter_map(|line| line[1..].strip_prefix(" hedonash agent "));
        let read_back: Vec<String> = read_back.map(|rest| serde_json::from_str(&rest[2..]).unwrap()).collect();
        assert_eq!(read_back, serde_json::from_str::<Vec<String>>(names).unwrap());
    }
}

#[test]
fn a_formula_above_the_limit_is_refused_with_its_size_and_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write("game.json", game_file(&game_from(60, |a, b| ((a * 7 + b * b) as i64 % 9 - 3).into())));
    scratch.run("export game.json --max-clauses 1000 -o big.cnf").fails_with("would have about");
    scratch.write(
        "wide.json",
        format!(r#"{{"agents": {:?}}}"#, (0..20_000).map(|at| format!("a{at}")).collect::<Vec<_>>()),
    );
    scratch.run("export wide.json -o big.cnf").fails_with("199990000 pairs");
    assert_eq!(scratch.files(), ["game.json", "wide.json"]);
}

#[test]
fn the_ending_chooses_the_format_and_the_game_is_never_overwritten() {
    let scratch = Scratch::new();
    scratch.write("game.json", std::fs::read(bundled("instances/example-1.json")).unwrap());
    scratch.run("export game.json -o best.LP").exits(0);
    assert!(scratch.read("best.LP").ends_with("End\n"));
    scratch.run("export game.json -o ./game.json").fails_with("input file");
}

/// The weights in the objective of an LP or OPB file.
fn weights(formula: &str) -> Vec<f64> {
    let objective = formula.split_once("\n cost:").or(formula.split_once("\nmin:")).unwrap().1;
    let words = objective.split_whitespace().take_while(|word| !["Subject", ";"].contains(word));
    words.filter_map(|word| word.parse().ok().map(f64::abs)).collect()
}

#[test]
fn no_objective_hides_below_a_mip_solvers_tolerance() {
    let scratch = Scratch::new();
    scratch.write("ones.csv", "a,b\nb,c\n").write("close.csv", "a,b,1000000\nb,c,1000001\nc,d,1000000\nd,a,1000001\n");
    for game in ["ones.csv --objective nash-support", "close.csv -s 2"] {
        for layout in ["assignment", "coalitions"] {
            let weights = weights(&scratch.run(&format!("export {game} --layout {layout} --to lp")).exits(0).stdout);
            assert!(!weights.is_empty() && weights.iter().all(|weight| (1e-3..1e7).contains(weight)), "{weights:?}");
        }
    }
}

#[test]
fn weights_that_a_solver_cannot_carry_get_a_warning() {
    let scratch = Scratch::new();
    scratch.write("small.csv", "a,b,30\nb,c,1\n").write("large.csv", "a,b,1000000000000001\nb,c,1\n");
    let run = scratch.run("export small.csv --to opb").exits(0);
    assert!(weights(&run.stdout).iter().all(|&weight| weight <= i32::MAX.into()) && !run.stderr.contains("warning"));
    scratch.run("export large.csv --objective utilitarian --to opb").exits(0).notes("need 64 bits");
    scratch.run("export large.csv --objective utilitarian --to lp").exits(0).notes("may fall short");
}

#[test]
fn long_comments_of_an_lp_file_are_folded_and_read_back() {
    let scratch = Scratch::new();
    let names: Vec<_> = (0..120).map(|at| format!("{}{at}", "😀 ".repeat(30))).collect();
    let together: Vec<_> = names.windows(2).collect();
    scratch.write("game.json", serde_json::json!({"agents": names, "default": 1, "together": together}).to_string());
    let threshold = format!("1{}", "0".repeat(240));
    scratch.run(&format!("export game.json --threshold {threshold} --layout assignment -k 1 -o f.lp")).exits(0);
    assert!(scratch.read("f.lp").lines().all(|line| line.len() <= 255));
    assert_eq!(
        scratch.run_with_input("decode game.json f.lp - --json", "Infeasible").exits(20).json()["threshold"],
        threshold
    );
}

#[test]
fn a_claim_of_optimality_is_put_to_the_test() {
    let scratch = Scratch::new();
    let formula = scratch.write("g.csv", "a,b\n").run("export g.csv --objective nash-support --to lp").exits(0).stdout;
    let cost = formula.lines().find(|line| line.starts_with(" cost:")).unwrap();
    let gain = cost.replace('+', "_").replace('-', "+").replace('_', "-");
    let worst = solve_linear(&formula.replace(cost, &gain)).unwrap().0;
    scratch.write("f.lp", &formula);
    for (solution, pleased, holds) in [(solve_linear(&formula).unwrap().0, 2, true), (worst, 0, false)] {
        let result =
            scratch.run_with_input("decode g.csv f.lp - --json", format!("Optimal\n{solution}")).exits(10).json();
        assert_eq!((&result["positive_agents"], &result["claim_holds"]), (&pleased.into(), &holds.into()));
    }
}
