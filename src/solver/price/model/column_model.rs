//! The coalitions that a search may use, and what each is worth.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::columns::{Member, Worth};
use super::sums::SumClasses;
use super::whole::WholeValues;
use crate::game::{Rule, Rules};
use crate::solver::search::{Measure, ScaledGame, Search, SparseMatrix};

/// A cutoff above every bound, which still leaves differences finite.
pub(crate) const UNREACHABLE: f64 = 1e30;

/// Under `nash-support`: the demand that so many agents be positive.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub pleased: usize,
    /// How many agents who could be positive may then be at zero.
    pub most_unpleased: Member,
    /// The least dual of that limit. With a lower one a term would fall as the utility rises, which pricing relies on not to happen.
    pub least_dual: f64,
    /// The bonuses of the pleased agents, which the search's measure has and the model's has not.
    bonuses: f64,
    /// Whether the best such partition is wanted, or any.
    wants_best: bool,
}

/// Takes memory linear in the game's stored values.
#[derive(Clone)]
pub(crate) struct ColumnModel<'a> {
    pub scaled: &'a ScaledGame<'a>,
    pub min_size: usize,
    pub max_size: usize,
    /// The bound on the number of coalitions, where it can bind.
    pub max_coalitions: Option<usize>,
    /// The pairs that must be together, by the rules or by branching.
    pub together: Vec<[Member; 2]>,
    /// For each agent, those of higher index whom it must be apart from, sorted. Empty if there are no such pairs.
    apart: Vec<Vec<Member>>,
    pub sums: Vec<SumClasses<'a>>,
    pub demand: Option<Demand>,
    /// Whether coalitions that fall into indifferent or hostile halves can be left out.
    pub connected_only: bool,
    /// Whether a coalition's measure depends on its size alone, as in an AEG.
    size_decides: bool,
    /// Covers the rounding in the measures of a whole partition's coalitions.
    pub value_error: f64,
    values: Arc<SparseMatrix<f32>>,
    /// The values before rounding, if any was rounded.
    whole: Option<Arc<WholeValues>>,
}

impl<'a> ColumnModel<'a> {
    pub(crate) fn new(scaled: &'a ScaledGame<'a>) -> Self {
        let (game, n) = (scaled.problem.game(), scaled.agent_count());
        let rules = game.rules();
        // The engine has to honour every kind of rule. The master has the size caps, and `admits` the attributes.
        let Rules {
            min_size,
            max_size,
            max_coalitions,
            size_caps: _,
            together,
            apart,
            alike: _,
            sums,
            first_room: _,
            spaces: _,
            kinds: _,
        } = rules;
        let magnitude: f64 =
            scaled.terms.iter().map(|term| 20.0 + term.offset.abs() + term.slope * f64::from(term.ceiling)).sum();
        let mut model = Self {
            scaled,
            // The other coalitions hold only so many.
            min_size: n.saturating_sub(rules.size_ranks().take(max_coalitions - 1).sum()).max(*min_size),
            max_size: *max_size,
            max_coalitions: rules.has(Rule::MaxCoalitions).then_some(*max_coalitions),
            together: Vec::new(),
            apart: Vec::new(),
            sums: sums.iter().map(SumClasses::new).collect(),
            demand: None,
            connected_only: scaled.problem.splitting_is_free(),
            size_decides: size_decides(scaled),
            value_error: magnitude * 64.0 * f64::EPSILON,
            values: Arc::new(SparseMatrix::new(&scaled.defaults, &scaled.rows)),
            whole: (!scaled.exact).then(|| Arc::new(WholeValues::new(scaled))),
        };
        for (pairs, together) in [(together, true), (apart, false)] {
            pairs.iter().for_each(|(a, b)| model.add_pair([a, b].map(|agent| agent.index() as Member), together));
        }
        model
    }

    /// Confines a model without bonuses to the partitions with at least `pleased` positive agents.
    pub(crate) fn pleasing(mut self, pleased: usize, bonus: f64, wants_best: bool) -> Self {
        let terms = || self.scaled.terms_at(self.max_size).iter().filter(|term| term.logarithmic);
        let least_dual = terms().map(|term| -term.offset * (1.0 + 1e-6)).fold(0.0, f64::max);
        assert!(pleased <= terms().count(), "only those who can be positive can be demanded to be");
        let bonuses = bonus * pleased as f64;
        self.demand = Some(Demand {
            pleased,
            most_unpleased: (terms().count() - pleased) as Member,
            least_dual,
            bonuses,
            wants_best,
        });
        self.value_error += 64.0 * f64::EPSILON * (bonuses + bonus);
        self
    }

    /// Converts a measure of the search into this model's, by taking off the bonuses of the agents who are demanded to
    /// be positive. A partition that pleases more keeps a bonus, and so measures more than any that pleases just
    /// enough.
    pub(crate) fn own_measure(&self, measure: f64) -> f64 {
        measure - self.demand.map_or(0.0, |demand| demand.bonuses)
    }

    /// Every partition that is still wanted measures at least this, up to rounding.
    pub(crate) fn cutoff(&self, search: &Search) -> f64 {
        match self.demand {
            Some(_) if !self.has_incumbent(search) => self.scaled.least_logs,
            Some(Demand { wants_best: true, .. }) => {
                self.own_measure(search.target.best_measure()) + self.scaled.granularity
            }
            Some(_) => UNREACHABLE,
            None => search.target.cutoff(),
        }
    }

    /// Whether the incumbent is one of the model's partitions, or better than all of them.
    pub(crate) fn has_incumbent(&self, search: &Search) -> bool {
        self.own_measure(search.target.best_measure()) >= self.demand.map_or(f64::MIN, |_| self.scaled.least_logs - 0.5)
    }

    /// Whether the best of the model's partitions is sought, rather than any that is good enough.
    pub(crate) fn wants_best(&self, search: &Search) -> bool {
        search.goal.is_none() && self.demand.is_none_or(|demand| demand.wants_best)
    }

    /// Whether the incumbent meets a demand that asks for no more.
    pub(crate) fn is_met(&self, search: &Search) -> bool {
        self.cutoff(search) == UNREACHABLE
    }

    /// Publishes that no wanted partition of the model measures more.
    pub(crate) fn publish(&self, search: &Search, bound: f64) {
        match self.demand {
            None => search.target.publish_bound(bound, self.scaled.bonus),
            Some(Demand { pleased, wants_best: true, .. }) => {
                // An optimum may please more agents, and have any product below the cutoff.
                let logs = bound.max(self.cutoff(search) + self.value_error);
                let agents = if logs < 0.0 { search.incumbent.positive_bound() } else { pleased };
                if search.incumbent.agents() == pleased {
                    search.incumbent.tighten_bound(self.scaled.welfare_within(logs, agents));
                }
            }
            Some(_) => {}
        }
    }

    /// Whether it matters who the members of a coalition are, and not only how many. If not, neither the gain of a single
    /// move nor the terms of a pair tell one agent from another.
    #[inline]
    pub(crate) fn companions_differ(&self) -> bool {
        !self.size_decides
    }

    /// Whether an agent's price says only how many coalitions would welcome it, as each adds the same to any of them.
    pub(crate) fn prices_show_popularity(&self) -> bool {
        self.size_decides
    }

    /// Whether the largest coalitions are the valuable ones, so that a search should settle those first.
    pub(crate) fn largest_matter_most(&self) -> bool {
        self.size_decides
    }

    /// Whether a maximum matching is a best way to group agents who can form no coalitions larger than this.
    pub(crate) fn matching_is_best(&self, largest: usize) -> bool {
        self.size_decides && largest <= 2
    }

    /// Whether every coalition of `m` agents has the product `(m − 1)^m`, up to the agents' scales, and all have one floor.
    pub(crate) fn has_size_profiles(&self) -> bool {
        let terms = &self.scaled.terms;
        self.size_decides
            && self.scaled.measure == Measure::Logs
            && terms[0].logarithmic
            && terms.iter().all(|term| term.floor == terms[0].floor)
    }

    pub(crate) fn agent_count(&self) -> usize {
        self.scaled.agent_count()
    }

    pub(crate) fn rules(&self) -> &'a Rules {
        self.scaled.problem.game().rules()
    }

    /// The sizes of the coalitions that have this room and someone in it.
    pub(crate) fn sizes_with(&self, room: usize) -> RangeInclusive<usize> {
        let (rules, by_count) = (self.rules(), self.scaled.problem.game().constraints().seats.is_empty());
        let seats = &rules.spaces[room - rules.first_room].seats;
        self.min_size.max(1 + if by_count { *seats.start() } else { 1 })..=self.max_size.min(1 + seats.end())
    }

    /// Demands that the pair be together, or apart.
    pub(crate) fn add_pair(&mut self, [a, b]: [Member; 2], together: bool) {
        if together {
            return self.together.push([a, b]);
        }
        self.apart.resize(self.agent_count(), Vec::new());
        let above = &mut self.apart[usize::from(a.min(b))];
        above.insert(above.partition_point(|&other| other < a.max(b)), a.max(b));
    }

    /// Whether pairs have been added to those of the rules.
    pub(crate) fn has_own_pairs(&self) -> bool {
        self.together.len() > self.rules().together.len()
            || self.apart.iter().map(Vec::len).sum::<usize>() > self.rules().apart.len()
    }

    /// False if the two must be apart, or one cannot bear the other whoever else joins.
    pub(crate) fn may_meet(&self, a: usize, b: usize) -> bool {
        let bears = |from: usize, to: usize| self.scaled.terms[from].bears(self.values.at(from, to));
        let is_apart = |above: &Vec<Member>| above.binary_search(&(a.max(b) as Member)).is_ok();
        a != b
            && bears(a, b)
            && bears(b, a)
            && !self.rules().differ(a, b)
            && !self.apart.get(a.min(b)).is_some_and(is_apart)
    }

    /// Whether a coalition of these sorted members has an allowed size, and respects the pairs and the sums.
    pub(crate) fn admits(&self, members: &[Member]) -> bool {
        let holds = |agent: &Member| members.binary_search(agent).is_ok();
        let clashes = |at: usize| {
            let above = &self.apart[usize::from(members[at])];
            !above.is_empty() && members[at + 1..].iter().any(|other| above.binary_search(other).is_ok())
        };
        (self.min_size..=self.max_size).contains(&members.len())
            && self.together.iter().all(|[a, b]| holds(a) == holds(b))
            && (self.apart.is_empty() || !(0..members.len()).any(clashes))
            && self.rules().alike.iter().all(|attribute| attribute.is_shared_by(members.iter().map(|&it| it.into())))
            && (matches!(*members, [room] if self.rules().may_be_empty(room.into()))
                || self.sums.iter().all(|sums| sums.rule.admits(sums.sum(members))))
    }

    /// The worth of a coalition of sorted members; `None` exactly if it breaks a floor or a rule.
    pub(crate) fn evaluate(&self, members: &[Member]) -> Option<Worth> {
        if !self.admits(members) {
            return None;
        }
        let (mut total, mut product, mut unpleased) = (0.0, 1.0f64, 0);
        let terms = self.scaled.terms_at(members.len());
        for &member in members {
            let term = &terms[member as usize];
            let utility = self.scaled_utility(member, members);
            if utility < term.floor {
                return None;
            } else if let Some(whole) = &self.whole {
                let own = whole.term(self.scaled, member, members)?;
                (total, unpleased) = (total + own.value, unpleased + own.unpleased);
            } else if term.logarithmic && utility > 0.0 {
                total += term.offset;
                product *= f64::from(utility);
                if product > 1e290 {
                    total += std::mem::replace(&mut product, 1.0).ln();
                }
            } else {
                total += term.slope * f64::from(utility);
                unpleased += Member::from(term.logarithmic);
            }
        }
        Some(Worth { value: total + product.ln(), unpleased })
    }

    #[inline]
    pub(crate) fn scaled_utility(&self, member: Member, members: &[Member]) -> f32 {
        members.iter().map(|&other| self.values.at(member.into(), other.into())).sum()
    }
}

/// Whether all agents have terms of one shape, and value at 1 everyone whom they can bear.
fn size_decides(scaled: &ScaledGame) -> bool {
    let first = &scaled.terms[0];
    let is_alike = |(agent, term): (usize, &crate::solver::search::Term)| {
        let (row, is_listed_fully) = (&scaled.rows[agent], scaled.rows[agent].len() + 1 == scaled.agent_count());
        let mut values =
            row.iter().map(|&(_, value)| value).chain((!is_listed_fully).then_some(scaled.defaults[agent]));
        // Scales that differ by a hair have the same offset and slope as doubles, so they are compared themselves.
        (scaled.measure == Measure::Logs || scaled.scales[agent] == scaled.scales[0])
            && (term.logarithmic, term.slope) == (first.logarithmic, first.slope)
            && values.all(|value| value == 1.0 || !term.bears(value))
    };
    scaled.exact && scaled.problem.game().is_additive() && scaled.terms.iter().enumerate().all(is_alike)
}
