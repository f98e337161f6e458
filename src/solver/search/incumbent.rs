//! The best partition and the best bound so far, shared by all engines and threads.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use super::options::{Progress, ProgressCallback};
use super::outcome::Outcome;
use crate::game::{Goal, Partition, Problem, Score};

/// Admits a partition only after evaluating it exactly against the game as read.
pub(crate) struct Incumbent<'a> {
    problem: &'a Problem,
    state: Mutex<State>,
    improvements: AtomicU64,
    progress: Option<ProgressCallback>,
    utopia: OnceLock<Score>,
    /// The optimum under fewer rules, and how that was proved.
    ceiling: OnceLock<(Score, Outcome)>,
}

struct State {
    best: Option<(Partition, Score)>,
    welfare: Option<f64>,
    bound: f64,
    positive_bound: usize,
}

impl<'a> Incumbent<'a> {
    pub(crate) fn new(problem: &'a Problem, progress: Option<ProgressCallback>) -> Self {
        let state = Mutex::new(State { best: None, welfare: None, bound: f64::INFINITY, positive_bound: usize::MAX });
        Self {
            problem,
            state,
            improvements: AtomicU64::new(0),
            progress,
            utopia: OnceLock::new(),
            ceiling: OnceLock::new(),
        }
    }

    pub(crate) fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// Takes the bound from everyone's favourite companions, and everyone alone as a partition if that is allowed.
    pub(crate) fn start_from_extremes(&self) {
        self.utopia();
        if self.improvements() == 0 && self.problem.allows_singletons() {
            self.offer(Partition::singletons(self.problem.game().agent_count()));
        }
    }

    /// The score if everyone had their favourite companions.
    pub(crate) fn utopia(&self) -> &Score {
        self.utopia.get_or_init(|| {
            let (score, bound) = self.problem.utopia();
            if bound > 0.0 {
                self.tighten_bound(bound)
            } else {
                self.bound_by_zero()
            }
            self.tighten_positive_bound(score.agents);
            score
        })
    }

    /// Records that no partition scores more than this, as the outcome of a search under fewer rules has shown.
    pub(crate) fn set_ceiling(&self, score: Score, proof: Outcome) {
        self.ceiling.get_or_init(|| (score, proof));
    }

    pub(crate) fn has_ceiling(&self) -> bool {
        self.ceiling.get().is_some()
    }

    /// A score that no partition exceeds, and why.
    pub(crate) fn ceiling(&self) -> (&Score, Outcome) {
        self.ceiling.get().map_or_else(|| (self.utopia(), Outcome::utopian()), |(score, proof)| (score, proof.clone()))
    }

    /// The proof that the best partition is optimal, if it scores as much as the ceiling.
    pub(crate) fn ceiling_reached(&self) -> Option<Outcome> {
        let (ceiling, proof) = self.ceiling();
        self.state().best.as_ref().is_some_and(|(_, score)| score >= ceiling).then_some(proof)
    }

    /// Whether the best partition so far meets the goal.
    pub(crate) fn meets(&self, goal: &Goal) -> bool {
        self.best().is_some_and(|(best, _)| self.problem.meets(&best, goal))
    }

    pub(crate) fn set_progress(&mut self, progress: Option<ProgressCallback>) {
        self.progress = progress;
    }

    /// Keeps the partition if it is admissible and strictly better than the best so far, and says whether it was.
    pub(crate) fn offer(&self, partition: Partition) -> bool {
        let Some(score) = self.problem.score(&partition) else { return false };
        let mut state = self.state();
        if state.best.as_ref().is_some_and(|(_, best)| *best >= score) {
            return false;
        }
        state.welfare = Some(self.problem.welfare(&score));
        state.best = Some((partition, score));
        self.improvements.fetch_add(1, Ordering::Release);
        self.report(&state);
        true
    }

    /// Records that an optimal partition's welfare is at most `bound` or that of the best so far, whichever is higher.
    /// The caller has covered its own rounding. A bound that has underflowed or is no number does no harm.
    pub(crate) fn tighten_bound(&self, bound: f64) {
        if !bound.is_nan() {
            self.lower_bound_to(bound.max(f64::MIN_POSITIVE));
        }
    }

    /// Records that every partition is worth exactly 0.
    pub(crate) fn bound_by_zero(&self) {
        self.lower_bound_to(0.0);
    }

    /// Records that no partition has more positive agents than this or the best so far, whichever is higher.
    pub(crate) fn tighten_positive_bound(&self, agents: usize) {
        let mut state = self.state();
        if agents < state.positive_bound {
            state.positive_bound = agents;
            if state.best.is_some() && self.problem.objective().counts_positive() {
                self.report(&state);
            }
        }
    }

    /// Under an objective that counts positive agents: no partition has more.
    pub(crate) fn positive_bound(&self) -> usize {
        let state = self.state();
        state.positive_bound.max(state.best.as_ref().map_or(0, |(_, score)| score.agents))
    }

    fn lower_bound_to(&self, bound: f64) {
        let mut state = self.state();
        if bound < state.bound {
            state.bound = bound;
            self.report(&state);
        }
    }

    pub(crate) fn best(&self) -> Option<(Partition, Score)> {
        self.state().best.clone()
    }

    pub(crate) fn score(&self) -> Option<Score> {
        self.state().best.as_ref().map(|(_, score)| score.clone())
    }

    /// How many agents the best score is taken over, or 0.
    pub(crate) fn agents(&self) -> usize {
        self.state().best.as_ref().map_or(0, |(_, score)| score.agents)
    }

    /// An upper bound on an optimal partition's welfare.
    pub(crate) fn bound(&self) -> f64 {
        self.state().bound()
    }

    /// The part of the bound that the best partition lacks.
    pub(crate) fn gap(&self) -> f64 {
        let state = self.state();
        1.0 - state.welfare.unwrap_or(0.0) / state.bound()
    }

    /// The gap times the number of agents. The work of a proof grows steeply with it.
    pub(crate) fn total_gap(&self) -> f64 {
        self.gap() * self.problem.game().agent_count() as f64
    }

    /// How often the best partition has changed: a cheap way to notice another thread's find.
    pub(crate) fn improvements(&self) -> u64 {
        self.improvements.load(Ordering::Acquire)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, state: &State) {
        if let Some(progress) = &self.progress {
            let agents = state.best.as_ref().map_or(0, |(_, score)| score.agents);
            let most = if self.problem.objective().counts_positive() { state.positive_bound } else { agents };
            progress(Progress { welfare: state.welfare, upper_bound: state.bound(), agents: [agents, most] });
        }
    }
}

impl State {
    fn bound(&self) -> f64 {
        self.bound.max(self.welfare.unwrap_or(0.0))
    }
}
