//! How good a partition under repair is, and each agent's part in that.

use crate::solver::search::Term;

/// How a partition stands, or what a move changes in that.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solver::heuristic) struct Standing {
    /// The measure, without the bonus for positive utilities.
    pub measure: f64,
    /// Agents below their floor, broken pairs, members missing from small coalitions, and agents by whom a sum rule is
    /// missed.
    pub faults: i64,
    /// How many of the faults are agents below their floor.
    pub below: i64,
    /// How far agents are below their floors, in units of a typical friend.
    pub shortfall: f64,
    /// Agents who may have zero utility, and lose their bonus by having no more.
    pub zeros: i64,
    /// What agents lack, each weighted by its urgency. Only changes of this mean anything.
    pub urgent: f64,
}

impl Standing {
    /// About what the measure would be with all faults and zeros mended.
    pub(in crate::solver::heuristic) fn merit(&self) -> f64 {
        /// About what one agent adds to the measure, and so what pleasing one more may cost the others.
        const MENDING_COST: f64 = 4.0;
        self.measure - MENDING_COST * (self.faults + self.zeros) as f64
    }

    /// Whether this would beat `best` but for a few agents who lack something.
    pub(in crate::solver::heuristic) fn is_near_miss(&self, best: &Self) -> bool {
        best.beats(self) && self.merit() > best.merit()
    }

    /// What ranks above the measure: the faults, and then the zeros.
    pub(in crate::solver::heuristic) fn lack(&self) -> (i64, i64) {
        (self.faults, self.zeros)
    }

    /// The measure counts only where the lack is the same.
    pub(in crate::solver::heuristic) fn beats(&self, other: &Self) -> bool {
        self.lack() < other.lack() || self.lack() == other.lack() && self.measure > other.measure + 1e-9
    }
}

impl std::ops::AddAssign for Standing {
    fn add_assign(&mut self, change: Self) {
        self.measure += change.measure;
        self.faults += change.faults;
        self.below += change.below;
        self.shortfall += change.shortfall;
        self.zeros += change.zeros;
        self.urgent += change.urgent;
    }
}

/// An agent's term, and what local search charges where the agent lacks something.
#[derive(Clone, Copy)]
pub(super) struct Stake {
    /// Its offset is without the bonus for a positive utility. It matters only where agents can drop out of the product.
    pub term: Term,
    /// One over the agent's highest value, which turns a shortfall into a number of friends.
    pub per_friend: f64,
    /// What it costs that this agent lacks something, beyond the penalty that holds for all.
    pub urgency: f64,
}

impl Stake {
    /// Adds `sign` times the agent's part to `standing`, but for a logarithm, whose argument goes into `factor`.
    #[inline]
    pub(super) fn tally(&self, utility: f64, sign: i64, factor: &mut f64, standing: &mut Standing) {
        let (Term { logarithmic, offset, slope, .. }, floor) = (self.term, f64::from(self.term.floor));
        if utility < floor {
            standing.faults += sign;
            standing.below += sign;
            let shortfall = (floor - utility) * self.per_friend;
            standing.shortfall += sign as f64 * shortfall;
            standing.urgent += sign as f64 * self.urgency * (0.5 + shortfall);
        }
        if !logarithmic {
            standing.measure += sign as f64 * slope * utility.max(floor);
        } else if floor > 0.0 {
            *factor *= utility.max(floor);
        } else if utility > 0.0 {
            *factor *= utility;
            standing.measure += sign as f64 * offset;
        } else {
            standing.zeros += sign;
            standing.urgent += sign as f64 * self.urgency;
        }
    }
}
