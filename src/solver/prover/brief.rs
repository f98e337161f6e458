//! What the prover is given, and how that reads in the checker's units.

use rustc_hash::FxHashMap;

use crate::certificate::check::Member;
use crate::certificate::check::goal::{Goal, Measure};
use crate::certificate::check::number::ONE;
use crate::certificate::check::prices::{MOST_PRICE, Prices, Row};
use crate::certificate::{labels, value};
use crate::game::{Game, Partition};
use crate::solver::search::{Cut, Lead, Method};

/// What a search has found out about a problem. It only guides the prover.
#[derive(Default)]
pub(crate) struct Brief {
    /// A good partition.
    pub hint: Option<Partition>,
    pub leads: Vec<Lead>,
    /// What proved the search's answer, if anything did.
    pub method: Option<Method>,
}

/// Where the prover starts on one goal.
pub(super) struct Start {
    pub prices: Prices,
    /// Whether no coalition is known to be worth much more than it costs at those.
    pub are_tested: bool,
    pub columns: Vec<Vec<Member>>,
    /// The cuts at the root of the solver's tree.
    pub cuts: Vec<Row>,
}

/// What a unit of utility, or of its natural logarithm, adds to the goal's measure.
pub(super) fn unit_of(goal: &Goal) -> f64 {
    match &goal.measure {
        Measure::Logarithm => ONE as f64 / std::f64::consts::LN_2,
        Measure::Sum(unit) => value(unit).to_f64(),
        Measure::Nothing | Measure::Count => 0.0,
    }
}

impl Brief {
    /// The solver's prices where there are any, and else what each agent is worth in the hint.
    pub(super) fn start(&self, game: &Game, goal: &Goal) -> Start {
        let (model, unit) = (goal.model, unit_of(goal));
        let prices = Prices { agents: vec![0; model.agents], rows: Vec::new() };
        let mut start = Start { prices, are_tested: false, columns: self.coalitions(), cuts: Vec::new() };
        let liking: Vec<i64> = model.values.iter().map(|row| ONE * i64::from(row.ceiling > 0)).collect();
        if matches!(goal.measure, Measure::Count) && liking.iter().sum::<i64>() < goal.target {
            return Start { prices: Prices { agents: liking, rows: Vec::new() }, are_tested: true, ..start };
        }
        for members in &start.columns {
            for &member in members {
                start.prices.agents[member as usize] = goal.measure.of(&model.utility(member, members)).min(MOST_PRICE);
            }
        }
        let places: FxHashMap<&str, Member> = game.agents().map(|it| (game.name(it), it.index() as Member)).collect();
        let whole = |price: f64| ((price * unit).round() as i64).clamp(-MOST_PRICE, MOST_PRICE);
        for lead in &self.leads {
            // A part keeps the order of its agents, so what is sorted stays so.
            let agents: Vec<Member> = lead.names.iter().map(|name| places[name.as_str()]).collect();
            start.columns.extend(lead.columns.iter().map(|it| it.iter().map(|&at| agents[at as usize]).collect()));
            if unit == 0.0 || lead.is_product != matches!(goal.measure, Measure::Logarithm) {
                continue;
            }
            agents.iter().zip(&lead.prices).for_each(|(&at, &price)| start.prices.agents[at as usize] = whole(price));
            let cuts = lead.cuts.iter().map(|((size, tokens), price): &(Cut, f64)| {
                (Row::Heaps(*size, tokens.iter().map(|&(at, count)| (agents[at as usize], count)).collect()), *price)
            });
            let sizes = lead.sizes.iter().filter(|_| agents.len() == model.agents);
            let mut rows: Vec<(Row, f64)> = sizes.map(|&(size, price)| (Row::Size(size), price)).collect();
            if lead.is_exhaustive {
                start.prices.rows.retain(|(row, _)| matches!(row, Row::Heaps(..)));
                rows.extend(cuts);
            } else {
                start.cuts.extend(cuts.map(|(row, _)| row));
            }
            // Where all must be positive, a reward is only a lower price.
            if goal.floor_is_strict {
                let liking = agents.iter().filter(|&&at| model.values[at as usize].ceiling > 0);
                liking.for_each(|&at| start.prices.agents[at as usize] -= whole(lead.reward));
            } else {
                rows.push((Row::Positive, -lead.reward));
            }
            start.prices.rows.extend(rows.into_iter().map(|(row, price)| (row, whole(price))).filter(|it| it.1 != 0));
            start.are_tested |= lead.is_exhaustive;
        }
        start
    }

    pub(super) fn coalitions(&self) -> Vec<Vec<Member>> {
        let labels = self.hint.as_ref().map(labels).unwrap_or_default();
        let mut coalitions = vec![Vec::new(); labels.len()];
        labels.iter().zip(0..).for_each(|(&label, agent)| coalitions[label as usize].push(agent));
        coalitions.retain(|members| !members.is_empty());
        coalitions
    }
}
