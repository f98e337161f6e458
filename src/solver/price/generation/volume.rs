//! First prices where each coalition has a host, by the volume algorithm (Barahona and Anbil, 2000).
//!
//! At any prices, each host takes its best coalition, and their reduced costs bound every partition. Prices rise for
//! the guests whom a running mean of those choices takes more than once, and fall for the others. That needs no LP, and
//! brings it a long way before it starts.

use super::by_host::{Best, Wish};
use crate::solver::price::master::{CutDuals, Duals, NOISE, SizeDuals};
use crate::solver::price::model::{ColumnModel, ColumnPool, Member};
use crate::solver::price::pricing::{Hosted, Knapsack};
use crate::solver::search::{Running, Search};

/// The weight of the latest choices in the mean, at first and at least.
const MEMORY: [f64; 2] = [0.2, 0.01];
/// Progress is judged after so many steps.
const STRETCH: usize = 40;
/// So many steps without a lower bound shorten the next ones.
const PATIENCE: usize = 8;

/// Improves the `centre`, which is as [`Duals::centre`], and pools the coalitions that are chosen towards the end.
pub(super) fn improve(
    search: &Search,
    model: &ColumnModel,
    hosted: &Hosted,
    centre: &mut [f64],
    pool: &mut ColumnPool,
) -> Running<()> {
    let (n, parameters) = (model.agent_count(), search.parameters);
    let (by_size, cuts) = (SizeDuals(vec![0.0]), CutDuals::default());
    let mut prices = Duals {
        agents: centre[..n].to_vec(),
        by_size,
        unpleased: 0.0,
        sides: Vec::new(),
        total: 0.0,
        error: 0.0,
        cuts,
    };
    let (mut knapsack, mut chosen) = (Knapsack::new(hosted, model), vec![Vec::<Member>::new(); hosted.hosts.len()]);
    let (mut lowest, mut earlier, mut lack) = (f64::INFINITY, f64::INFINITY, vec![0.0; n]);
    let (mut pace, mut memory, mut failures, mut recent) = (0.2_f64, MEMORY[0], 0, [Vec::new(), Vec::new()]);
    for step in 0..parameters.volume_most_steps {
        // The gap is wide only until these prices are found, so the background need not take over.
        search.clock.note_progress();
        let mut own_lack = vec![1.0; n];
        for (at, (host, members)) in hosted.hosts.iter().zip(&mut chosen).enumerate() {
            prices.agents[host.agent] = 0.0;
            let mut best = Best::new(search, model, &prices, Wish { least: f64::MIN, count: 1 });
            // The last choice is likely to be good again, which spares most of the search.
            if !members.is_empty() {
                best.consider(members);
            }
            let (_, outcome) = knapsack.run(at, &prices.agents, 0.0, &mut best);
            let (work, found) = (best.work, best.found.pop());
            search.checkpoint(work)?;
            // Without a best coalition of each host there is no direction.
            let Some((reduced, new, worth)) = found.filter(|_| outcome.is_ok()) else { return Ok(()) };
            prices.agents[host.agent] = reduced;
            new.iter().for_each(|&member| own_lack[usize::from(member)] -= 1.0);
            recent[1].extend((new != *members).then(|| (new.clone(), worth)));
            *members = new;
        }
        let (total, weight) = (prices.agents.iter().sum::<f64>(), if step == 0 { 1.0 } else { memory });
        let agrees = own_lack.iter().zip(&lack).map(|(a, b)| a * b).sum::<f64>() >= 0.0;
        lack.iter_mut().zip(own_lack).for_each(|(mean, own)| *mean += weight * (own - *mean));
        if total < lowest {
            (lowest, failures, pace) = (total, 0, (pace * if agrees { 1.3 } else { 1.05 }).min(2.0));
            let rounding = prices.agents.iter().map(|price| 2.0 * NOISE + 1e-11 * price.abs()).sum::<f64>();
            model.publish(search, total + rounding + model.value_error);
            centre[..n].copy_from_slice(&prices.agents);
        } else {
            failures += 1;
            pace *= if failures % PATIENCE == 0 { 0.66 } else { 1.0 };
        }
        if step % STRETCH == STRETCH - 1 {
            log::trace!("volume step {step}: {lowest:.4}, pace {pace:.4}, memory {memory:.3}");
            let gain = std::mem::replace(&mut earlier, lowest) - lowest;
            if gain < parameters.volume_least_gain * n as f64 || lowest < model.cutoff(search) {
                break;
            } else if gain < 0.01 * n as f64 {
                memory = (memory / 2.0).max(MEMORY[1]);
            }
            recent = [std::mem::take(&mut recent[1]), Vec::new()];
        }
        let distance = (lowest - model.cutoff(search)).clamp(1e-3, 0.05 * n as f64);
        let length = pace * distance / lack.iter().map(|it| it * it).sum::<f64>().max(1.0);
        prices
            .agents
            .iter_mut()
            .zip(centre.iter().zip(&lack))
            .for_each(|(price, (from, lack))| *price = from - length * lack);
    }
    recent.iter().flatten().for_each(|(members, worth)| pool.insert(members, *worth));
    Ok(())
}
