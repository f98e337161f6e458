//! Takes a problem that presolve has not settled through local search to an exact engine.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::grid::{Grid, Level, Measure};
use super::price::{self, Tuning};
use super::search::Search;
use super::{Answer, Engine, Incumbent, Method, Options, bound, market, parts, special, threshold};
use crate::game::{Goal, Objective, Partition, Problem, Score, Value};
use crate::{Error, Result};

/// How long the price engine has to itself before SAT joins in the search for a first partition, and how often the
/// race is looked at.
const HEAD_START: Duration = Duration::from_millis(200);
const RACE_CHECK: Duration = Duration::from_millis(10);

/// The part of a time limit that a step which halves the range of the least utility may take.
const HALVING_SHARE: f64 = 0.15;

/// The work that local search does before an exact engine starts: for each pair of agents, and at most.
const OPENING_WORK_PER_PAIR: u64 = 200;
const MOST_OPENING_WORK: u64 = 15_000_000;
const LARGE_AEG: u64 = 128;

/// How a search ended. What it found is in the incumbent.
pub(super) struct Verdict {
    /// Whether the goal was met or nothing that is wanted is left.
    pub proved: bool,
    pub method: Method,
    pub reason: Option<String>,
}

impl Verdict {
    pub(super) fn new(proved: bool, method: Method) -> Self {
        Self { proved, method, reason: None }
    }

    fn utopian() -> Self {
        Self::because("it is as good as if everyone had their favourite companions".into())
    }

    pub(super) fn because(reason: String) -> Self {
        Self { proved: true, method: Method::Presolve, reason: Some(reason) }
    }
}

#[derive(Clone)]
pub(super) struct Route<'a> {
    pub problem: &'a Problem,
    pub incumbent: &'a Incumbent<'a>,
    pub options: &'a Options,
    /// No partition scores more.
    utopia: Score,
}

impl<'a> Route<'a> {
    pub(super) fn new(problem: &'a Problem, incumbent: &'a Incumbent<'a>, options: &'a Options) -> Self {
        let (utopia, bound) = bound::utopia(problem);
        incumbent.tighten_bound(bound);
        incumbent.offer(Partition::singletons(problem.game().agent_count()));
        Self { problem, incumbent, options, utopia }
    }

    /// Gives the incumbent what a short local search finds.
    pub(super) fn warm_up(&self) {
        let grid = Grid::of_objective(self.problem);
        self.begin(&Search::new(&grid, None, self.incumbent, self.options));
    }

    /// Looks for the optimum. For an objective that a single zero ruins, only positive partitions are sought.
    pub(super) fn optimise(&self) -> Result<Verdict> {
        if self.is_utopian() {
            return Ok(Verdict::utopian());
        } else if self.problem.counted_agents().next().is_none() {
            // All partitions score the same.
            return self.find(&Goal::Feasible);
        } else if let Some(best) =
            (self.options.engine == Engine::Auto).then(|| special::among_few_cliques(self.problem)).flatten()
        {
            self.incumbent.offer(best);
            return Ok(Verdict::new(true, Method::Packing));
        } else if let Some(parts) = self.parts() {
            return parts::solve_each(self, &parts, None);
        }
        match self.problem.objective() {
            Objective::Egalitarian if self.options.engine != Engine::Sat => self.raise_least(),
            Objective::NashSupport => self.optimise_support(),
            _ => self.run(&Grid::of_objective(self.problem), None),
        }
    }

    /// Looks for a partition that meets the goal. The objective must rank such partitions above all others.
    pub(super) fn find(&self, goal: &Goal) -> Result<Verdict> {
        let (measure, level) = match (goal, self.problem.objective()) {
            _ if self.incumbent.best().is_some_and(|(best, _)| self.problem.meets(&best, goal)) => {
                return Ok(Verdict::new(true, Method::Presolve));
            }
            (Goal::AtLeast(score), _) if *score > self.utopia => {
                return Ok(Verdict::because(
                    "it is out of reach even if everyone has their favourite companions".into(),
                ));
            }
            (Goal::AtLeast(score), Objective::Egalitarian) => (Measure::Logs, Level::AtLeast(score.value.clone())),
            (Goal::Above(score), Objective::Egalitarian) => (Measure::Logs, Level::Above(score.value.clone())),
            (Goal::Feasible, _) | (Goal::AtLeast(_), Objective::Utilitarian) => {
                (Measure::Sum, Level::AtLeast(Value::ZERO))
            }
            _ => (Measure::Logs, Level::Above(Value::ZERO)),
        };
        match self.parts() {
            Some(parts) => parts::solve_each(self, &parts, Some(goal)),
            None => self.run(&Grid::new(self.problem, measure, level), Some(goal.clone())),
        }
    }

    fn parts(&self) -> Option<Partition> {
        let splits = self.options.engine != Engine::Sat;
        splits.then(|| parts::independent_parts(self.problem.game())).filter(|parts| parts.coalitions().len() > 1)
    }

    fn is_utopian(&self) -> bool {
        self.incumbent.score().is_some_and(|score| score >= self.utopia)
    }

    /// If all who have a friend can be positive at once, what is left is plain Nash welfare among them.
    fn optimise_support(&self) -> Result<Verdict> {
        let plain = self.problem.with_objective(Objective::Nash).ignoring_friendless();
        let best = Incumbent::new(&plain, self.options.progress.clone());
        let quiet = Incumbent::new(&plain, None);
        Route::new(&plain, &quiet, self.options).warm_up();
        let Some((start, _)) = quiet.best().filter(|(_, score)| score.value.is_positive()) else {
            return self.run(&Grid::of_objective(self.problem), None);
        };
        best.offer(start);
        let verdict = Route::new(&plain, &best, self.options).optimise();
        best.best().map(|(partition, _)| self.incumbent.offer(partition));
        self.incumbent.tighten_bound(best.bound());
        verdict
    }

    /// Raises the least utility: by halving the range while that is wide, else by asking for anything better.
    fn raise_least(&self) -> Result<Verdict> {
        let (mut ceiling, mut method) = (self.utopia.value.clone(), Method::Presolve);
        let mut may_halve = self.problem.game().agent_count() <= price::MOST_AGENTS;
        for round in 0.. {
            let best = self.incumbent.score().map_or(Value::ZERO, |score| score.value);
            if best >= ceiling {
                break;
            }
            let is_wide = (&ceiling - &best).times(3) > best;
            let halve = may_halve && best.is_positive() && (round % 3 == 2 || is_wide && round % 3 == 1);
            let middle = &(&best + &ceiling) / &Value::from(2);
            let score = self.problem.threshold(if halve { middle.clone() } else { best.clone() });
            // The middle may be out of reach yet hard to refute, which must not use up the time.
            let options = if halve { self.options.with_share_of_time(HALVING_SHARE) } else { self.options.clone() };
            let verdict = Route { options: &options, ..self.clone() }.find(&Goal::Above(score))?;
            method = verdict.method;
            if !verdict.proved && halve {
                may_halve = false;
                continue;
            } else if !verdict.proved {
                return Ok(verdict);
            }
            let asked = if halve { middle } else { best };
            if self.incumbent.score().is_none_or(|score| score.value <= asked) {
                self.incumbent.tighten_bound(asked.to_f64() * (1.0 + 1e-10));
                ceiling = asked;
            }
        }
        Ok(Verdict::new(true, if method == Method::LocalSearch { Method::Price } else { method }))
    }

    /// Finds a first incumbent: by packing in an AEG, and by local search for a time that suits the game's size.
    fn begin(&self, search: &Search) {
        let n = search.grid.agent_count() as u64;
        if self.problem.game().is_like_aeg()
            && let Some(packing) = special::packing_start(self.problem)
        {
            search.suggest(&packing);
            search.submit(packing);
            // Where there is one already, the exact search of a large AEG gets further than local search would.
            if n > LARGE_AEG && self.first_step(search).is_none() {
                return search.postpone_local_search(MOST_OPENING_WORK);
            }
        }
        search.open_with((n * n * OPENING_WORK_PER_PAIR).min(MOST_OPENING_WORK));
    }

    fn run(&self, grid: &Grid, goal: Option<Goal>) -> Result<Verdict> {
        let search = Search::new(grid, goal, self.incumbent, self.options);
        if self.options.engine != Engine::Sat && market::settles(&search) {
            return Ok(Verdict::new(true, Method::Price));
        }
        self.begin(&search);
        if search.has_succeeded() {
            return Ok(Verdict::new(true, Method::LocalSearch));
        } else if search.goal.is_none() && self.is_utopian() {
            return Ok(Verdict::utopian());
        } else if search.stop.is_set() {
            return Ok(Verdict::new(false, Method::LocalSearch));
        } else if self.options.engine == Engine::Sat {
            return match &search.goal {
                Some(goal) => {
                    Ok(Verdict::new(self.ask_sat(&search, goal, self.options)? || search.has_succeeded(), Method::Sat))
                }
                None => self.maximise_by_sat(),
            };
        }
        let game = self.problem.game();
        let first = self.first_step(&search).filter(|_| self.options.engine == Engine::Auto);
        // Fitting an AEG into few coalitions is graph colouring, where SAT is at home and LP bounds are weak.
        let colouring = game.is_like_aeg() && game.coalition_limit() < game.agent_count();
        let too_many = game.agent_count() > price::MOST_AGENTS;
        if let Some(first) = first.as_ref().filter(|_| colouring || too_many && search.goal.is_some()) {
            match self.ask_sat(&search, first, self.options) {
                Ok(refuted) if refuted || search.has_succeeded() => return Ok(Verdict::new(true, Method::Sat)),
                Ok(_) | Err(Error::TooLarge(_)) => {}
                Err(error) => return Err(error),
            }
        }
        if too_many || search.stop.is_set() {
            return Ok(self.anneal_only(&search));
        }
        let price =
            || search.with_sidekick(|| price::exhaust(&search, Tuning::standard())).is_ok() || search.has_succeeded();
        Ok(match first.filter(|_| !colouring && search.threads > 1) {
            Some(first) => self.race(&search, &first, price),
            None => Verdict::new(price(), Method::Price),
        })
    }

    /// The threshold search. Where its formula is too large, the incumbent is still worth having.
    pub(super) fn maximise_by_sat(&self) -> Result<Verdict> {
        match threshold::maximise(self.problem, self.incumbent, self.options) {
            Err(Error::TooLarge(reason)) if self.options.proof.is_none() && self.incumbent.score().is_some() => {
                Ok(Verdict { proved: false, method: Method::LocalSearch, reason: Some(reason) })
            }
            proved => {
                let proved = proved?;
                Ok(Verdict { proved, method: Method::Sat, reason: self.options.caveat().filter(|_| proved) })
            }
        }
    }

    /// What every wanted partition meets and none found so far does, if that is a question of floors alone.
    fn first_step(&self, search: &Search) -> Option<Goal> {
        let step = match (&search.goal, search.grid.measure) {
            (Some(goal), _) if !search.grid.measures_objective() => goal.clone(),
            (_, Measure::Logs) => Goal::Positive,
            _ => Goal::Feasible,
        };
        self.incumbent.best().is_none_or(|(best, _)| !self.problem.meets(&best, &step)).then_some(step)
    }

    /// Submits the partition that SAT finds for the goal. True if there is none.
    fn ask_sat(&self, search: &Search, goal: &Goal, options: &Options) -> Result<bool> {
        let answer = threshold::find(self.problem, goal, options)?;
        let refuted = answer == Answer::No;
        if let Answer::Yes(partition) = answer {
            search.submit(partition);
        }
        Ok(refuted)
    }

    /// Runs the price engine, and SAT beside it for as long as no partition has taken the first step.
    fn race(&self, search: &Search, first: &Goal, price: impl FnOnce() -> bool) -> Verdict {
        let options = Options { stop: search.stop.child(), ..self.options.clone() };
        let (running, finished) = mpsc::channel::<()>();
        let options = &options;
        std::thread::scope(|scope| {
            let sat = move || {
                // The price engine answers by itself, so a formula that is too large only ends the race.
                let refuted = self.ask_sat(search, first, options).unwrap_or(false);
                if refuted {
                    search.stop.raise();
                }
                refuted
            };
            let referee = scope.spawn(move || {
                let is_open = |wait| {
                    finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) && self.first_step(search).is_some()
                };
                let Some(runner) = is_open(HEAD_START).then(|| scope.spawn(sat)) else { return false };
                while !runner.is_finished() && is_open(RACE_CHECK) {}
                options.stop.raise();
                runner.join().unwrap_or(false)
            });
            let proved = price();
            drop(running);
            let refuted = referee.join().unwrap_or(false);
            if refuted { Verdict::new(true, Method::Sat) } else { Verdict::new(proved, Method::Price) }
        })
    }

    /// Anneals until the time is up or, without a limit, until that has long been fruitless.
    fn anneal_only(&self, search: &Search) -> Verdict {
        let settled = || search.has_succeeded() || search.goal.is_none() && self.is_utopian();
        while !search.stop.is_set() && !settled() && (search.take_turn() || search.stop.remaining().is_some()) {}
        let reason =
            format!("more than {} agents depend on each other, which is beyond the exact engines", price::MOST_AGENTS);
        Verdict {
            proved: settled(),
            method: Method::LocalSearch,
            reason: (!settled() && self.problem.game().agent_count() > price::MOST_AGENTS).then_some(reason),
        }
    }
}
