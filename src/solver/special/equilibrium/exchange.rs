//! Wages at which no firm gains by hiring, firing or replacing one worker, or else a cycle of such steps that pays.
//!
//! Each step bounds the ratio of two wages, so the wages are longest paths (Bellman and Ford). No proof rests on this.

use super::market::Market;
use crate::Stop;
use crate::game::Value;

/// A path must be longer by this to count as longer.
const TOLERANCE: f64 = 1e-9;
/// A wage that nothing bounds is this many times more or less than one.
const UNBOUNDED: i64 = 1 << 20;

/// A firm's factor in the product, but for a constant. Zero counts as very little, so that steps lead away from it.
fn worth(utility: i64) -> i64 {
    (utility << 16).max(1)
}

/// The wage at `ends[1]` is at least the one at `ends[0]` times the ratio.
struct Exchange {
    ends: [u32; 2],
    ratio: [i64; 2],
    gain: f64,
}

/// A node for each agent, one for nobody, and one for each firm and skill: a vacancy.
struct Exchanges {
    nobody: usize,
    /// The firm of each vacancy.
    vacancies: Vec<usize>,
    arcs: Vec<Exchange>,
}

/// Workers with their new firms.
type Moves = Vec<(usize, usize)>;

impl Market {
    /// Exchanges workers until that no longer pays, and returns the lowest and the highest wages that show it.
    pub(super) fn balance(&mut self, budget: &Stop) -> Option<[Vec<Value>; 2]> {
        loop {
            match Exchanges::new(self).wages(budget) {
                Ok(wages) => return Some(wages),
                Err(moves) if self.improve(&moves) => {}
                Err(_) => return None,
            }
        }
    }

    /// Moves each of these workers to its firm if that raises the product. It may not, if a firm is involved twice.
    fn improve(&mut self, moves: &[(usize, usize)]) -> bool {
        let measure = |market: &Self| -> f64 {
            let likings = |firm| market.staff(firm).map(|member| member.log_liking).sum::<f64>();
            (0..market.firms.len()).map(|firm| (worth(market.utility(firm)) as f64).ln() + likings(firm)).sum()
        };
        let (before, placed) = (measure(self), self.firm_of.clone());
        moves.iter().for_each(|&(worker, firm)| self.firm_of[worker] = firm);
        let improved = measure(self) > before + TOLERANCE / 2.0;
        if !improved {
            self.firm_of = placed;
        }
        improved
    }
}

impl Exchanges {
    fn new(market: &Market) -> Self {
        let nobody = market.firm_of.len();
        let (mut vacancies, mut arcs) = (Vec::new(), Vec::new());
        let arc = |from: usize, to: usize, ratio: [i64; 2]| Exchange {
            ends: [from as u32, to as u32],
            ratio,
            gain: (ratio[0] as f64 / ratio[1] as f64).ln(),
        };
        for (number, firm) in market.firms.iter().enumerate() {
            let (staff, utility) = (market.staff(number).collect::<Vec<_>>(), market.utility(number));
            let firings = |to: usize, hired: i64| {
                staff.iter().map(move |fired| {
                    arc(fired.worker, to, [worth(utility + hired - fired.skill), worth(utility) * fired.liking])
                })
            };
            arcs.extend(firings(nobody, 0));
            for alike in firm.applicants.chunk_by(|a, b| a.skill == b.skill) {
                vacancies.push(number);
                let (vacancy, skill) = (nobody + vacancies.len(), alike[0].skill);
                arcs.push(arc(nobody, vacancy, [worth(utility + skill), worth(utility)]));
                arcs.extend(firings(vacancy, skill));
                arcs.extend(alike.iter().filter(|hired| market.firm_of[hired.worker] != number).map(|hired| {
                    Exchange {
                        ends: [vacancy as u32, hired.worker as u32],
                        ratio: [hired.liking, 1],
                        gain: hired.log_liking,
                    }
                }));
            }
        }
        Self { nobody, vacancies, arcs }
    }

    /// The lowest and the highest wages of all agents. Else the moves of a cycle, or none if the budget is spent.
    fn wages(&self, budget: &Stop) -> Result<[Vec<Value>; 2], Moves> {
        let (low, inverse_high) = (self.longest_paths(0, budget)?, self.longest_paths(1, budget)?);
        Ok([self.lengths(&low, 0), self.lengths(&inverse_high, 1).iter().map(|wage| &Value::ONE / wage).collect()])
    }

    /// The last arc of the longest path from nobody to each node, where arcs start at their end number `tail`.
    fn longest_paths(&self, tail: usize, budget: &Stop) -> Result<Vec<Option<&Exchange>>, Moves> {
        let nodes = self.nobody + 1 + self.vacancies.len();
        let (mut lengths, mut last) = (vec![-(UNBOUNDED as f64).ln(); nodes], vec![None; nodes]);
        lengths[self.nobody] = 0.0;
        while budget.spend((self.arcs.len() + 4 * nodes) as u64) {
            let mut changed = false;
            for arc in &self.arcs {
                let (length, head) = (lengths[arc.ends[tail] as usize] + arc.gain, arc.ends[1 - tail] as usize);
                if length > lengths[head] + TOLERANCE {
                    (lengths[head], last[head], changed) = (length, Some(arc), true);
                }
            }
            if !changed {
                return Ok(last);
            } else if let Some(cycle) = cycle(&last, tail) {
                let hiring = |arc: &Exchange| {
                    let vacancy = (arc.ends[0] as usize).checked_sub(self.nobody + 1)?;
                    Some((arc.ends[1] as usize, self.vacancies[vacancy]))
                };
                return Err(cycle.into_iter().filter_map(hiring).collect());
            }
        }
        Err(Vec::new())
    }

    /// The exact product along each agent's path, relative to nobody's.
    fn lengths(&self, last: &[Option<&Exchange>], tail: usize) -> Vec<Value> {
        let mut known: Vec<Option<Value>> = vec![None; last.len()];
        let mut length = |mut node: usize| {
            let mut path = Vec::new();
            while let Some(arc) = last[node].filter(|_| known[node].is_none()) {
                path.push((node, arc));
                node = arc.ends[tail] as usize;
            }
            let start = || &Value::ONE / &Value::from(if node == self.nobody { 1 } else { UNBOUNDED });
            let mut length = known[node].clone().unwrap_or_else(start);
            for (node, Exchange { ratio: [top, bottom], .. }) in path.into_iter().rev() {
                length = &(&length * &Value::from(*top)) / &Value::from(*bottom);
                known[node] = Some(length.clone());
            }
            length
        };
        let unit = length(self.nobody);
        (0..self.nobody).map(|agent| &length(agent) / &unit).collect()
    }
}

/// A cycle among the arcs that lead into the nodes.
fn cycle<'a>(last: &[Option<&'a Exchange>], tail: usize) -> Option<Vec<&'a Exchange>> {
    let before = |node: usize| last[node].map(|arc| arc.ends[tail] as usize);
    let mut reached_from = vec![None; last.len()];
    (0..last.len()).find_map(|start| {
        let mut node = start;
        while reached_from[node].is_none() {
            reached_from[node] = Some(start);
            node = before(node)?;
        }
        let round = std::iter::successors(Some(node), |&at| before(at).filter(|&earlier| earlier != node));
        (reached_from[node] == Some(start) && before(node).is_some()).then(|| round.filter_map(|at| last[at]).collect())
    })
}
