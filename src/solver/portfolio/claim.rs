//! Tests an outside solver's claim of optimality against our own search.

use std::time::Duration;

use super::entry::solve;
use crate::Stop;
use crate::sat::encode::export::Decoded;
use crate::solver::search::{Options, Status};

/// How long our own search may try to beat a partition that a solver calls optimal.
const TIME_TO_TEST_A_CLAIM: Duration = Duration::from_secs(1);

impl Decoded {
    /// Tests a claim of optimality by an exact search of at most a second, as the command does.
    ///
    /// A solver's word is not enough: the formula's weights are rounded, and its tolerances hide small differences.
    pub fn test_claim(&mut self, stop: &Stop) {
        let Some(partition) = self.claimed_optimum() else { return };
        let options = Options { stop: stop.within(TIME_TO_TEST_A_CLAIM), ..Options::default() };
        let Ok(best) = solve(&self.problem, &options) else { return };
        let is_beaten = best.score > self.problem.score(partition);
        self.claim_holds = (is_beaten || best.status == Status::Optimal).then_some(!is_beaten);
    }
}
