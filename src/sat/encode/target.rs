//! The file formats of formulas.

/// Every reader of LP files takes lines of 255 characters. A comment of this many leaves room for its opening.
const LONGEST_LP_COMMENT: usize = 230;

/// The file format of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Target {
    /// DIMACS CNF: is there a partition with positive welfare, or one that reaches the threshold?
    Cnf,
    /// Weighted MaxSAT, in the format of the MaxSAT Evaluations since 2022
    Wcnf,
    /// Pseudo-Boolean optimisation
    Opb,
    /// An integer program in CPLEX's LP format
    Lp,
}

impl Target {
    /// The format of this name, which is also its files' ending.
    pub(crate) fn named(name: &str) -> Option<Self> {
        [Self::Cnf, Self::Wcnf, Self::Opb, Self::Lp].into_iter().find(|target| target.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cnf => "cnf",
            Self::Wcnf => "wcnf",
            Self::Opb => "opb",
            Self::Lp => "lp",
        }
    }

    pub(super) fn comment(self) -> &'static str {
        match self {
            Self::Cnf | Self::Wcnf => "c",
            Self::Opb => "*",
            Self::Lp => "\\",
        }
    }

    /// Whether the line is neither blank nor a comment.
    pub(super) fn is_statement(self, line: &str) -> bool {
        !line.trim().is_empty() && !line.starts_with(self.comment())
    }

    pub(super) fn has_rows(self) -> bool {
        matches!(self, Self::Opb | Self::Lp)
    }
}

/// The ASCII text in pieces that each fit a comment line of the format.
pub(super) fn pieces(text: &str, target: Target) -> impl ExactSizeIterator<Item = &str> {
    let most = if target == Target::Lp { LONGEST_LP_COMMENT } else { text.len().max(1) };
    (0..text.len()).step_by(most).map(move |start| &text[start..text.len().min(start + most)])
}
