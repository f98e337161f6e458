//! The loss of every coalition.
//!
//! For a sum or a product, a partition's measure is a constant less the losses of its coalitions and of the rooms that it
//! leaves empty. Any prices that leave no loss negative would do; those of the LP make the losses prune most.
//! For the least utility, a loss is the rank of the coalition's worst-off member, and a partition has the greatest.

use super::lattice::Lattice;
use crate::game::{Agent, Aggregate, Floor, Goal, SizeCap};
use crate::numerics::lp::{Lp, Row};
use crate::solver::search::Task;

/// Far above the relative rounding of a measure or a loss, and of a partition's sum of them.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Infinite unless the coalition is allowed.
    pub loss: f64,
    /// The least loss of this set and of all that add members of its last class or later ones.
    pub least: f64,
}

pub(super) struct Table {
    pub entries: Vec<Entry>,
    /// The limits on the number of coalitions, each with the loss for one that is not used.
    pub limits: Vec<(SizeCap, f64)>,
    /// For each number of agents: the least loss of a coalition of so many, and of any coalitions that add up to it.
    pub least_of_size: Vec<f64>,
    pub least_of_rest: Vec<f64>,
    /// Whether losses combine by their maximum, and are exact.
    pub is_bottleneck: bool,
    /// No wanted partition loses more.
    pub gap: f64,
    /// Losses that differ by more are truly in that order.
    pub margin: f64,
}

/// An allowed coalition.
struct Column {
    set: u32,
    size: u32,
    /// Its measure without the bonus for positive utilities, how many of those it has, and its least scaled utility.
    measure: f64,
    positive: u32,
    least: i128,
}

/// Lists the allowed coalitions, depth first.
struct Lister<'a> {
    task: &'a Task<'a>,
    lattice: &'a Lattice,
    /// The least scaled utility that a counted agent accepts.
    floor: i128,
    is_counted: Vec<bool>,
    ln_scales: Vec<f64>,
    /// For each class, the sum of its values for all members.
    sums: Vec<i128>,
    counts: Vec<(usize, usize)>,
    members: Vec<Agent>,
    columns: Vec<Column>,
    visits: u64,
}

impl Lister<'_> {
    fn extend(&mut self, set: usize, from_class: usize) -> Option<()> {
        let Lattice { classes, strides, received, .. } = self.lattice;
        let rules = self.task.problem.game().rules();
        for class in from_class..classes.len() {
            let held = self.counts.last().filter(|last| last.0 == class).map_or(0, |last| last.1);
            let Some(&agent) = classes[class].get(held) else { continue };
            self.counts.truncate(self.counts.len() - usize::from(held > 0));
            self.counts.push((class, held + 1));
            let at = self.members.partition_point(|&member| member < agent);
            self.members.insert(at, agent);
            self.sums.iter_mut().zip(&received[class]).for_each(|(sum, value)| *sum += value);
            self.consider(set + strides[class]);
            self.visits += 1;
            if self.visits.is_multiple_of(1024) {
                self.task.options.stop.charge(100_000);
                (!self.task.options.stop.is_set()).then_some(())?;
            }
            if self.members.len() < rules.max_size {
                self.extend(set + strides[class], class)?;
            }
            self.sums.iter_mut().zip(&received[class]).for_each(|(sum, value)| *sum -= value);
            self.members.remove(at);
            self.counts.pop();
            self.counts.extend((held > 0).then_some((class, held)));
        }
        Some(())
    }

    fn consider(&mut self, set: usize) {
        let factor = self.lattice.factors[self.members.len()];
        let utility = |class: usize| (self.sums[class] - self.lattice.received[class][class]) * factor;
        let is_content =
            |&(class, _): &(usize, usize)| utility(class) >= if self.is_counted[class] { self.floor } else { 0 };
        if !self.counts.iter().all(is_content) || !self.task.problem.game().rules().allow(&self.members) {
            return;
        }
        let mut column =
            Column { set: set as u32, size: self.members.len() as u32, measure: 0.0, positive: 0, least: i128::MAX };
        let (is_product, mut product) = (self.task.problem.objective().is_product(), 1.0);
        for &(class, count) in self.counts.iter().filter(|(class, _)| self.is_counted[*class]) {
            let utility = utility(class);
            let rough = i64::try_from(utility).map_or_else(|_| utility as f64, |small| small as f64);
            column.least = column.least.min(utility);
            if !is_product {
                column.measure += count as f64 * rough;
            } else if utility > 0 {
                column.positive += count as u32;
                column.measure -= count as f64 * self.ln_scales[class];
                // One logarithm serves many factors.
                if count == 1 && product < 1e200 {
                    product *= rough
                } else {
                    column.measure += count as f64 * rough.ln()
                }
            }
        }
        column.measure += product.ln();
        self.columns.push(column);
    }
}

impl Table {
    /// `None` if stopped.
    pub(super) fn new(task: &Task, lattice: &Lattice) -> Option<Self> {
        let (problem, classes) = (task.problem, &lattice.classes);
        let best = task.incumbent.best();
        let wants_any = task.goal == Some(&Goal::Feasible);
        let is_bottleneck = wants_any || problem.objective().aggregate() == Aggregate::Least;
        let mut floor = i128::from(task.floor() == Floor::Positive);
        if let Some((_, score)) = best.as_ref().filter(|_| is_bottleneck && !wants_any) {
            floor = i128::try_from((&score.value * &lattice.scales[0]).numerator()).ok()? + 1;
        }
        let mut lister = Lister {
            task,
            lattice,
            floor,
            is_counted: classes.iter().map(|class| problem.counts(class[0])).collect(),
            ln_scales: lattice.scales.iter().map(crate::Value::ln).collect(),
            sums: vec![0; classes.len()],
            counts: Vec::new(),
            members: Vec::new(),
            columns: Vec::new(),
            visits: 0,
        };
        lister.extend(0, 0)?;
        let (mut columns, ln_scales) = (lister.columns, lister.ln_scales);
        let mut table = Self {
            entries: vec![Entry { loss: f64::INFINITY, least: f64::INFINITY }; lattice.all + 1],
            limits: problem.game().rules().cardinality_limits().map(|limit| (limit, 0.0)).collect(),
            least_of_size: vec![f64::INFINITY; problem.game().agent_count() + 1],
            least_of_rest: vec![0.0],
            is_bottleneck,
            gap: f64::MAX,
            margin: 0.0,
        };
        if is_bottleneck {
            columns.sort_unstable_by_key(|column| std::cmp::Reverse(if wants_any { 0 } else { column.least }));
            for (rank, equals) in columns.chunk_by(|a, b| wants_any || a.least == b.least).enumerate() {
                equals.iter().for_each(|column| table.entries[column.set as usize].loss = rank as f64);
            }
        } else {
            let agents = problem.game().agent_count() as f64;
            let per_agent =
                columns.iter().map(|column| column.measure.abs() / f64::from(column.size)).fold(0.0, f64::max);
            // Measures of about one an agent suit the LP. The bonus outweighs any difference between sums of logarithms.
            let unit = if problem.objective().is_product() { 1.0 } else { 1.0 / per_agent.max(1.0) };
            let bonus = if problem.objective().counts_positive() { 2.0 * agents * per_agent + 1.0 } else { 0.0 };
            columns.iter_mut().for_each(|it| it.measure = it.measure * unit + bonus * f64::from(it.positive));
            let cancelled = if problem.objective().is_product() {
                2.0 * ln_scales.iter().fold(0.0, |a, b| b.abs().max(a))
            } else {
                0.0
            };
            table.price(task, lattice, &columns, agents * (per_agent * unit + bonus + cancelled + 1.0))?;
            if let Some((best, _)) = &best {
                table.gap = table.gap.min(table.loss_of(lattice, best.coalitions()) + table.margin);
            }
        }
        for column in &columns {
            let least = &mut table.least_of_size[column.size as usize];
            *least = least.min(table.entries[column.set as usize].loss);
        }
        for rest in 1..table.least_of_size.len() {
            let ways = (1..=rest).map(|size| table.join(table.least_of_size[size], table.least_of_rest[rest - size]));
            table.least_of_rest.push(ways.fold(f64::INFINITY, f64::min));
        }
        // A set's parent lacks one member of its last class, and so has a lower number.
        for set in (1..=lattice.all).rev() {
            let entry = &mut table.entries[set];
            entry.least = entry.least.min(entry.loss);
            if entry.least.is_finite() {
                let (least, last) = (entry.least, lattice.counts(set).last()?.0);
                let parent = &mut table.entries[set - lattice.strides[last]];
                parent.least = parent.least.min(least);
            }
        }
        task.options.stop.charge(100 * columns.len() as u64);
        Some(table)
    }

    /// Sets the losses from the LP's prices. `magnitude` is at least the sum of the magnitudes in a partition's measure.
    fn price(&mut self, task: &Task, lattice: &Lattice, columns: &[Column], magnitude: f64) -> Option<()> {
        let (classes, stop) = (lattice.classes.len(), &task.options.stop);
        let of_class =
            lattice.classes.iter().map(|class| Row { rhs: class.len() as f64, low: -magnitude, high: magnitude });
        let of_limit = self.limits.iter().map(|(limit, _)| Row { rhs: limit.count as f64, low: 0.0, high: magnitude });
        let rows: Vec<Row> = of_class.chain(of_limit).collect();
        let mut lp = Lp::new(task.options.isa, &rows, classes, stop);
        let (mut prices, mut sums) = (vec![0.0; rows.len()], vec![0.0; lattice.all + 1]);
        let counting =
            |size: u32| (classes..).zip(&self.limits).filter(move |(_, (limit, _))| limit.size <= size as usize);
        let mut reduced: Vec<f64> = Vec::new();
        for round in 0.. {
            for (class, &stride) in lattice.strides.iter().enumerate().rev() {
                (stride..stride * (lattice.classes[class].len() + 1))
                    .for_each(|set| sums[set] = sums[set - stride] + prices[class]);
            }
            let of = |it: &Column| {
                it.measure - sums[it.set as usize] - counting(it.size).map(|(row, _)| prices[row]).sum::<f64>()
            };
            reduced.clear();
            reduced.extend(columns.iter().map(of));
            let mut improving: Vec<u32> =
                (0..columns.len() as u32).filter(|&at| round == 0 || reduced[at as usize] > 1e-7).collect();
            stop.charge((2 * sums.len() + 10 * columns.len()) as u64);
            (!stop.is_set()).then_some(())?;
            if improving.is_empty() || round == task.options.parameters.subsets_pricing_rounds {
                break;
            }
            let (most, share) = (task.options.parameters.subsets_columns_per_row * rows.len(), |&at: &u32| {
                reduced[at as usize] / f64::from(columns[at as usize].size)
            });
            if improving.len() > most {
                improving.select_nth_unstable_by(most, |a, b| share(b).total_cmp(&share(a)));
            }
            for &at in improving.iter().take(most) {
                let Column { set, size, measure, .. } = columns[at as usize];
                let members = lattice.counts(set as usize).flat_map(|(class, count)| std::iter::repeat_n(class, count));
                lp.add_column(at, measure, members.chain(counting(size).map(|(row, _)| row)).map(|row| row as u16));
            }
            lp.solve(f64::NEG_INFINITY, 2000);
            prices = lp.prices();
        }
        // Every agent's price rises by this much, which adds the same to the loss of every partition.
        let rise = columns.iter().zip(&reduced).map(|(it, reduced)| reduced / f64::from(it.size)).fold(0.0, f64::max);
        for (column, reduced) in columns.iter().zip(&reduced) {
            self.entries[column.set as usize].loss = (rise * f64::from(column.size) - reduced).max(0.0);
        }
        self.limits.iter_mut().zip(&prices[classes..]).for_each(|(limit, &price)| limit.1 = price);
        let agents = task.problem.game().agent_count() as f64;
        let priced: f64 = rows.iter().zip(&prices).map(|(row, price)| row.rhs * price.abs()).sum();
        self.margin = ROUNDING * (1.0 + agents / 8.0) * (magnitude + priced + rise * agents);
        Some(())
    }

    fn loss_of(&self, lattice: &Lattice, coalitions: &[Vec<Agent>]) -> f64 {
        let stride = |agent: &Agent| {
            lattice.classes.iter().position(|class| class.contains(agent)).map_or(0, |at| lattice.strides[at])
        };
        let unused = |&(limit, loss): &(SizeCap, f64)| {
            loss * (limit.count - coalitions.iter().filter(|members| members.len() >= limit.size).count()) as f64
        };
        let own = coalitions.iter().map(|members| self.entries[members.iter().map(stride).sum::<usize>()].loss);
        own.chain(self.limits.iter().map(unused)).sum()
    }

    #[inline]
    pub(super) fn join(&self, a: f64, b: f64) -> f64 {
        if !self.is_bottleneck {
            a + b
        } else if a > b {
            a
        } else {
            b
        }
    }
}
