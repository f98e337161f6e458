//! Wages at which no host gains by hiring, firing or replacing one guest, or else a cycle of such steps that pays.
//!
//! Each step bounds the ratio of two wages, so the wages are longest paths (Bellman and Ford). No proof rests on this.

use super::sides::{Market, Side};
use crate::Stop;
use crate::game::Value;

/// A path must be longer by this to count as longer.
const TOLERANCE: f64 = 1e-9;
/// A wage that nothing bounds is this many times more or less than one.
const UNBOUNDED: i64 = 1 << 20;

/// A host's factor in the product, but for a constant. Zero counts as very little, so that steps lead away from it.
fn worth(host: &Side, utility: i64) -> i64 {
    if host.term.logarithmic { (utility << 16).max(1) } else { 1 }
}

/// The wage at `ends[1]` is at least the one at `ends[0]` times the ratio.
struct Exchange {
    ends: [u32; 2],
    ratio: [i64; 2],
    gain: f64,
}

/// A node for each agent, one for nobody, and one for each host and skill: a vacancy.
struct Exchanges {
    nobody: usize,
    /// The host of each vacancy.
    vacancies: Vec<usize>,
    arcs: Vec<Exchange>,
}

/// Guests with their new hosts.
type Moves = Vec<(usize, usize)>;

impl Market {
    /// Exchanges guests until that no longer pays, and returns the lowest and the highest wages that show it.
    pub(super) fn balance(&self, host_of: &mut Vec<usize>, budget: &Stop) -> Option<[Vec<Value>; 2]> {
        let measure = |host_of: &[usize]| -> f64 {
            let likings = |host: &Side| host.staff(host_of).map(|member| member.liking.ln()).sum::<f64>();
            self.hosts.iter().map(|host| (worth(host, host.utility(host_of)) as f64).ln() + likings(host)).sum()
        };
        loop {
            let moves = match Exchanges::new(self, host_of).wages(budget) {
                Ok(wages) => return Some(wages),
                Err(moves) => moves,
            };
            let mut moved = host_of.clone();
            moves.iter().for_each(|&(guest, host)| moved[guest] = host);
            // A cycle may not pay, if a host is in it twice.
            *host_of = Some(moved).filter(|moved| measure(moved) > measure(host_of) + TOLERANCE / 2.0)?;
        }
    }
}

impl Exchanges {
    fn new(market: &Market, host_of: &[usize]) -> Self {
        let nobody = host_of.len();
        let (mut vacancies, mut arcs) = (Vec::new(), Vec::new());
        let arc = |from: usize, to: usize, ratio: [i64; 2]| Exchange {
            ends: [from as u32, to as u32],
            ratio,
            gain: (ratio[0] as f64 / ratio[1] as f64).ln(),
        };
        for (number, host) in market.hosts.iter().enumerate() {
            let (staff, utility) = (host.staff(host_of).collect::<Vec<_>>(), host.utility(host_of));
            let (now, [may_shrink, may_grow]) = (worth(host, utility), host.leeway(host_of));
            let firings = |to: usize, hired: i64| {
                staff.iter().map(move |fired| {
                    arc(fired.guest, to, [worth(host, utility + hired - fired.skill as i64), now * fired.liking as i64])
                })
            };
            arcs.extend(firings(nobody, 0).filter(|_| may_shrink));
            for alike in host.offers.chunk_by(|a, b| a.skill == b.skill) {
                vacancies.push(number);
                let (vacancy, skill) = (nobody + vacancies.len(), alike[0].skill as i64);
                arcs.extend(may_grow.then(|| arc(nobody, vacancy, [worth(host, utility + skill), now])));
                arcs.extend(firings(vacancy, skill));
                let outsiders = alike.iter().filter(|hired| host_of[hired.guest] != number);
                arcs.extend(outsiders.map(|hired| arc(vacancy, hired.guest, [hired.liking as i64, 1])));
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
