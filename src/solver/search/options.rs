//! How a search is run.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use super::leads::Leads;
use super::parameters::Parameters;
use crate::Stop;
use crate::game::Partition;
use crate::numerics::simd::Isa;
use crate::sat::backend::SatSolver;

/// No share of a time limit is shorter, so that small tasks are not cut short.
const LEAST_SHARE: Duration = Duration::from_millis(50);
/// A request for more threads than cores is cut down, as each takes memory and gains nothing. But up to this many are
/// granted on any machine.
const ALWAYS_GRANTED_THREADS: usize = 8;

/// Which engine searches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// A polynomial algorithm where one applies, else whichever engine suits the game.
    #[default]
    Auto,
    /// Threshold search on a SAT solver.
    Sat,
    /// Branch and price on the set partitioning LP.
    Price,
}

/// The state of a running search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The welfare of the best partition so far.
    pub welfare: Option<f64>,
    /// A bound on the optimum's welfare; infinite until one is known.
    pub upper_bound: f64,
    /// The agents that the welfare is taken over, and the most that an optimum's may be.
    pub(crate) agents: [usize; 2],
}

impl Progress {
    /// Whether the welfare, and the number of agents that it is taken over, lack at most this percentage of their bounds.
    pub(crate) fn is_within(&self, percent: f64) -> bool {
        let (share, [agents, most]) = (1.0 - percent / 100.0, self.agents);
        self.welfare.is_some_and(|welfare| welfare >= share * self.upper_bound) && agents as f64 >= share * most as f64
    }
}

pub(crate) type ProgressCallback = Arc<dyn Fn(Progress) + Send + Sync>;

/// Options of [`solve`](crate::solve()) and [`decide`](crate::decide). Start from the default and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The engine. Naming one bypasses the polynomial special cases.
    pub engine: Engine,
    /// The back end for SAT calls.
    pub sat_solver: SatSolver,
    /// The time limit, and the way to cancel.
    pub stop: Stop,
    /// [`solve`](crate::solve()) stops once the welfare lacks at most this percentage of the bound. Under
    /// [`Objective::NashSupport`](crate::Objective::NashSupport), the number of positive agents must be as near its bound.
    pub gap: Option<f64>,
    /// The most threads; by default one per core, and never more than that or eight. With one, a finished run repeats exactly,
    /// unless it took a good part of a time limit.
    pub threads: Option<NonZeroUsize>,
    /// The seed of the heuristics.
    pub seed: u64,
    /// Called whenever the best partition or the bound improves.
    pub progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    /// A folder for the final formula and its refutation. Setting it sends the search to SAT.
    pub proof: Option<PathBuf>,
    /// A partition to continue from: the result is no worse. One that is not allowed is a hint for local search.
    pub start: Option<Partition>,
    pub(crate) parameters: Arc<Parameters>,
    /// Whether this is one of a heuristic's many small searches, which start none of their own and log nothing.
    pub(crate) is_nested: bool,
    /// Where the price engine leaves its prices, cuts and columns, if a prover follows.
    pub(crate) leads: Option<Arc<Leads>>,
    /// The vector instructions; by default the widest.
    pub(crate) isa: Isa,
}

impl Options {
    /// Options that keep only this one's parameters and vector instructions, for a search that serves another.
    pub(crate) fn inner(&self, stop: Stop) -> Self {
        let (parameters, threads) = (Arc::clone(&self.parameters), Some(NonZeroUsize::MIN));
        Self { stop, threads, parameters, isa: self.isa, ..Self::default() }
    }

    /// Whether no shortcut may stand in for the SAT solver: it is named, its proof is wanted, or it is the user's own.
    pub(crate) fn wants_sat_to_answer(&self) -> bool {
        self.engine == Engine::Sat
            || self.proof.is_some()
            || self.engine != Engine::Price && matches!(self.sat_solver, SatSolver::Command(_))
    }

    /// What to say beside a refutation that cannot be checked here.
    pub(crate) fn caveat(&self) -> Option<String> {
        let is_unchecked = matches!(self.sat_solver, SatSolver::Command(_)) && self.proof.is_none();
        is_unchecked.then(|| "this rests on the outside solver's claim that a formula is unsatisfiable".into())
    }

    /// A signal for a step that has nothing to show until it is done, which leaves the others some of a time limit.
    pub(crate) fn most_of_the_time(&self) -> Stop {
        let share =
            |time: Duration| self.stop.within(time.mul_f64(self.parameters.polynomial_time_share).max(LEAST_SHARE));
        self.stop.remaining().map_or_else(|| self.stop.clone(), share)
    }

    pub(crate) fn thread_count(&self) -> usize {
        // Asking the system reads files, which would show on small games.
        static CORES: LazyLock<Option<NonZeroUsize>> = LazyLock::new(|| std::thread::available_parallelism().ok());
        let cores = || CORES.map_or(1, NonZeroUsize::get);
        match self.threads.map(NonZeroUsize::get) {
            Some(threads) if threads <= ALWAYS_GRANTED_THREADS => threads,
            Some(threads) => threads.min(cores().max(ALWAYS_GRANTED_THREADS)),
            None => cores(),
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("engine", &self.engine)
            .field("sat_solver", &self.sat_solver)
            .field("stop", &self.stop)
            .field("gap", &self.gap)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("proof", &self.proof)
            .field("start", &self.start)
            .finish_non_exhaustive()
    }
}
