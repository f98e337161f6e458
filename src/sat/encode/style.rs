//! The choices that an encoding leaves open.

/// How variables describe a partition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum LayoutChoice {
    /// If a score matters: priced in all but small games, else coalitions where they are few. Otherwise assignment
    #[default]
    Auto,
    /// An agent being in a numbered coalition
    Assignment,
    /// A whole coalition being formed
    Coalitions,
    /// The same, for only the coalitions that prices leave for the threshold; `verify` checks that none is missing
    Priced,
}

impl LayoutChoice {
    /// As `--layout` has it.
    pub fn name(self) -> &'static str {
        ["auto", "assignment", "coalitions", "priced"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Assignment, Self::Coalitions, Self::Priced].into_iter().find(|layout| layout.name() == name)
    }
}

/// The choices and budgets of an encoding. None of them changes an answer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    pub layout: LayoutChoice,
    /// Whether partitions that differ from a kept one only by an exchange of twins may be lost.
    pub orders_twins: bool,
    /// The most members, over all listed coalitions.
    pub memberships: usize,
    /// The most steps for a decision diagram over all agents.
    pub diagram_budget: usize,
    /// The most levels of one utility.
    pub levels: usize,
    /// The most size profiles in one threshold.
    pub profiles: usize,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            layout: LayoutChoice::Auto,
            orders_twins: true,
            memberships: 150_000,
            diagram_budget: 1_000_000,
            levels: 256,
            profiles: 20_000,
        }
    }
}

/// Whether a goal's literal must imply the goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precision {
    Exact,
    /// It may admit partitions that fall a little short.
    Relaxed,
}
