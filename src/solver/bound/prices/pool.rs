//! The restricted master: the lowest prices that cover the coalitions found so far.
//!
//! It is solved by the proximal point method, which keeps the prices near the last ones and so stabilises them. Each
//! proximal step is a projection, done by Hildreth's method: the coalitions in turn change their weight, and with it
//! their members' prices, until they cost what they are worth or weigh nothing.

use crate::solver::search::Parameters;

#[derive(Clone, Copy)]
struct Column {
    start: usize,
    size: u32,
    /// How many members lose the bonus, and what the others are worth.
    zeros: u32,
    worth: f64,
    weight: f64,
}

pub(in crate::solver::bound) struct Pool {
    columns: Vec<Column>,
    members: Vec<u32>,
    /// For each agent, the weight of its coalitions. At an optimum that is one.
    cover: Vec<f64>,
    /// About how many coalitions are left after trimming.
    capacity: usize,
    /// How many of one leader's coalitions are taken in one pass.
    pub intake: usize,
}

impl Column {
    fn members<'a>(&self, all: &'a [u32]) -> &'a [u32] {
        &all[self.start..][..self.size as usize]
    }

    fn reduced_cost(&self, all: &[u32], prices: &[f64], bonus: f64) -> f64 {
        let cost: f64 = self.members(all).iter().map(|&member| prices[member as usize]).sum();
        self.worth - bonus * f64::from(self.zeros) - cost
    }
}

impl Pool {
    pub(super) fn new(agents: usize, parameters: &Parameters) -> Self {
        Self {
            columns: Vec::new(),
            members: Vec::new(),
            cover: vec![0.0; agents],
            capacity: parameters.price_bound_columns_per_agent * agents,
            intake: parameters.price_bound_intake,
        }
    }

    pub(super) fn add(&mut self, members: &[u32], worth: f64, zeros: u32) {
        self.columns.push(Column { start: self.members.len(), size: members.len() as u32, zeros, worth, weight: 0.0 });
        self.members.extend(members);
    }

    /// Starts a proximal step from the current prices.
    pub(super) fn recentre(&self, prices: &mut [f64], pace: f64) {
        prices.iter_mut().zip(&self.cover).for_each(|(price, cover)| *price += pace * (cover - 1.0));
    }

    pub(super) fn sweep(&mut self, prices: &mut [f64], bonus: f64, pace: f64) {
        for column in &mut self.columns {
            let wanted = column.reduced_cost(&self.members, prices, bonus) / (pace * f64::from(column.size));
            let change = wanted.max(-column.weight);
            if change != 0.0 {
                column.weight += change;
                for &member in column.members(&self.members) {
                    prices[member as usize] += pace * change;
                    self.cover[member as usize] += change;
                }
            }
        }
    }

    pub(super) fn sweep_work(&self) -> u64 {
        100 + 4 * (self.members.len() + self.cover.len()) as u64
    }

    /// The number of agents at zero in the fractional partition that the weights describe.
    pub(super) fn zeros(&self) -> f64 {
        self.columns.iter().map(|column| column.weight * f64::from(column.zeros)).sum()
    }

    /// Drops the weightless coalitions that are furthest from paying, if there are too many.
    pub(super) fn trim(&mut self, prices: &[f64], bonus: f64) {
        let most = self.capacity;
        if self.columns.len() <= most {
            return;
        }
        let all = std::mem::take(&mut self.members);
        let merit = |column: &Column| column.reduced_cost(&all, prices, bonus);
        let mut merits: Vec<f64> = self.columns.iter().map(merit).collect();
        let least = *merits.select_nth_unstable_by(most, |a, b| b.total_cmp(a)).1;
        self.columns.retain(|column| column.weight > 0.0 || merit(column) > least);
        for column in &mut self.columns {
            let members = column.members(&all);
            column.start = self.members.len();
            self.members.extend(members);
        }
    }
}
