//! Twins in a pass. Coalitions that differ only in which twins they hold have one worth, so the search visits the one with
//! the cheapest, and the others are made from that.

use itertools::Itertools;

use super::request::Request;
use crate::solver::price::model::Member;
use crate::solver::search::{Parameters, Running};

/// Classes of twins who are also alike in the cuts, each by rising price.
#[derive(Default)]
pub(super) struct Twins {
    classes: Vec<Vec<Member>>,
    /// Each agent's class and place in it.
    places: Vec<Option<(usize, usize)>>,
}

/// Gets each coalition, sorted, and returns how much more than the cheapest the next ones may cost.
type Visit<'a> = dyn FnMut(&[Member]) -> Running<f64> + 'a;

struct Exchange<'a> {
    twins: &'a Twins,
    prices: &'a [f64],
    /// The places of the members who have twins, class by class; and all members, with those first.
    seats: Vec<(usize, usize)>,
    members: Vec<Member>,
    slack: f64,
    visit: &'a mut Visit<'a>,
}

impl Twins {
    pub(super) fn new(parameters: &Parameters, classes: &[Vec<Member>], request: &Request) -> Self {
        let stakes = |agent: Member| request.cut_duals.of_agent(agent).map(|it| (it.0, it.3)).sorted().collect_vec();
        let mut refined = Vec::new();
        for class in classes {
            let mut class = class.iter().map(|&agent| (stakes(agent), agent)).collect_vec();
            let price = |agent: Member| request.prices[usize::from(agent)];
            class.sort_by(|a, b| a.0.cmp(&b.0).then(price(a.1).total_cmp(&price(b.1))));
            let alike = class.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1);
            refined.extend(alike.map(|alike| alike.iter().map(|it| it.1).collect_vec()));
        }
        if parameters.pricing_twins_rarest * refined.iter().map(|class| class.len() - 1).sum::<usize>()
            < request.prices.len()
        {
            return Self::default();
        }
        let mut places = vec![None; request.prices.len()];
        for (at, class) in refined.iter().enumerate() {
            class.iter().enumerate().for_each(|(place, &agent)| places[usize::from(agent)] = Some((at, place)));
        }
        Self { classes: refined, places }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.classes.is_empty()
    }

    /// Each twin but the cheapest, with the next cheaper one.
    pub(super) fn successions(&self) -> impl Iterator<Item = [Member; 2]> {
        self.classes.iter().flat_map(|class| class.array_windows().map(|&[cheaper, dearer]| [dearer, cheaper]))
    }

    /// If the coalition holds the cheapest twins, visits it and all that result from exchanging some for dearer ones.
    pub(super) fn each_copy<'a>(
        &'a self,
        coalition: &[Member],
        prices: &'a [f64],
        visit: &'a mut Visit<'a>,
    ) -> Running<()> {
        let place = |member: &Member| self.places[usize::from(*member)];
        let seats = coalition.iter().filter_map(place).sorted_unstable().collect_vec();
        if seats.chunk_by(|a, b| a.0 == b.0).any(|class| class[class.len() - 1].1 >= class.len()) {
            return Ok(());
        }
        let others = coalition.iter().copied().filter(|member| place(member).is_none());
        let members = seats.iter().map(|&(class, place)| self.classes[class][place]).chain(others).collect();
        Exchange { twins: self, prices, seats, members, slack: f64::INFINITY, visit }.fill(usize::MAX, 0.0)
    }
}

impl Exchange<'_> {
    /// Visits the members as they are, and moves each seat below `moved` on to dearer twins. The seats of a class keep
    /// their order, so each choice comes up once.
    fn fill(&mut self, moved: usize, extra: f64) -> Running<()> {
        self.slack = (self.visit)(&self.members.iter().copied().sorted_unstable().collect_vec())?;
        for seat in 0..moved.min(self.seats.len()) {
            let ((class, first), twins) = (self.seats[seat], self.twins);
            let (twins, prices) = (&twins.classes[class], self.prices);
            let end = self.seats.get(seat + 1).filter(|next| next.0 == class).map_or(twins.len(), |next| next.1);
            for place in first + 1..end {
                let more = prices[usize::from(twins[place])] - prices[usize::from(twins[first])];
                if extra + more > self.slack {
                    break;
                }
                (self.seats[seat].1, self.members[seat]) = (place, twins[place]);
                self.fill(seat, extra + more)?;
            }
            (self.seats[seat].1, self.members[seat]) = (first, twins[first]);
        }
        Ok(())
    }
}
