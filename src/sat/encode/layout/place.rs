//! From a model back to a partition.

use rustsat::types::Lit;

use crate::game::{Agent, Partition};

/// What a true literal means: these agents are in the coalition with this number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub lit: Lit,
    pub coalition: usize,
    pub members: Vec<Agent>,
}

/// The partition that a model describes, or an agent whom it does not place exactly once.
pub(crate) fn read_partition(
    places: &[Place],
    agent_count: usize,
    is_true: impl Fn(Lit) -> bool,
) -> Result<Partition, Agent> {
    let mut labels = vec![None; agent_count];
    for place in places.iter().filter(|place| is_true(place.lit)) {
        for &agent in &place.members {
            if labels[agent.index()].replace(place.coalition).is_some() {
                return Err(agent);
            }
        }
    }
    match labels.iter().position(Option::is_none) {
        Some(unplaced) => Err(Agent::new(unplaced)),
        None => Ok(Partition::from_labels(labels)),
    }
}
