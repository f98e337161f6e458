//! Size profiles, for games where a coalition of `m` agents has the product `(m − 1)^m` whoever they are.

use crate::game::{Partition, Value};

/// Far above the rounding in a sum of a few dozen measures, and far below most differences between two.
pub(super) const MARGIN: f64 = 1e-9;
/// The table has a layer for each least number of coalitions up to this, which limits its memory. A demand for more
/// counts as one for so many, which only weakens the bound.
const MOST_PARTS: usize = 24;

pub(super) struct Profiles {
    pub smallest: usize,
    pub largest: usize,
    agents: usize,
    /// The best measure of `r` agents in at least `p` coalitions of up to `cap`, at `[p][cap · (agents + 1) + r]`.
    fills: Vec<Vec<f64>>,
    measures: Vec<f64>,
}

impl Profiles {
    pub(super) fn new(agents: usize, smallest: usize, largest: usize) -> Self {
        assert!(smallest >= 2, "an agent who is alone has no logarithm");
        let measures: Vec<f64> = (0..=largest).map(|size| size as f64 * (size.max(2) as f64 - 1.0).ln()).collect();
        let mut fills: Vec<Vec<f64>> = Vec::new();
        for parts in 0..=MOST_PARTS.min(agents / smallest + 1) {
            let mut own = vec![f64::NEG_INFINITY; (largest + 1) * (agents + 1)];
            for (cap, rest) in itertools::iproduct!(0..=largest, 0..=agents) {
                let at = cap * (agents + 1) + rest;
                if rest == 0 && parts == 0 {
                    own[at] = 0.0;
                } else if cap >= smallest {
                    let fewer = fills.last().unwrap_or(&own);
                    let with = if rest >= cap { measures[cap] + fewer[at - cap] } else { f64::NEG_INFINITY };
                    own[at] = with.max(own[at - agents - 1]);
                }
            }
            fills.push(own);
        }
        Self { smallest, largest, agents, fills, measures }
    }

    #[inline]
    pub(super) fn measure(&self, size: usize) -> f64 {
        self.measures[size]
    }

    /// The best measure of `rest` agents in at least `parts` coalitions of up to `cap`, if `confined` of them must be in
    /// the smallest.
    #[inline]
    pub(super) fn fill(&self, cap: usize, rest: usize, parts: usize, confined: usize) -> f64 {
        let best =
            |parts: usize, rest: usize| self.fills[parts.min(self.fills.len() - 1)][cap * (self.agents + 1) + rest];
        if confined == 0 {
            return best(parts, rest);
        }
        let small = confined.div_ceil(self.smallest);
        let free = rest.checked_sub(small * self.smallest).filter(|_| cap >= self.smallest);
        free.map_or(f64::NEG_INFINITY, |free| {
            small as f64 * self.measures[self.smallest] + best(parts.saturating_sub(small), free)
        })
    }

    /// A measure that every profile with a greater product than the partition's reaches. Its own does not, unless
    /// finding the next takes more than `most_visits` steps.
    pub(super) fn next_above(&self, partition: &Partition, most_visits: usize) -> f64 {
        let sizes: Vec<usize> = partition.coalitions().iter().map(Vec::len).collect();
        let own = product(&sizes);
        let mut walk = Walk {
            profiles: self,
            measure: own.ln(),
            product: own,
            sizes: Vec::new(),
            next: f64::INFINITY,
            visits: 0,
            most_visits,
        };
        walk.extend(self.largest, self.agents, 0.0);
        (if walk.visits > most_visits { walk.measure } else { walk.next }) - MARGIN
    }
}

fn product(sizes: &[usize]) -> Value {
    sizes.iter().map(|&size| Value::from(size as i64 - 1).pow(size as u32)).collect::<Vec<_>>().iter().product()
}

/// A walk through the profiles that measure about as much as a given one, or more.
struct Walk<'a> {
    profiles: &'a Profiles,
    measure: f64,
    product: Value,
    sizes: Vec<usize>,
    next: f64,
    visits: usize,
    most_visits: usize,
}

impl Walk<'_> {
    fn extend(&mut self, cap: usize, rest: usize, measure: f64) {
        self.visits += 1;
        if rest == 0 && measure < self.next && (measure > self.measure + MARGIN || product(&self.sizes) > self.product)
        {
            self.next = measure;
        }
        for size in (self.profiles.smallest..=cap.min(rest)).rev() {
            let with = measure + self.profiles.measure(size);
            if self.visits <= self.most_visits
                && with < self.next
                && with + self.profiles.fill(size, rest - size, 0, 0) >= self.measure - MARGIN
            {
                self.sizes.push(size);
                self.extend(size, rest - size, with);
                self.sizes.pop();
            }
        }
    }
}
