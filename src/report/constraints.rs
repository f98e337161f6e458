//! The line that lists the constraints in force.

use itertools::Itertools;

use super::Report;
use crate::Constraints;
use crate::words::text::counted;

impl Report<'_> {
    /// Adds the line, if there are any constraints or stability is demanded.
    pub(super) fn with_constraints(self) -> Self {
        let stable = self.problem.stability().map(|concept| concept.adjective().to_owned());
        let parts = [in_words(self.problem.game().constraints())].into_iter().chain(stable);
        let parts = parts.chain((!self.problem.demands_ir()).then(|| "utilities may be negative".to_owned()));
        match parts.filter(|text| !text.is_empty()).join(", ") {
            text if text.is_empty() => self,
            text => self.line("Constraints", text),
        }
    }
}

fn in_words(constraints: &Constraints) -> String {
    let Constraints {
        max_coalitions,
        max_size,
        min_size,
        together,
        apart,
        alike,
        groups,
        capacities,
        quotas,
        rooms,
        seats,
        balance,
        shares,
    } = constraints;
    let sizes = match (*min_size, *max_size) {
        (None, None) => None,
        (Some(least), None) => Some(format!("at least {} per coalition", counted(least, "member"))),
        (None, Some(most)) => Some(format!("at most {} per coalition", counted(most, "member"))),
        (Some(least), Some(most)) if least == most => Some(format!("{} per coalition", counted(most, "member"))),
        (Some(least), Some(most)) => Some(format!("{least} to {} per coalition", counted(most, "member"))),
    };
    let groups = groups.map(|groups| format!("exactly {} of even size", counted(groups, "coalition")));
    let count = max_coalitions.map(|most| format!("at most {}", counted(most, "coalition")));
    let capacities = (!capacities.is_empty())
        .then(|| format!("{} for {}", counted(capacities.len(), "room"), capacities.iter().format(" + ")));
    let pairs = [(together, "together"), (apart, "apart")]
        .map(|(pairs, how)| (!pairs.is_empty()).then(|| format!("{} {how}", counted(pairs.len(), "pair"))));
    let alike = (!alike.is_empty()).then(|| format!("{} alike in each coalition", counted(alike.len(), "attribute")));
    let some = |count: usize, noun: &str| (count > 0).then(|| counted(count, noun));
    let pins = some(rooms.iter().map(|room| room.pinned.len()).sum(), "pin");
    let quotas = some(quotas.len() + rooms.iter().map(|room| room.quotas.len()).sum::<usize>(), "quota");
    let seats = some(seats.len(), "agent").map(|agents| format!("{agents} with several seats"));
    let sums = [quotas, some(shares.len(), "even share"), some(balance.len(), "balanced mean"), seats];
    let places = [groups, count, sizes, capacities, some(rooms.len(), "room"), pins];
    places.into_iter().chain(pairs).chain([alike]).chain(sums).flatten().join(", ")
}
