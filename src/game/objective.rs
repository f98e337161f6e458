//! The objectives, and the properties of each that algorithms rely on.

use std::fmt;

/// What to maximise over the individually rational partitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The geometric mean of the utilities.
    #[default]
    Nash,
    /// First the number of agents with positive utility, then the product of those utilities.
    NashSupport,
    /// The sum of the utilities.
    Utilitarian,
    /// The least utility.
    Egalitarian,
}

/// How utilities combine into a score. Each way rises with every utility.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Product,
    Sum,
    Least,
}

impl Objective {
    pub(crate) const ALL: [Self; 4] = [Self::Nash, Self::NashSupport, Self::Utilitarian, Self::Egalitarian];

    /// The name on the command line and in files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nash => "nash",
            Self::NashSupport => "nash-support",
            Self::Utilitarian => "utilitarian",
            Self::Egalitarian => "egalitarian",
        }
    }

    pub(crate) fn aggregate(self) -> Aggregate {
        match self {
            Self::Nash | Self::NashSupport => Aggregate::Product,
            Self::Utilitarian => Aggregate::Sum,
            Self::Egalitarian => Aggregate::Least,
        }
    }

    /// Whether the score is over the positive utilities only, and their number ranks first.
    pub(crate) fn counts_positive(self) -> bool {
        match self {
            Self::NashSupport => true,
            Self::Nash | Self::Utilitarian | Self::Egalitarian => false,
        }
    }

    pub(crate) fn is_product(self) -> bool {
        self.aggregate() == Aggregate::Product
    }

    /// Whether one counted agent at zero makes the score zero.
    pub(crate) fn zero_ruins(self) -> bool {
        self.aggregate() != Aggregate::Sum && !self.counts_positive()
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
