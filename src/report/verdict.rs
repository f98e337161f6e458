//! Says what a search has proved, by which method, and what to try next.

use itertools::Itertools;

use super::{Evaluation, Report};
use crate::message::message;
use crate::option;
use crate::study::stability::Judgement;
use crate::words::number::{at_least, gap, readable};
use crate::words::text::{counted, some_names};
use crate::{Answer, Decision, Method, Objective, Problem, Solution, Status, Value};

impl<'a> Report<'a> {
    /// The report of `solve`.
    pub fn solution(problem: &'a Problem, solution: &'a Solution) -> Self {
        // Only where no partition fits at all is stability not the cause.
        let has_unstable = solution.unrestricted.as_ref().is_some_and(|free| free.status != Status::Infeasible);
        let report =
            Self { status: Some(solution.status), has_unstable, ..Self::new(problem, solution.partition.as_ref()) };
        let welfare = report.evaluation().and_then(Evaluation::welfare);
        let is_zero = report.evaluation().is_some_and(Evaluation::is_zero);
        // An optimum's bound is its welfare, so it is left out as well where no double holds that.
        let has_figure = solution.status != Status::Optimal || welfare.is_some();
        let bound = solution.upper_bound.filter(|bound| bound.is_finite() && has_figure);
        let method = method_name(solution.method);
        let kind = if problem.demands_ir() { "individually rational partition" } else { "partition" };
        let headline = match solution.status {
            Status::Optimal if is_zero => format!("optimal, and the optimum is 0; proved by {method}"),
            Status::Optimal => format!("optimal, proved by {method}"),
            Status::Feasible => format!("feasible, not proved optimal: stopped during {method}"),
            Status::Infeasible if has_unstable => {
                format!("infeasible: no {kind} is{}; proved by {method}", stable_as(problem))
            }
            Status::Infeasible => format!("infeasible: no {kind} fits; proved by {method}"),
            Status::Unknown => format!("unknown: stopped during {method}, before any partition was found"),
        };
        let mut report = report.headline(headline).key("status", solution.status.to_string()).key("upper_bound", bound);
        if matches!(solution.status, Status::Feasible | Status::Unknown) {
            report = report.line("Upper bound", bound_in_words(welfare, bound));
        }
        report = report.key("positive_bound", solution.positive_bound);
        if let Some(most) = solution.positive_bound {
            report = report
                .line("Positive", format!("no partition gives more than {} positive utility", counted(most, "agent")));
        }
        report = report.with_method(solution.method, solution.reason.as_deref()).with_constraints().with_stability();
        if let Some(concept) = problem.searched_stability().filter(|_| solution.partition.is_some()) {
            report = report.with_judgement(concept, &Judgement::Stable);
        }
        report = report.with_unrestricted(solution);
        match solution.status {
            Status::Infeasible if has_unstable => {
                report.advise(message!("another notion after {}, or none", option::STABLE))
            }
            Status::Infeasible if problem.game().has_rooms() => report.advise("looser constraints, or more rooms"),
            Status::Infeasible => report.advise("looser constraints: without any, everyone can stay alone"),
            Status::Unknown => report.advise(message!("a longer {}, or looser constraints", option::TIME_LIMIT)),
            Status::Feasible if is_zero => report.advise(message!("a longer {}", option::TIME_LIMIT)).advise_on_zero(),
            _ if is_zero => report.advise_on_zero(),
            _ => report,
        }
    }

    /// The report of `decide`, which was asked about this `threshold`.
    pub fn decision(problem: &'a Problem, threshold: Option<&Value>, decision: &'a Decision) -> Self {
        let mut report = Self::answer(problem, threshold, &decision.answer);
        let verb = match decision.answer {
            Answer::Yes(_) => "found by",
            Answer::No => "proved by",
            Answer::Unknown => "stopped during",
        };
        report.headline = report.headline.map(|answer| format!("{answer}, {verb} {}", method_name(decision.method)));
        report = report.with_method(decision.method, decision.reason.as_deref()).with_constraints();
        if decision.answer == Answer::No && threshold.is_none() { report.advise_on_zero() } else { report }
    }

    /// Says what the certificate that was asked for claims; `None` if there is none.
    #[must_use]
    pub fn with_certificate(self, claim: Option<&str>) -> Self {
        self.line("Certificate", claim.unwrap_or("none")).key("certificate", claim)
    }

    /// A question and its answer, with no word on the method. `threshold` is `None` for positivity.
    pub(super) fn answer(problem: &'a Problem, threshold: Option<&Value>, answer: &'a Answer) -> Self {
        let (word, partition) = match answer {
            Answer::Yes(partition) => ("yes", Some(partition)),
            Answer::No => ("no", None),
            Answer::Unknown => ("unknown", None),
        };
        Self::new(problem, partition)
            .headline(word)
            .key("answer", word)
            .key("threshold", threshold.map(Value::to_string))
            .line("Question", question(problem, threshold))
    }

    fn with_method(self, method: Method, reason: Option<&str>) -> Self {
        let report = self.key("method", method.to_string()).key("reason", reason);
        match reason {
            Some(reason) => report.line("Why", reason),
            None => report,
        }
    }

    /// One agent who cannot be pleased makes all partitions tie at 0, so name the options that tell them apart.
    fn advise_on_zero(mut self) -> Self {
        let (problem, game) = (self.problem, self.problem.game());
        if !matches!(problem.objective(), Objective::Nash | Objective::Egalitarian) {
            return self;
        }
        let friendless = problem.counted_agents().filter(|&agent| game.is_friendless(agent)).collect_vec();
        if !friendless.is_empty() {
            let names = some_names(game, &friendless);
            self = self.advise(message!(
                "{}, which does not count those who like no one: {names}",
                option::IGNORE_FRIENDLESS.on()
            ));
        }
        let support = option::OBJECTIVE.to("nash-support").of_command("solve");
        self.advise(message!("{}, which pleases as many agents as possible", support))
    }
}

fn method_name(method: Method) -> &'static str {
    match method {
        Method::Presolve => "presolve",
        Method::LocalSearch => "local search",
        Method::TwoCoalitions => "two-colouring the enemies",
        Method::Matching => "weighted matching",
        Method::Packing => "packing pairs and triangles",
        Method::Sat => "SAT search",
        Method::Price => "branch and price",
        Method::Pairs => "branch and cut on pairs",
        Method::Relaxation => "a relaxation",
        Method::FewCliques => "packing the few larger cliques",
        Method::Subsets => "dynamic programming over subsets",
        Method::Enumeration => "going through the partitions",
        Method::Equilibrium => "wages in equilibrium",
    }
}

fn bound_in_words(welfare: Option<f64>, bound: Option<f64>) -> String {
    match (welfare, bound) {
        (_, None) => "none known".into(),
        (None, Some(bound)) => at_least(bound),
        (Some(welfare), Some(bound)) => format!("{} (gap {})", at_least(bound), gap(welfare, bound)),
    }
}

fn question(problem: &Problem, threshold: Option<&Value>) -> String {
    let whom = if problem.ignores_friendless() { "everyone who has a friend" } else { "everyone" };
    let demand = match (threshold.map(readable), problem.objective()) {
        (None, _) => format!("positive utility for {whom}"),
        (Some(least), Objective::Nash) => format!("a Nash product of at least {least}"),
        (Some(least), Objective::NashSupport) => {
            format!("positive utility for {whom} and a product of at least {least}")
        }
        (Some(least), Objective::Utilitarian) => format!("a total utility of at least {least}"),
        (Some(least), Objective::Egalitarian) => format!("a utility of at least {least} for {whom}"),
    };
    if !problem.demands_ir() {
        let demand = threshold.map_or(String::new(), |_| format!(" with {demand}"));
        return format!("is there any{} partition{demand}, individually rational or not?", stable_as(problem));
    }
    let stable = problem.stability().map_or(String::new(), |_| format!(",{}", stable_as(problem)));
    format!("is there an individually rational{stable} partition with {demand}?")
}

/// The adjective for the stability that is demanded, after a blank.
fn stable_as(problem: &Problem) -> String {
    problem.stability().map_or(String::new(), |concept| format!(" {}", concept.adjective()))
}
