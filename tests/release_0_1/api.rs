//! A program that uses every public item of the 0.1 library.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use hedonash::{
    Agent, Answer, Class, Constraints, Decision, Engine, Error, Format, Game, GameBuilder, Loaded, Method, Objective,
    Options, Partition, Problem, Progress, ReadOptions, Result, SatSolver, Score, Solution, Status, Stop, Value,
    decide, read_game, solve, write_game,
};

use crate::stored;

fn value(text: &str) -> Value {
    text.parse().unwrap()
}

/// Ann and Bo like each other, Cy likes Ann, and Bo minds Cy. Together they have 4 × 3 × 1/2.
fn trio() -> Result<Game> {
    let [ann, bo, cy] = [0, 1, 2].map(Agent::new);
    let mut builder = GameBuilder::new(["ann", "bo", "cy"]);
    builder.default_value(0).set_mutual(ann, bo, 4).set(cy, ann, value("1/2")).set(bo, cy, -1);
    builder.constraints(Constraints::default());
    builder.build()
}

/// The traits that the types had. A loss is an error at compile time.
const _: () = {
    const fn shared<T: Clone + Debug + Send + Sync + 'static>() {}
    const fn plain<T: Copy + Debug + Eq + Send + Sync + 'static>() {}
    const fn comparable<T: Clone + Debug + Eq + Send + Sync + 'static>() {}
    const fn hashed<T: Hash>() {}
    const fn ordered<T: Ord + Hash>() {}
    const fn shown<T: Display>() {}
    const fn defaulted<T: Default>() {}
    const fn copied<T: Copy>() {}
    const fn error<T: std::error::Error + Send + Sync + 'static>() {}
    let _ = (shared::<Game>, shared::<GameBuilder>, shared::<Problem>, shared::<Loaded>, shared::<ReadOptions>);
    let _ = (shared::<Options>, shared::<Stop>, shared::<Solution>, shared::<Decision>, shared::<Progress>);
    let _ = (plain::<Agent>, plain::<Class>, plain::<Objective>, plain::<Format>, plain::<Engine>);
    let _ = (plain::<Status>, plain::<Method>, copied::<Progress>, error::<Error>);
    let _ = (comparable::<Value>, comparable::<Score>, comparable::<Partition>, comparable::<Constraints>);
    let _ = (comparable::<Answer>, comparable::<SatSolver>, ordered::<Agent>, ordered::<Value>, ordered::<Score>);
    let _ = (hashed::<Class>, hashed::<Objective>, hashed::<Format>, hashed::<Partition>);
    let _ = (shown::<Value>, shown::<Objective>, shown::<Status>, shown::<Method>);
    let _ = (defaulted::<Value>, defaulted::<Objective>, defaulted::<Engine>, defaulted::<SatSolver>);
    let _ = (defaulted::<Constraints>, defaulted::<ReadOptions>, defaulted::<Options>, defaulted::<Stop>);
};

#[test]
fn values_are_exact() {
    let (tenth, third) = (value("0.1"), value("-1/3"));
    let results = [&tenth + &third, &tenth - &third, &tenth * &third, &tenth / &third, -&third];
    assert_eq!(results.map(|result| result.to_string()), ["-7/30", "13/30", "-1/30", "-3/10", "1/3"]);
    let mut total = Value::ZERO;
    total += &Value::ONE;
    total -= &tenth;
    assert_eq!(total.to_f64(), 0.9);
    assert_eq!([&tenth, &total].into_iter().sum::<Value>(), Value::from(1));
    assert_eq!([&tenth, &total].into_iter().product::<Value>(), value("9e-2"));
    assert!(tenth.is_positive() && third.is_negative() && Value::default().is_zero() && third < tenth);
    assert!(matches!("ten".parse::<Value>(), Err(Error::Invalid(_))));
}

#[test]
fn games_partitions_and_scores() -> Result<()> {
    let game = trio()?;
    let [ann, bo, cy] = [0, 1, 2].map(Agent::new);
    assert_eq!((game.agent_count(), game.agents().len(), game.agents().clone().next_back()), (3, 3, Some(cy)));
    let (name, worth): (&str, &Value) = (game.name(bo), game.value(cy, ann));
    assert_eq!((name, worth, cy.index()), ("bo", &value("1/2"), 2));
    assert_eq!((game.class(), game.is_symmetric()), (None, false));

    let pair = Partition::new(3, &[vec![cy], vec![bo, ann]])?;
    assert_eq!(pair, Partition::from_labels(["x", "x", "y"]));
    let (coalitions, own): (&[Vec<Agent>], &[Agent]) = (pair.coalitions(), pair.coalition_of(bo));
    assert_eq!((coalitions, own), (&[vec![ann, bo], vec![cy]][..], &[ann, bo][..]));
    assert_eq!(game.utilities(&pair), [4, 4, 0].map(Value::from));
    assert!(Partition::new(3, &[vec![ann]]).is_err());

    for (objective, name, agents, worth, welfare) in [
        (Objective::Nash, "nash", 3, 0, 0.0),
        (Objective::NashSupport, "nash-support", 2, 16, 4.0),
        (Objective::Utilitarian, "utilitarian", 3, 8, 8.0),
        (Objective::Egalitarian, "egalitarian", 3, 0, 0.0),
    ] {
        let problem = Problem::new(game.clone(), objective);
        let score: Score = problem.score(&pair).unwrap();
        assert_eq!((problem.objective().to_string(), problem.game().agent_count()), (name.to_owned(), 3));
        assert_eq!((score.agents, &score.value, problem.welfare(&score)), (agents, &Value::from(worth), welfare));
    }

    let mut constraints = game.constraints().clone();
    (constraints.max_coalitions, constraints.max_size, constraints.min_size) = (Some(2), Some(2), Some(1));
    (constraints.together, constraints.apart) = (vec![(ann, cy)], vec![(ann, bo)]);
    let constrained = game.with_constraints(constraints.clone())?;
    assert_eq!(constrained.constraints(), &constraints);
    assert_eq!(Problem::new(constrained, Objective::default()).score(&pair), None);

    for class in [Class::Aeg, Class::Afg] {
        let mut builder = GameBuilder::new(["a", "b", "c"].map(String::from));
        builder.set_mutual(ann, bo, 7).classify(class);
        let game = builder.build()?;
        assert_eq!(game.class(), Some(class));
        assert_eq!(Problem::new(game, Objective::Nash).ignoring_friendless().score(&pair).unwrap().agents, 2);
    }
    Ok(())
}

#[test]
fn solving_and_deciding() -> Result<()> {
    let problem = Problem::new(trio()?, Objective::Nash);
    let built_in = [SatSolver::Cadical, SatSolver::Varisat].into_iter().skip(usize::from(!cfg!(feature = "cadical")));
    for (engine, sat_solver) in itertools::iproduct!([Engine::Auto, Engine::Sat, Engine::Price], built_in) {
        let seen = Arc::new(Mutex::new(Vec::<(Option<f64>, f64)>::new()));
        let (mut options, log) = (Options::default(), Arc::clone(&seen));
        (options.engine, options.sat_solver, options.seed) = (engine, sat_solver, 7u64);
        (options.threads, options.proof) = (NonZeroUsize::new(1), None::<PathBuf>);
        options.stop = Stop::new().within(Duration::from_secs(3600));
        options.progress =
            Some(Arc::new(move |now: Progress| log.lock().unwrap().push((now.welfare, now.upper_bound))));

        let Solution { status, partition, score, upper_bound, method, reason, .. } = solve(&problem, &options)?;
        let _: (Method, Option<String>) = (method, reason);
        assert_eq!((status, score.unwrap().value), (Status::Optimal, Value::from(6)));
        assert!((upper_bound.unwrap().powi(3) - 6.0).abs() < 1e-9);
        assert!(seen.lock().unwrap().iter().any(|(welfare, _)| welfare.is_some()));

        for (threshold, is_reached) in [(None, true), (Some(&value("6")), true), (Some(&value("6.001")), false)] {
            let Decision { answer, method, reason, .. } = decide(&problem, threshold, &options)?;
            let _: (Method, Option<String>) = (method, reason);
            // No last arm: 0.1 promised that there are three answers.
            match answer {
                Answer::Yes(found) => assert!(is_reached && Some(found) == partition),
                Answer::No => assert!(!is_reached),
                Answer::Unknown => panic!("nothing stopped the search"),
            }
        }
    }
    Ok(())
}

#[test]
fn names_of_statuses_methods_and_solvers() -> Result<()> {
    let statuses = [Status::Optimal, Status::Feasible, Status::Infeasible, Status::Unknown];
    assert_eq!(statuses.map(|status| status.to_string()), ["optimal", "feasible", "infeasible", "unknown"]);
    let methods = [
        (Method::Presolve, "presolve"),
        (Method::LocalSearch, "local-search"),
        (Method::TwoCoalitions, "two-coalitions"),
        (Method::Matching, "matching"),
        (Method::Packing, "packing"),
        (Method::Sat, "sat"),
        (Method::Price, "price"),
    ];
    methods.into_iter().for_each(|(method, name)| assert_eq!(method.to_string(), name));
    assert_eq!("varisat".parse::<SatSolver>()?, SatSolver::Varisat);
    assert_eq!("solver 'a b'".parse::<SatSolver>()?, SatSolver::Command(vec!["solver".into(), "a b".into()]));
    if cfg!(feature = "cadical") {
        assert_eq!(["cadical".parse()?, SatSolver::default()], [SatSolver::Cadical, SatSolver::Cadical]);
    }
    Ok(())
}

#[test]
fn a_stop_reaches_its_clones_and_children() {
    let stop = Stop::new();
    let child = stop.within(Duration::from_secs(3600));
    assert!(!child.is_set() && stop.within(Duration::ZERO).is_set());
    stop.clone().raise();
    assert!(stop.is_set() && child.is_set());
}

#[test]
fn reading_and_writing() -> Result<()> {
    let Loaded { game, format, description, warnings, comment, threshold, .. } =
        read_game(stored("gadget.json"), &ReadOptions::default())?;
    let _: (String, Vec<String>) = (description, warnings);
    assert_eq!((format, game.class(), threshold), (Format::Game, Some(Class::Aeg), Some(value("64"))));
    assert!(comment.unwrap().contains("Theorem 3.1"));
    let mut file = Vec::new();
    let written: std::io::Result<()> = write_game(&game, &mut file);
    assert!(written.is_ok() && serde_json::from_slice::<serde_json::Value>(&file).unwrap()["class"] == "aeg");

    let mut options = ReadOptions::default();
    (options.format, options.class, options.directed) = (Some(Format::Dimacs), Some(Class::Afg), Some(false));
    assert_eq!(read_game(PathBuf::from(stored("graph.col")), &options)?.game.class(), Some(Class::Afg));
    use Format::{CpLib, EdgeList, Gml, Graph6, GraphMl, Matrix, MatrixMarket, Metis, Pajek, Ucinet, WishList};
    for format in [CpLib, EdgeList, Gml, Graph6, GraphMl, Matrix, MatrixMarket, Metis, Pajek, Ucinet, WishList] {
        options.format = Some(format);
        let error = read_game(stored("empty"), &options).unwrap_err();
        let Error::Input { file, line, message, .. } = error else { panic!("{error}") };
        let _: Option<usize> = line;
        assert!(file.ends_with("empty") && !message.is_empty());
    }
    let Err(Error::Io { file, source, .. }) = read_game(stored("absent"), &options) else { panic!("it is absent") };
    assert!(file.ends_with("absent") && source.kind() == std::io::ErrorKind::NotFound);
    for variant in [Error::Invalid, Error::TooLarge, Error::External, Error::Internal] {
        assert!(variant("why".to_owned()).to_string().contains("why"));
    }
    Ok(())
}
