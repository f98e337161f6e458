//! Whether a game suits the search by size, and its stages: prices, and then one size of clique after the other.

use super::attempt::Attempt;
use super::cliques::Friends;
use super::place::Stage;
use super::profiles::{MARGIN, Profiles};
use super::set::Set;
use crate::game::Rule;
use crate::numerics::outward;
use crate::solver::price::generation::ColumnGenerator;
use crate::solver::price::model::ColumnModel;
use crate::solver::search::{Halted, Running, Search};

/// The rules under which an agent can always move on to a larger coalition that welcomes it.
const HONOURED: [Rule; 4] = [Rule::MaxSize, Rule::MinSize, Rule::MaxCoalitions, Rule::Apart];

/// Whether the search can be used, and the coalitions in an optimum would be few enough for it.
pub(crate) fn suits(search: &Search, model: &ColumnModel, density: f64) -> Running<bool> {
    let parameters = search.parameters;
    let n = model.agent_count();
    let (size, is_honoured) = (n.div_ceil(parameters.by_size_most_coalitions), model.rules().are_among(&HONOURED));
    if !(model.has_size_profiles()
        && is_honoured
        && n <= 128
        && size <= model.max_size
        && density >= parameters.by_size_least_density)
    {
        return Ok(false);
    }
    let (friends, attempt) =
        (Friends::<u128>::new(model, None), Attempt { search, model, short_list: 0, deadline: u64::MAX });
    let has_large_clique = friends
        .each_clique(friends.everyone(), size, 0.0, &attempt, &mut |_, _| Err(Halted::Satisfied))
        == Err(Halted::Satisfied);
    search.checkpoint(0).map(|()| has_large_clique)
}

impl Attempt<'_> {
    /// Submits the optimum, with bounds from the generator's prices if there is one. False if it gave up.
    pub(crate) fn run(&self, generator: Option<&mut ColumnGenerator>) -> Running<bool> {
        let outcome =
            if self.model.agent_count() <= 64 { self.run_on::<u64>(generator) } else { self.run_on::<u128>(generator) };
        self.search.checkpoint(0)?;
        Ok(outcome.is_ok())
    }

    fn run_on<S: Set>(&self, generator: Option<&mut ColumnGenerator>) -> Running<()> {
        let model = self.model;
        let smallest = model.min_size.max(model.scaled.terms[0].floor as usize + 1);
        let unpriced = Friends::<S>::new(model, None);
        let profiles = Profiles::new(
            model.agent_count(),
            smallest,
            unpriced.most_in_clique().clamp(smallest, model.max_size.max(smallest)),
        );
        let (friends, bound) = match generator {
            Some(generator) => self.settle_prices(generator, &profiles)?,
            None => (unpriced, f64::INFINITY),
        };
        let mut stage = Stage::new(self, friends, profiles, bound);
        while stage.list_more()? {
            stage.search()?;
        }
        Ok(())
    }

    /// Gives the LP the cliques that exceed its prices. Returns the graph with the last prices, and their bound.
    fn settle_prices<S: Set>(
        &self,
        generator: &mut ColumnGenerator,
        profiles: &Profiles,
    ) -> Running<(Friends<S>, f64)> {
        let parameters = self.search.parameters;
        let (model, mut round) = (self.model, 0);
        loop {
            generator.converge()?;
            let prices = generator.master.prices();
            let friends = Friends::<S>::new(model, Some(&prices));
            let mut shares = vec![0.0f64; model.agent_count()];
            for size in profiles.smallest..=profiles.largest.min(model.max_size) {
                let mut pooled = 0;
                friends.each_clique(friends.everyone(), size, profiles.measure(size), self, &mut |clique, price| {
                    let share = (profiles.measure(size) - price) / size as f64;
                    clique.members().for_each(|bit| shares[bit] = shares[bit].max(share));
                    pooled += 1;
                    if pooled <= parameters.by_size_intake_per_agent * model.agent_count() {
                        generator.pool.admit(model, &friends.agents_in(clique));
                    }
                    Ok(())
                })?;
            }
            let excess = outward::up(shares.iter().sum()) + MARGIN;
            self.search.target.publish_bound(prices.total + excess, 0.0);
            round += 1;
            if excess < parameters.by_size_small_excess || round == parameters.by_size_pricings || !generator.reload() {
                return Ok((friends, prices.total + excess));
            }
        }
    }
}
