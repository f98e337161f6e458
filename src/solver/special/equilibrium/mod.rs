//! Two-sided games: firms that cannot share a coalition, and workers who care only about their firm.
//!
//! Such games have so many tied optima that listing them is slow. But as a rule the optimum is an equilibrium: at some
//! wages, no firm prefers any other staff to its own. That proves it optimal, since the wages of all workers multiply
//! to the same in every partition. Where no such wages are found, the general engine takes over.

mod demand;
mod exchange;
#[cfg(test)]
mod tests;

use self::exchange::Exchanges;
use crate::game::{Partition, Value};
use crate::solver::search::{Measure, Method, ScaledGame, Search};

/// The graph of exchanges is quadratic in the firms.
const MOST_AGENTS: usize = 3000;
/// About a quarter of a second. A market that takes longer has such varied values that ties are no trouble.
const MOST_STEPS: usize = 100_000_000;

/// A worker who likes a firm and whom the firm can bear, with their scaled values.
#[derive(Clone, Copy)]
struct Applicant {
    worker: usize,
    /// The firm's value for the worker.
    skill: i64,
    /// The worker's value for the firm, and its logarithm.
    liking: i64,
    log_liking: f64,
}

struct Firm {
    /// By rising skill.
    applicants: Vec<Applicant>,
}

struct Market {
    firms: Vec<Firm>,
    /// For each agent: a worker's firm, or a firm's own number.
    firm_of: Vec<usize>,
}

/// Submits a good partition if the game is two-sided, and says whether that is proved optimal.
pub(crate) fn settles(search: &Search) -> bool {
    let market = search.scaled.problem.game().is_additive().then(|| Market::recognise(search.scaled));
    let Some(mut market) = market.flatten() else { return false };
    let mut budget = Budget { left: MOST_STEPS, search };
    let wages = market.balance(&mut budget);
    let partition = Partition::from_labels(&market.firm_of);
    // The proof leaves the constraints out, which is sound if its partition meets them.
    let is_positive = search.scaled.problem.score(&partition).is_some_and(|score| score.value.is_positive());
    search.submit(partition, Method::Equilibrium);
    let Some([low, high]) = wages.filter(|_| is_positive) else { return false };
    // Between the extremes, fewest ties are left that an exchange of several workers could break.
    [[&low, &high], [&high, &high], [&low, &low]].into_iter().any(|[a, b]| {
        let squares: Vec<_> = a.iter().zip(b).map(|(a, b)| a * b).collect();
        demand::is_met(&market, &squares, &mut budget)
    })
}

struct Budget<'a> {
    left: usize,
    search: &'a Search<'a>,
}

impl Budget<'_> {
    /// Takes the steps from the budget, unless they are too many or the search is over.
    fn allows(&mut self, steps: usize) -> bool {
        self.left = self.left.saturating_sub(steps);
        self.left > 0 && !self.search.stop.is_set()
    }
}

impl Market {
    /// The market in which the firms are those who dislike someone, with every worker placed greedily.
    /// In a positive partition of such a game, each coalition is one firm with some of its applicants.
    fn recognise(scaled: &ScaledGame) -> Option<Self> {
        if scaled.agent_count() > MOST_AGENTS {
            return None;
        }
        let all_positive = scaled.terms.iter().all(|term| term.logarithmic && term.floor == 1.0);
        let is_nash = scaled.measure == Measure::Logs && scaled.measures_objective();
        if !(is_nash && all_positive && scaled.exact && scaled.defaults.iter().all(|&default| default == 0.0)) {
            return None;
        }
        let dislikes = |agent: &usize| scaled.rows[*agent].iter().any(|&(_, value)| value < 0.0);
        let heads: Vec<usize> = (0..scaled.agent_count()).filter(dislikes).collect();
        let number = |agent: u32| heads.binary_search(&(agent as usize)).ok();
        let repels = |agent: usize, value: f32| value + scaled.terms[agent].ceiling <= 0.0;
        let shuns_all = |&head: &usize| {
            let shunned =
                scaled.rows[head].iter().filter(|&&(other, value)| repels(head, value) && number(other).is_some());
            shunned.count() + 1 == heads.len()
        };
        if !heads.iter().all(shuns_all) {
            return None;
        }
        let mut firms: Vec<Firm> = heads.iter().map(|_| Firm { applicants: Vec::new() }).collect();
        let mut offers = Vec::new();
        for (worker, row) in scaled.rows.iter().enumerate().filter(|(agent, _)| number(*agent as u32).is_none()) {
            let mut own = Vec::new();
            for &(other, liking) in row.iter().filter(|(_, value)| *value > 0.0) {
                let (firm, values) = (number(other)?, &scaled.rows[other as usize]);
                let skill = values.binary_search_by_key(&worker, |&(at, _)| at as usize).map_or(0.0, |at| values[at].1);
                if skill >= 0.0 {
                    let log_liking = f64::from(liking).ln();
                    let applicant = Applicant { worker, skill: skill as i64, liking: liking as i64, log_liking };
                    firms[firm].applicants.push(applicant);
                    own.push((firm, applicant));
                } else if !repels(other as usize, skill) {
                    return None;
                }
            }
            offers.push(Some(own).filter(|own| !own.is_empty())?);
        }
        firms.iter_mut().for_each(|firm| firm.applicants.sort_by_key(|applicant| applicant.skill));
        let mut firm_of = vec![0; scaled.agent_count()];
        heads.iter().enumerate().for_each(|(firm, &agent)| firm_of[agent] = firm);
        let mut market = Self { firms, firm_of };
        market.place_greedily(offers);
        Some(market)
    }

    /// Gives each worker the offer that adds most, those first who have the fewest good ones.
    fn place_greedily(&mut self, mut offers: Vec<Vec<(usize, Applicant)>>) {
        offers.sort_by_cached_key(|own| {
            let merits = || own.iter().map(|(_, applicant)| applicant.liking * applicant.skill);
            let best = merits().max();
            merits().filter(|&merit| Some(merit) == best).count()
        });
        // A firm is expected to get at least its best applicant's worth from the workers yet to come.
        let start = |firm: &Firm| firm.applicants.last().map_or(1, |best| best.skill.max(1)) as f64;
        let mut utilities: Vec<f64> = self.firms.iter().map(start).collect();
        for own in offers {
            let gain = |(firm, applicant): &&(usize, Applicant)| {
                applicant.liking as f64 * (1.0 + applicant.skill as f64 / utilities[*firm])
            };
            if let Some(&(firm, applicant)) = own.iter().max_by(|a, b| gain(a).total_cmp(&gain(b))) {
                self.firm_of[applicant.worker] = firm;
                utilities[firm] += applicant.skill as f64;
            }
        }
    }

    /// Exchanges workers until that no longer pays, and returns the lowest and the highest wages that show it.
    fn balance(&mut self, budget: &mut Budget) -> Option<[Vec<Value>; 2]> {
        loop {
            match Exchanges::new(self).wages(budget) {
                Ok(wages) => return Some(wages),
                Err(moves) if self.improve(&moves) => {}
                Err(_) => return None,
            }
        }
    }

    fn staff(&self, firm: usize) -> impl Iterator<Item = &Applicant> {
        self.firms[firm].applicants.iter().filter(move |applicant| self.firm_of[applicant.worker] == firm)
    }

    fn utility(&self, firm: usize) -> i64 {
        self.staff(firm).map(|member| member.skill).sum()
    }

    /// Moves each of these workers to its firm if that raises the product. It may not, if a firm is involved twice.
    fn improve(&mut self, moves: &[(usize, usize)]) -> bool {
        let measure = |market: &Self| -> f64 {
            let likings = |firm| market.staff(firm).map(|member| member.log_liking).sum::<f64>();
            (0..market.firms.len())
                .map(|firm| (exchange::worth(market.utility(firm)) as f64).ln() + likings(firm))
                .sum()
        };
        let (before, placed) = (measure(self), self.firm_of.clone());
        moves.iter().for_each(|&(worker, firm)| self.firm_of[worker] = firm);
        let improved = measure(self) > before + exchange::TOLERANCE / 2.0;
        if !improved {
            self.firm_of = placed;
        }
        improved
    }
}
