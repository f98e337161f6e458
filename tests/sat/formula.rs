//! Reads our four formats, sharing no code with their writer, and solves small formulas.

use std::collections::HashMap;

use hedonash::Game;
use serde_json::json;
use varisat::{ExtendFormula, Lit, Solver};

/// The game as a file, with its constraints.
pub fn game_file(game: &Game) -> String {
    let pairs = game.agents().flat_map(|a| game.agents().filter(move |&b| a != b).map(move |b| (a, b)));
    let valuations: Vec<_> =
        pairs.map(|(a, b)| json!([game.name(a), game.name(b), game.value(a, b).to_string()])).collect();
    let mut file =
        json!({"agents": game.agents().map(|agent| game.name(agent)).collect::<Vec<_>>(), "valuations": valuations});
    file["utility"] = game.utility_kind().to_string().into();
    let constraints = game.constraints();
    let names = |set: &Vec<hedonash::Agent>| Vec::from_iter(set.iter().map(|&agent| game.name(agent)));
    file["alike"] = constraints.alike.iter().map(|sets| Vec::from_iter(sets.iter().map(names))).collect();
    for (key, bound) in [
        ("max_coalitions", constraints.max_coalitions),
        ("max_size", constraints.max_size),
        ("min_size", constraints.min_size),
        ("groups", constraints.groups),
    ] {
        bound.inspect(|bound| file[key] = json!(bound));
    }
    for (key, pairs) in [("together", &constraints.together), ("apart", &constraints.apart)] {
        file[key] = pairs.iter().map(|&(a, b)| json!([game.name(a), game.name(b)])).collect();
    }
    file["capacities"] = json!(constraints.capacities);
    let quota = |quota: &hedonash::Quota| {
        let agents: Vec<_> = quota.agents.iter().map(|&agent| game.name(agent)).collect();
        json!({"agents": agents, "min": quota.min, "max": quota.max})
    };
    file["quotas"] = constraints.quotas.iter().map(quota).collect();
    file.to_string()
}

/// The clauses of a CNF file, or the hard ones of a WCNF file.
pub fn clauses(text: &str) -> Vec<Vec<isize>> {
    let is_weighted = !text.lines().any(|line| line.starts_with("p cnf"));
    let lines = text.lines().filter_map(|line| {
        if is_weighted { line.strip_prefix("h ") } else { (!line.starts_with(['c', 'p'])).then_some(line) }
    });
    lines.map(|line| line.split(' ').map(|word| word.parse().unwrap()).take_while(|&lit| lit != 0).collect()).collect()
}

fn solver(text: &str) -> Solver<'static> {
    let mut solver = Solver::new();
    for clause in clauses(text) {
        solver.add_clause(&clause.into_iter().map(Lit::from_dimacs).collect::<Vec<_>>());
    }
    solver
}

fn model(solver: &mut Solver) -> Option<Vec<isize>> {
    solver.solve().unwrap().then(|| solver.model().unwrap().iter().map(|lit| lit.to_dimacs()).collect())
}

pub fn solve_cnf(text: &str) -> Option<Vec<isize>> {
    model(&mut solver(text))
}

/// A cheapest model and its cost. Each model forbids those that break all the soft clauses that it breaks.
pub fn solve_wcnf(text: &str) -> Option<(Vec<isize>, f64)> {
    let soft =
        text.lines().filter(|line| !line.starts_with(['c', 'h'])).map(|line| line.split(' ').collect::<Vec<_>>());
    let soft: Vec<(u64, isize)> = soft.map(|words| (words[0].parse().unwrap(), words[1].parse().unwrap())).collect();
    assert!(soft.iter().all(|&(weight, _)| weight > 0));
    assert!(soft.iter().map(|&(weight, _)| u128::from(weight)).sum::<u128>() < 1 << 63);
    let (mut solver, mut best) = (solver(text), None::<(Vec<isize>, u64)>);
    soft.iter().for_each(|&(_, lit)| solver.add_clause(&[Lit::from_dimacs(lit), Lit::from_dimacs(1)]));
    while let Some(found) = model(&mut solver) {
        let broken: Vec<_> = soft.iter().filter(|(_, lit)| found[lit.unsigned_abs() - 1] != *lit).collect();
        solver.add_clause(&broken.iter().map(|&&(_, lit)| Lit::from_dimacs(lit)).collect::<Vec<_>>());
        let cost = broken.iter().map(|(weight, _)| weight).sum();
        if best.as_ref().is_none_or(|(_, least)| cost < *least) {
            best = Some((found, cost));
        }
    }
    best.map(|(model, cost)| (model, cost as f64))
}

/// An optimal solution of an OPB or LP file as lines `x7 1`, and its cost.
pub fn solve_linear(text: &str) -> Option<(String, f64)> {
    let body = text.lines().filter(|line| !line.starts_with(['*', '\\'])).take_while(|line| *line != "Binary");
    let mut words = body.flat_map(str::split_whitespace);
    let (mut objective, mut rows, mut terms) = (HashMap::new(), Vec::new(), Vec::<(&str, f64)>::new());
    while let Some(word) = words.next() {
        match word {
            ">=" => rows.push((std::mem::take(&mut terms), words.next().unwrap().parse::<f64>().unwrap())),
            ";" | "Subject" => objective.extend(terms.drain(..)),
            _ if word.starts_with(['+', '-']) => terms.push((words.next().unwrap(), word.parse().unwrap())),
            _ => {}
        }
    }
    let unit = objective.values().fold(1.0, |most: f64, weight| most.max(weight.abs()));
    let mut program = microlp::Problem::new(microlp::OptimizationDirection::Minimize);
    let mut names: Vec<&str> =
        rows.iter().flat_map(|(terms, _)| terms).map(|&(name, _)| name).chain(objective.keys().copied()).collect();
    names.sort_unstable();
    names.dedup();
    let weight = |name: &str| objective.get(name).copied().unwrap_or(0.0);
    let variables: HashMap<_, _> =
        names.iter().map(|&name| (name, program.add_binary_var(weight(name) / unit))).collect();
    for (terms, bound) in rows {
        let terms: Vec<_> = terms.iter().map(|(name, coefficient)| (variables[name], *coefficient)).collect();
        program.add_constraint(terms, microlp::ComparisonOp::Ge, bound);
    }
    let solution = match program.solve() {
        Err(microlp::Error::Infeasible) => return None,
        solved => solved.unwrap().into_solution().unwrap(),
    };
    names.retain(|name| solution[variables[name]] > 0.5);
    Some((names.iter().map(|name| format!("{name} 1\n")).collect(), names.iter().map(|name| weight(name)).sum()))
}

pub fn spelt(model: &[isize]) -> String {
    model.iter().map(isize::to_string).collect::<Vec<_>>().join(" ")
}

/// What a competition solver would print.
pub fn competition_output(model: Option<&[isize]>) -> String {
    model.map_or("s UNSATISFIABLE\n".into(), |model| format!("s SATISFIABLE\nv {} 0\n", spelt(model)))
}
