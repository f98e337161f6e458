//! How good a partition under repair is.

#[derive(Clone, Copy, Debug, Default)]
pub(in crate::solver::heuristic) struct Standing {
    /// The scaled game's measure, without its bonus for positive agents.
    pub measure: f64,
    /// Broken rules and floors. A partition without any is allowed.
    pub faults: i64,
    /// The agents who may be at zero, could be positive, and are not.
    pub zeros: i64,
}

impl Standing {
    /// About what the measure would be with all faults and zeros mended.
    pub(in crate::solver::heuristic) fn merit(&self) -> f64 {
        /// About what one agent adds to the measure, and so what pleasing one more may cost the others.
        const MENDING_COST: f64 = 4.0;
        self.measure - MENDING_COST * (self.faults + self.zeros) as f64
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
    fn add_assign(&mut self, other: Self) {
        self.measure += other.measure;
        self.faults += other.faults;
        self.zeros += other.zeros;
    }
}
