//! Tabu search for coalitions of high reduced cost.
//!
//! A step lets one agent join or leave. All such steps are weighed at once, a lane each. A member below the floor
//! costs a penalty, so that the search can cross coalitions that are not admissible. Where connected coalitions are
//! enough, a climb follows only the vectors that its members have links to, so it stays quick in a large sparse game.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::frame::{Frame, Traits, set_terms};
use super::node::bit;
use super::subproblem::Subproblem;
use super::sums;
use crate::numerics::simd::{Isa, Kernel, Lanes, Mask, Vector, WIDTH};
use crate::solver::price::master::{CutDuals, Duals, SizeDuals};
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::search::Parameters;

/// Up to this many agents, the cost of tabu search hardly depends on their number.
const SMALL_GAME: usize = 256;
/// A climb into a coalition of thousands is cut short after this, to keep the clock in view.
const MOST_WORK: u64 = 20_000_000;

/// About how many times as long as in a small game it takes until tabu search finds no more columns.
pub(crate) fn tabu_cost(agents: usize) -> u64 {
    (agents / SMALL_GAME).max(1).pow(2) as u64
}

#[derive(Clone, Copy, Default)]
struct Chunk {
    credit: Lanes,
    /// The utility from the members.
    utility: Lanes,
    /// How many members each lane cannot be with.
    clashes: Lanes,
    /// The step from which each lane may move again.
    free_from: Lanes,
    /// The penalty per unit of utility below the floor.
    pressure: Lanes,
    /// How much more the cuts would charge after each lane's step.
    surcharge: Lanes,
    members: Mask,
    agents: Mask,
    is_followed: bool,
}

impl Chunk {
    /// Catches up with the members, unless the chunk is followed already.
    #[inline(always)]
    fn follow(&mut self, vector: usize, frame: &Frame, members: &[Member], followed: &mut Vec<usize>) {
        if std::mem::replace(&mut self.is_followed, true) {
            return;
        }
        followed.push(vector);
        for member in members.iter().map(|&member| usize::from(member)) {
            let (values, compatible) = (frame.received.at(member, vector), frame.compatible.at(member, vector));
            for lane in 0..WIDTH {
                self.utility.0[lane] += values.0[lane];
                self.clashes.0[lane] += f32::from(compatible & bit(lane) == 0);
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Tabu<'a> {
    model: &'a ColumnModel<'a>,
    frame: &'a Frame,
    /// The frame's, but at the present size where the terms depend on it.
    traits: Vec<Traits>,
    /// In that case also the prices, and what the members gain from the divisor if one leaves, and if one joins.
    prices: Vec<f64>,
    on_resize: Option<[f32; 2]>,
    isa: Isa,
    parameters: &'a Parameters,
    size_duals: SizeDuals,
    cut_duals: CutDuals,
    /// The members' loose tokens in each cut, and what their heaps are charged.
    loose: Vec<u8>,
    charge: f32,
    unpleased: f32,
    chunks: Vec<Chunk>,
    /// The chunks that this climb keeps up to date. The others are as before its first step.
    followed: Vec<usize>,
    members: Vec<Member>,
    /// What a step does for the sum rules: see [`sums::weigh_steps`].
    reliefs: Vec<[f32; 2]>,
    /// Multiplies the penalties. It grows while a floor is broken, and shrinks back while none is.
    strictness: f32,
    random: Pcg64Mcg,
    /// Roughly the nanoseconds spent since the caller last took them.
    pub work: u64,
}

/// Which admissible coalitions on the way are handed on.
#[derive(Clone, Copy)]
pub(crate) enum Keep {
    /// The best, if its reduced cost is positive.
    Best,
    /// All whose reduced cost is above this.
    All(f64),
}

struct Climb<'t, 'a> {
    tabu: &'t mut Tabu<'a>,
    start: &'t [Member],
    patience: usize,
    keep: Keep,
    found: &'t mut dyn FnMut(&[Member]),
}

impl<'a> Tabu<'a> {
    pub(crate) fn new(subproblem: &'a Subproblem<'a>, seed: u64) -> Self {
        let Subproblem { model, frame, isa, parameters, .. } = subproblem;
        let mut chunks = vec![Chunk::default(); frame.vectors()];
        for agent in 0..model.agent_count() {
            let (chunk, lane) = (&mut chunks[agent / WIDTH], agent % WIDTH);
            chunk.agents |= bit(agent);
            chunk.pressure.0[lane] = 1.0 / frame.ranked.at(1, agent / WIDTH).0[lane].max(1.0);
        }
        Self {
            model,
            frame,
            traits: frame.traits.clone(),
            prices: Vec::new(),
            on_resize: None,
            isa: *isa,
            parameters,
            size_duals: SizeDuals(vec![0.0]),
            cut_duals: CutDuals::default(),
            loose: Vec::new(),
            charge: 0.0,
            unpleased: 0.0,
            chunks,
            followed: Vec::new(),
            members: Vec::new(),
            reliefs: Vec::new(),
            strictness: 1.0,
            random: Pcg64Mcg::seed_from_u64(seed),
            work: 0,
        }
    }

    pub(crate) fn set_prices(&mut self, prices: &Duals) {
        self.unpleased = prices.unpleased as f32;
        self.size_duals.0.clone_from(&prices.by_size.0);
        self.cut_duals.clone_from(&prices.cuts);
        self.prices.clone_from(&prices.agents);
        for (agent, (price, term)) in prices.agents.iter().zip(&self.model.scaled.terms).enumerate() {
            self.chunks[agent / WIDTH].credit.0[agent % WIDTH] = (term.offset - price) as f32;
        }
    }

    /// Keeps the agents that `taken` marks out of all coalitions.
    pub(crate) fn leave_out(&mut self, taken: &[bool]) {
        for (chunk, taken) in self.chunks.iter_mut().zip(taken.chunks(WIDTH)) {
            chunk.agents = taken.iter().rev().fold(0, |free, &taken| free << 1 | Mask::from(!taken));
        }
    }

    pub(crate) fn reseed(&mut self, seed: u64) {
        self.random = Pcg64Mcg::seed_from_u64(seed);
    }

    /// Searches from `start` until `patience` steps in a row bring nothing better.
    pub(crate) fn climb(&mut self, start: &[Member], patience: usize, keep: Keep, found: &mut dyn FnMut(&[Member])) {
        self.isa.run(Climb { tabu: self, start, patience, keep, found });
    }

    #[inline(always)]
    fn flip<V: Vector>(&mut self, agent: usize) {
        let frame = self.frame;
        if self.followed.len() < self.chunks.len() {
            for (vector, &linked) in frame.linked.row(agent).iter().enumerate() {
                if linked != 0 || vector == agent / WIDTH || !self.model.connected_only {
                    self.chunks[vector].follow(vector, frame, &self.members, &mut self.followed);
                }
            }
        }
        self.follow_cuts(agent);
        self.chunks[agent / WIDTH].members ^= bit(agent);
        let sign = match self.members.binary_search(&(agent as Member)) {
            Ok(at) => {
                self.members.remove(at);
                V::splat(-1.0)
            }
            Err(at) => {
                self.members.insert(at, agent as Member);
                V::splat(1.0)
            }
        };
        sums::weigh_steps(self.model, &self.members, &mut self.reliefs);
        for &vector in &self.followed {
            let chunk = &mut self.chunks[vector];
            chunk.utility = V::load(frame.received.at(agent, vector)).mul_add(sign, V::load(&chunk.utility)).store();
            let own = if vector == agent / WIDTH { bit(agent) } else { 0 };
            chunk.clashes = (V::load(&chunk.clashes) + sign.only(!(frame.compatible.at(agent, vector) | own))).store();
        }
    }

    /// Updates the charges for a step that the agent is about to take.
    fn follow_cuts(&mut self, agent: usize) {
        self.charge += self.chunks[agent / WIDTH].surcharge.0[agent % WIDTH];
        let leaves = self.chunks[agent / WIDTH].members & bit(agent) != 0;
        for (at, cut, price, tokens) in self.cut_duals.of_agent(agent as Member) {
            let (heap, before) = (cut.divisor(), self.loose[at]);
            let after = (before + if leaves { heap - tokens } else { tokens }) % heap;
            self.loose[at] = after;
            for (other, tokens) in cut.tokens().iter().map(|&(other, tokens)| (usize::from(other), tokens)) {
                let chunk = &mut self.chunks[other / WIDTH];
                chunk.follow(other / WIDTH, self.frame, &self.members, &mut self.followed);
                let was_member = chunk.members & bit(other) != 0;
                let heaps = |loose: u8, is_member: bool| match is_member {
                    true => -f32::from(loose < tokens),
                    false => f32::from(loose + tokens >= heap),
                };
                let change = heaps(after, was_member != (other == agent)) - heaps(before, was_member);
                chunk.surcharge.0[other % WIDTH] += price as f32 * change;
            }
            self.work += 10 + 3 * cut.tokens().len() as u64;
        }
    }

    /// Takes the terms at the present size, for fractional utilities.
    fn follow_size(&mut self) {
        let (scaled, size) = (self.model.scaled, self.members.len());
        let terms = scaled.terms_at(size);
        set_terms(&mut self.traits, terms);
        for (agent, (price, term)) in self.prices.iter().zip(terms).enumerate() {
            self.chunks[agent / WIDTH].credit.0[agent % WIDTH] = (term.offset - price) as f32;
        }
        // The mean of the members' terms, whose change stands for the newcomer's too.
        let mean_at = |other_size: usize| {
            let at_size = scaled.terms_at(other_size.clamp(1, self.model.max_size));
            let own =
                |at: usize| at_size[at].at(self.chunks[at / WIDTH].utility.0[at % WIDTH].max(terms[at].floor).into());
            self.members.iter().map(|&member| own(member.into())).sum::<f64>() / size as f64
        };
        let now = mean_at(size);
        self.on_resize = Some([size - 1, size + 1].map(|next| ((mean_at(next) - now) * next as f64) as f32));
        self.work += (3 * terms.len() + 40 * size) as u64;
    }

    /// The members' penalised measure less their prices, and whether all are at their floors.
    #[inline(always)]
    fn standing<V: Vector>(&self) -> (f32, bool) {
        let (mut total, mut wanting) = (V::zero(), 0);
        for &vector in &self.followed {
            let chunk = &self.chunks[vector];
            if chunk.members != 0 {
                total = total + self.own_worth::<V>(vector).only(chunk.members);
                wanting |= V::load(&chunk.utility).below(V::load(&self.traits[vector].floor)) & chunk.members;
            }
        }
        (total.sum() - self.charge, wanting == 0)
    }

    /// What each lane adds by its own utility if it is a member.
    #[inline(always)]
    fn own_worth<V: Vector>(&self, vector: usize) -> V {
        let (chunk, traits) = (&self.chunks[vector], &self.traits[vector]);
        let (utility, floor) = (V::load(&chunk.utility), V::load(&traits.floor));
        let term = super::bounds::term(traits, self.unpleased, utility.max(floor));
        (utility - floor)
            .min(V::zero())
            .mul_add(V::load(&chunk.pressure) * V::splat(self.strictness), V::load(&chunk.credit) + term)
    }

    /// The step with the best result, among those that are not forbidden.
    #[inline(always)]
    fn best_step<V: Vector>(&self, step: usize) -> Option<usize> {
        let parameters = self.parameters;
        let (frame, one) = (self.frame, V::splat(1.0));
        let (may_grow, may_shrink) = (self.members.len() < self.model.max_size, self.members.len() > 1);
        let (mut best, mut best_agent) = (f32::NEG_INFINITY, None);
        for &vector in &self.followed {
            let chunk = &self.chunks[vector];
            let is_linked = |&member: &Member| *frame.linked.at(member.into(), vector) != 0;
            if self.model.connected_only && chunk.members == 0 && !self.members.iter().any(is_linked) {
                continue;
            }
            let joining = if may_grow { V::load(&chunk.clashes).below(one) & chunk.agents & !chunk.members } else { 0 };
            let open = (joining | if may_shrink { chunk.members } else { 0 })
                & !V::splat(step as f32).below(V::load(&chunk.free_from));
            if open == 0 {
                continue;
            }
            let sign = V::splat(-1.0).select(chunk.members, one);
            let (mut change, mut product) = (self.own_worth::<V>(vector) * sign, one);
            for (count, &member) in self.members.iter().enumerate() {
                let (at, lane) = (member as usize / WIDTH, member as usize % WIDTH);
                let (own, traits) = (&self.chunks[at], &self.traits[at]);
                let (before, floor) = (own.utility.0[lane], traits.floor.0[lane]);
                let after = V::load(frame.given.at(member.into(), vector)).mul_add(sign, V::splat(before));
                let deficit = (after - V::splat(floor)).min(V::zero()) - V::splat((before - floor).min(0.0));
                change = deficit.mul_add(V::splat(own.pressure.0[lane] * self.strictness), change);
                if traits.logarithmic >> lane & 1 == 0 {
                    let rise = after.max(V::splat(floor)) - V::splat(before.max(floor));
                    change = rise.mul_add(V::splat(traits.slope.0[lane]), change);
                    continue;
                }
                product = product * after.max(V::splat(floor.max(1.0))) * V::splat(1.0 / before.max(floor).max(1.0));
                if floor == 0.0 {
                    let at_zero = traits.at_zero.0[lane] - self.unpleased;
                    change = change + V::splat(at_zero).only(after.below(one))
                        - V::splat(if before < 1.0 { at_zero } else { 0.0 });
                }
                if count % 4 == 3 {
                    product = product.max(V::splat(1e-9)).min(V::splat(1e9));
                }
            }
            let mut change = change + product.ln() - V::load(&chunk.surcharge);
            if let Some([on_leaving, on_joining]) = self.on_resize {
                change = change + V::splat(on_leaving).select(chunk.members, V::splat(on_joining));
            }
            for &[a, b] in &frame.mates {
                let split =
                    (self.chunks[a / WIDTH].members & bit(a) == 0) != (self.chunks[b / WIDTH].members & bit(b) == 0);
                let lanes = if a / WIDTH == vector { bit(a) } else { 0 } | if b / WIDTH == vector { bit(b) } else { 0 };
                change = change + V::splat(if split { 2.0 } else { -1.0 }).only(lanes);
            }
            if self.members.len() < self.model.min_size {
                change = change + sign * V::splat(parameters.tabu_rule_penalty + 2.0 * self.unpleased);
            }
            for (at, &[on_leaving, on_joining]) in self.reliefs.iter().enumerate() {
                let relief = V::splat(on_leaving).select(chunk.members, V::splat(on_joining));
                change = change
                    + (relief * V::splat(parameters.tabu_rule_penalty + 2.0 * self.unpleased))
                        .only(*frame.in_class.at(at, vector));
            }
            let change = change.select(open, V::splat(f32::NEG_INFINITY));
            let greatest = change.greatest();
            if greatest > best {
                best = greatest;
                best_agent =
                    Some(vector * WIDTH + (!change.below(V::splat(greatest)) & open).trailing_zeros() as usize);
            }
        }
        best_agent
    }
}

impl Kernel for Climb<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let Self { tabu, start, patience, keep, found } = self;
        let parameters = tabu.parameters;
        tabu.members.clear();
        tabu.reliefs.clear();
        tabu.loose.clear();
        tabu.loose.resize(tabu.cut_duals.len(), 0);
        tabu.charge = 0.0;
        for vector in tabu.followed.drain(..) {
            let chunk = &mut tabu.chunks[vector];
            *chunk = Chunk { credit: chunk.credit, pressure: chunk.pressure, agents: chunk.agents, ..Chunk::default() };
        }
        for &member in start {
            tabu.flip::<V>(member.into());
        }
        let most_work = tabu.work + MOST_WORK;
        let (mut record, mut best, mut last_gain) = (f32::NEG_INFINITY, Vec::new(), 0);
        let is_additive = tabu.model.scaled.problem.game().is_additive();
        for step in 0.. {
            if !is_additive {
                tabu.follow_size();
            }
            tabu.work += 30 + (tabu.chunks.len() / 2 + tabu.followed.len() * (8 + 2 * tabu.members.len())) as u64;
            let (worth, at_floors) = tabu.standing::<V>();
            tabu.strictness = (tabu.strictness
                * if at_floors { parameters.tabu_easing } else { parameters.tabu_tightening })
            .clamp(1.0, 1e4);
            let worth = worth - tabu.size_duals.at(tabu.members.len()) as f32;
            let fits = at_floors && tabu.model.admits(&tabu.members);
            if fits && matches!(keep, Keep::All(least) if f64::from(worth) > least) {
                found(&tabu.members);
            }
            if fits && worth > record + 1e-5 {
                (record, last_gain) = (worth, step);
                best.clone_from(&tabu.members);
            }
            if tabu.work > most_work
                || step > last_gain + patience + if best.is_empty() { tabu.model.min_size } else { 0 }
            {
                break;
            }
            let Some(agent) = tabu.best_step::<V>(step) else { continue };
            tabu.flip::<V>(agent);
            // A member who cannot leave for long blocks a small coalition.
            let joined = tabu.chunks[agent / WIDTH].members & bit(agent) != 0;
            let most =
                if joined { (tabu.members.len() / 2).min(parameters.tabu_stay) } else { parameters.tabu_absence };
            let tenure = 1 + tabu.random.next_u32() as usize % most.max(1);
            tabu.chunks[agent / WIDTH].free_from.0[agent % WIDTH] = (step + 1 + tenure) as f32;
        }
        if matches!(keep, Keep::Best) && record > 0.0 {
            found(&best);
        }
    }
}
