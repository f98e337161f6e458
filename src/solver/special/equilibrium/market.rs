//! A two-sided game as firms and their applicants, with a firm for each worker.

use crate::solver::search::{Measure, ScaledGame};

/// A worker who likes a firm and whom the firm can bear, with their scaled values.
#[derive(Clone, Copy)]
pub(super) struct Applicant {
    pub worker: usize,
    /// The firm's value for the worker.
    pub skill: i64,
    /// The worker's value for the firm, and its logarithm.
    pub liking: i64,
    pub log_liking: f64,
}

pub(super) struct Firm {
    /// By rising skill.
    pub applicants: Vec<Applicant>,
}

pub(super) struct Market {
    pub firms: Vec<Firm>,
    /// For each agent: a worker's firm, or a firm's own number.
    pub firm_of: Vec<usize>,
}

impl Market {
    /// The market in which the firms are those who dislike someone, with every worker placed greedily.
    /// In a positive partition of such a game, each coalition is one firm with some of its applicants.
    pub(super) fn recognise(scaled: &ScaledGame) -> Option<Self> {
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

    pub(super) fn staff(&self, firm: usize) -> impl Iterator<Item = &Applicant> {
        self.firms[firm].applicants.iter().filter(move |applicant| self.firm_of[applicant.worker] == firm)
    }

    pub(super) fn utility(&self, firm: usize) -> i64 {
        self.staff(firm).map(|member| member.skill).sum()
    }
}
