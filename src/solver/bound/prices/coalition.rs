//! A coalition that grows and shrinks like a stack, and knows what each neighbour would have on joining.

use super::roster::{Profile, Roster, larger};

/// An arc from a member to an agent who might join.
struct Link {
    agent: u32,
    /// The member's position, and its value for the agent above its default.
    member: u32,
    given: i32,
    /// The agent's link before this one.
    previous: u32,
    /// Over this link and those before: the agent's values above its default, and whether any connects.
    received: i64,
    connects: bool,
}

pub(super) struct Coalition {
    pub roster: Roster,
    /// The leader comes first.
    pub members: Vec<u32>,
    /// The members' utilities, with a layer for each size that the coalition has had.
    utilities: Vec<i64>,
    links: Vec<Link>,
    /// Whether an agent has a link and is no member.
    is_near: Vec<bool>,
}

/// Bounds on the members' surplus after some agents have joined.
pub(super) struct Outlook {
    /// If the newcomers have at most 0, 1 or 2 links to the members, and not more than one each.
    pub with_links: [f64; 3],
    pub at_best: f64,
}

impl Coalition {
    pub(super) fn new(roster: Roster) -> Self {
        let is_near = vec![false; roster.profiles.len()];
        Self { roster, members: Vec::new(), utilities: Vec::new(), links: Vec::new(), is_near }
    }

    /// The members' profiles and utilities.
    #[inline]
    pub(super) fn standing(&self) -> impl Iterator<Item = (&Profile, i64)> {
        let utilities = &self.utilities[self.utilities.len() - self.members.len()..];
        self.members.iter().zip(utilities).map(|(&member, &utility)| (&self.roster.profiles[member as usize], utility))
    }

    /// An agent's profile, and the utility that it would have on joining.
    #[inline]
    pub(super) fn prospect(&self, agent: u32) -> (&Profile, i64) {
        let profile = &self.roster.profiles[agent as usize];
        let listed = self.links.get(profile.link as usize).map_or(0, |link| link.received);
        (profile, profile.credit + profile.gain(0, self.members.len()) + listed)
    }

    #[inline]
    pub(super) fn has_one_link(&self, candidate: &Profile) -> bool {
        self.links[candidate.link as usize].previous == u32::MAX
    }

    /// Whether the candidate has an arc to an outsider who has a link.
    #[inline]
    pub(super) fn closes_cycle(&self, candidate: &Profile) -> bool {
        self.roster.neighbours[candidate.arcs()].iter().fold(false, |any, &other| any | self.is_near[other as usize])
    }

    pub(super) fn join(&mut self, agent: u32) {
        let (profile, own) = self.prospect(agent);
        let (mut at, layer) = (profile.link, self.utilities.len());
        for (position, &member) in self.members.iter().enumerate() {
            let before = self.utilities[layer - self.members.len() + position];
            self.utilities.push(before + self.roster.profiles[member as usize].gain(0, 1));
        }
        while let Some(link) = self.links.get(at as usize) {
            self.utilities[layer + link.member as usize] += i64::from(link.given);
            at = link.previous;
        }
        self.utilities.push(own);
        self.members.push(agent);
        self.is_near[agent as usize] = false;
    }

    /// Links the latest member to its neighbours after the leader, and adds those newly connected to the candidates.
    /// Returns the number of links.
    pub(super) fn link(&mut self, candidates: &mut Vec<u32>) -> usize {
        let (leader, member, before) = (self.members[0], self.members.len() - 1, self.links.len());
        let Roster { profiles, arcs, .. } = &mut self.roster;
        for arc in arcs[profiles[self.members[member] as usize].arcs()].iter().take_while(|arc| arc.other > leader) {
            let previous = std::mem::replace(&mut profiles[arc.other as usize].link, self.links.len() as u32);
            let earlier = self.links.get(previous as usize);
            let (received, connects) = earlier.map_or((0, false), |link| (link.received, link.connects));
            self.is_near[arc.other as usize] |= earlier.is_none();
            if arc.connects && !connects {
                candidates.push(arc.other);
            }
            let (received, connects) = (received + i64::from(arc.received), connects || arc.connects);
            let (agent, member, given) = (arc.other, member as u32, arc.given);
            self.links.push(Link { agent, member, given, previous, received, connects });
        }
        self.links.len() - before
    }

    /// Removes the latest member and its links.
    pub(super) fn leave(&mut self) {
        let position = self.members.len() - 1;
        while let Some(link) = self.links.pop_if(|link| link.member as usize == position) {
            self.roster.profiles[link.agent as usize].link = link.previous;
            self.is_near[link.agent as usize] &= link.previous != u32::MAX;
        }
        self.is_near[self.members[position] as usize] = position > 0;
        self.utilities.truncate(self.utilities.len() - self.members.len());
        self.members.pop();
    }

    /// The outlook for one newcomer or two.
    pub(super) fn outlook<const NEWCOMERS: usize>(&self) -> Outlook {
        let (mut with_links, mut at_best) = ([0.0; 3], 0.0);
        for (member, utility) in self.standing() {
            let surplus = |links: usize| self.roster.surplus(member, utility + member.gain(links, NEWCOMERS - links));
            let [none, one] = [surplus(0), surplus(1)];
            let all = if NEWCOMERS == 2 { surplus(2) } else { one };
            let [a, b, c] = with_links;
            with_links = [a + none, larger(a + one, b + none), larger(larger(a + all, b + one), c + none)];
            at_best += all;
        }
        Outlook { with_links, at_best }
    }
}
