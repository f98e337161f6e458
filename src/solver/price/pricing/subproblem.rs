//! The pricing subproblem: a model, laid out for vector instructions.

use std::sync::Arc;

use itertools::Itertools;

use super::frame::{Frame, set_terms};
use super::hosted::Hosted;
use crate::numerics::simd::Isa;
use crate::solver::price::model::{ColumnModel, Member, members_of};
use crate::solver::search::{Options, Parameters};

#[derive(Clone)]
pub(crate) struct Subproblem<'a> {
    pub model: ColumnModel<'a>,
    pub isa: Isa,
    pub parameters: &'a Parameters,
    /// Agents whom the model cannot tell apart, as far as they have been sought.
    pub(super) twin_classes: Vec<Vec<Member>>,
    /// Present where pricing goes host by host.
    pub hosted: Option<Arc<Hosted>>,
    /// All agents. This is the only part of the engine that is square in their number.
    pub(super) frame: Frame,
}

impl<'a> Subproblem<'a> {
    pub(crate) fn new(model: ColumnModel<'a>, options: &'a Options) -> Self {
        let (isa, parameters) = (options.isa, &options.parameters);
        Self { frame: Frame::whole(&model), model, isa, parameters, twin_classes: Vec::new(), hosted: None }
    }

    /// Lets passes use the problem's twins.
    pub(crate) fn find_twins(&mut self) {
        let (scaled, classes) = (self.model.scaled, self.model.scaled.problem.twin_classes());
        assert!(!self.model.has_own_pairs(), "a pair that branching has decided tells twins apart");
        assert!(
            classes.iter().all(|class| class.iter().map(|&twin| scaled.level_of(twin)).all_equal()),
            "twins must have one floor"
        );
        self.twin_classes = classes.iter().map(|class| members_of(class)).collect();
    }

    /// The same with more pairs, each of which must be together (`true`) or apart.
    pub(crate) fn with_pairs(&self, pairs: &[([Member; 2], bool)]) -> Self {
        let mut narrower = Self { twin_classes: Vec::new(), ..self.clone() };
        for &(pair, together) in pairs {
            narrower.model.add_pair(pair, together);
            if together { narrower.frame.join(pair) } else { narrower.frame.separate(pair) }
        }
        narrower
    }

    /// Allows only these sizes, and bounds every coalition by the terms at the least of them.
    pub(super) fn set_sizes(&mut self, least: usize, most: usize) {
        (self.model.min_size, self.model.max_size) = (least, most);
        set_terms(&mut self.frame.traits, self.model.scaled.terms_at(least));
    }

    /// No coalition is larger.
    pub(super) fn largest_size(&self) -> usize {
        let partners = (0..self.model.agent_count()).map(|agent| self.frame.partners(agent).count()).max();
        self.model.max_size.min(1 + partners.unwrap_or(0))
    }

    /// The share of pairs that may be together.
    pub(crate) fn density(&self) -> f64 {
        let n = self.model.agent_count();
        (0..n).map(|agent| self.frame.partners(agent).count()).sum::<usize>() as f64 / (n * n - n).max(1) as f64
    }
}
