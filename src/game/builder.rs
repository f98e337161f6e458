//! Assembles a game and checks that it makes sense.

use rustc_hash::FxHashSet;

use super::{Agent, Class, Constraints, Game, Utility, Value};
use crate::{Error, Result};

/// Builds a [`Game`]. Mistakes are reported by [`GameBuilder::build`].
///
/// ```
/// use hedonash::{Agent, GameBuilder};
/// let mut builder = GameBuilder::new(["ann", "bo"]);
/// builder.set_mutual(Agent::new(0), Agent::new(1), 4);
/// assert!(builder.build()?.is_symmetric());
/// # Ok::<(), hedonash::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GameBuilder {
    names: Vec<String>,
    default: Value,
    rows: Vec<Vec<(Agent, Value)>>,
    constraints: Constraints,
    bad_pair: Option<(Agent, Agent)>,
}

impl GameBuilder {
    /// Starts a game among these agents in which every value is zero.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let rows = vec![Vec::new(); names.len()];
        Self { names, default: Value::ZERO, rows, constraints: Constraints::default(), bad_pair: None }
    }

    /// Sets the value of every pair that is not set otherwise.
    pub fn default_value(&mut self, value: impl Into<Value>) -> &mut Self {
        self.default = value.into();
        self
    }

    /// Sets the value that `from` has for `to`. The last value set for a pair holds.
    pub fn set(&mut self, from: Agent, to: Agent, value: impl Into<Value>) -> &mut Self {
        if from == to || from.max(to).index() >= self.names.len() {
            self.bad_pair.get_or_insert((from, to));
        } else {
            self.rows[from.index()].push((to, value.into()));
        }
        self
    }

    /// Sets the value that two agents have for each other.
    pub fn set_mutual(&mut self, a: Agent, b: Agent, value: impl Into<Value>) -> &mut Self {
        let value = value.into();
        self.set(a, b, value.clone()).set(b, a, value)
    }

    /// Sets what a partition must respect.
    pub fn constraints(&mut self, constraints: Constraints) -> &mut Self {
        self.constraints = constraints;
        self
    }

    /// Turns the positive values so far into the class's friendships and all others into enmities.
    pub fn classify(&mut self, class: Class) -> &mut Self {
        let (friend, enemy) = class.values(self.names.len());
        for value in self.rows.iter_mut().flatten().map(|(_, value)| value).chain([&mut self.default]) {
            *value = if value.is_positive() { friend.clone() } else { enemy.clone() };
        }
        self
    }

    /// The game; an error if it has no agents, a name twice, a value for oneself or senseless constraints.
    pub fn build(mut self) -> Result<Game> {
        if self.names.is_empty() {
            return Err(Error::Invalid("a game needs at least one agent".into()));
        }
        let mut seen = FxHashSet::default();
        if let Some(name) = self.names.iter().find(|name| !seen.insert(name.as_str())) {
            return Err(Error::Invalid(format!(
                "agent `{}` is listed twice; give each agent its own name",
                name.escape_debug()
            )));
        }
        if let Some((from, to)) = self.bad_pair {
            let (from, to, count) = (from.index(), to.index(), self.names.len());
            return Err(Error::Invalid(format!(
                "a value from agent {from} to agent {to} needs two different agents below {count}"
            )));
        }
        for row in &mut self.rows {
            // The stable sort leaves a pair's last value at the end of its run.
            row.sort_by_key(|&(agent, _)| agent);
            row.dedup_by(|later, kept| {
                let same = later.0 == kept.0;
                if same {
                    std::mem::swap(later, kept);
                }
                same
            });
            row.retain(|(_, value)| *value != self.default);
            row.shrink_to_fit();
        }
        let (names, rows) = (self.names.into(), self.rows.into());
        let game = Game::new(names, self.default, rows, Utility::Additive, Constraints::default(), Vec::new());
        game.with_constraints(self.constraints)
    }
}

impl Game {
    /// A builder that has the values, and these agents after the game's.
    pub(crate) fn to_builder(&self, more: Vec<String>) -> GameBuilder {
        let mut builder = GameBuilder::new(self.agents().map(|agent| self.name(agent).to_owned()).chain(more));
        self.agents().for_each(|agent| self.exceptions(agent).clone_into(&mut builder.rows[agent.index()]));
        builder.default_value(self.default_value().clone());
        builder
    }
}
