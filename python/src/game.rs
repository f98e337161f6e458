//! A game, its constraints and its partitions, with agents as positions.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use hedonash::gadget::Gadget;
use hedonash::{
    Agent, Balance, Criteria, GameBuilder, Objective, Partition, Placement, Quota, Room, Value, write_game,
};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::exception;
use crate::keywords::{CLASSES, Keywords, choose, parse};
use crate::report::text_of;

const OBJECTIVES: &[(&str, Objective)] = &[
    ("nash", Objective::Nash),
    ("nash-support", Objective::NashSupport),
    ("utilitarian", Objective::Utilitarian),
    ("egalitarian", Objective::Egalitarian),
];

/// The agents, the fewest and the most.
type GivenQuota = (Vec<usize>, usize, usize);
/// The name, the fewest and the most seats, whether it is optional, the pinned and the barred agents, and the quotas.
type GivenRoom = (String, usize, Option<usize>, bool, Vec<usize>, Vec<usize>, Vec<GivenQuota>);

/// An earlier partition: a file, or a label for each agent who was in it.
#[derive(FromPyObject)]
enum Earlier {
    File(PathBuf),
    Labels(Vec<Option<usize>>),
}

impl Earlier {
    fn placement(self, game: &hedonash::Game) -> PyResult<Placement> {
        match self {
            Self::File(path) => hedonash::read_placement(path, game).map_err(exception),
            Self::Labels(mut labels) => {
                labels.resize(game.agent_count(), None);
                Ok(Placement::new(labels))
            }
        }
    }
}

pub type Coalitions = Vec<Vec<usize>>;

#[pyclass(frozen, module = "hedonash._native")]
pub struct Game {
    pub game: hedonash::Game,
    /// What reading has added to every value.
    pub shift: Value,
    /// The objective and the stability that its file or its maker has asked for.
    pub criteria: Criteria,
}

impl From<hedonash::Game> for Game {
    fn from(game: hedonash::Game) -> Self {
        Self { game, shift: Value::ZERO, criteria: Criteria::default() }
    }
}

#[pymethods]
impl Game {
    #[new]
    fn new(
        names: Vec<String>,
        values: Vec<(usize, usize, String)>,
        default: &str,
        game_class: Option<&str>,
    ) -> PyResult<Self> {
        let mut builder = GameBuilder::new(names);
        builder.default_value(parse::<Value>(default)?);
        for (from, to, value) in values {
            builder.set(Agent::new(from), Agent::new(to), parse::<Value>(&value)?);
        }
        if let Some(name) = game_class {
            builder.classify(choose("game_class", name, CLASSES)?);
        }
        builder.build().map(Self::from).map_err(exception)
    }

    fn names(&self) -> Vec<&str> {
        self.game.agents().map(|agent| self.game.name(agent)).collect()
    }

    /// So many of the last names are those of rooms.
    fn room_count(&self) -> usize {
        self.game.rooms().len()
    }

    fn with_rooms(&self, rooms: Vec<GivenRoom>, values: Vec<(usize, usize, String)>) -> PyResult<Self> {
        let room = |(name, min, max, optional, pinned, barred, quotas): GivenRoom| {
            let mut room = Room::default();
            (room.min, room.max, room.optional) = (min, max, optional);
            (room.pinned, room.barred, room.quotas) =
                (agents(pinned), agents(barred), quotas.into_iter().map(quota).collect());
            (name, room)
        };
        let values = values.into_iter().map(|(from, to, value)| Ok((Agent::new(from), Agent::new(to), parse(&value)?)));
        let game = self.game.with_rooms(rooms.into_iter().map(room).collect(), values.collect::<PyResult<_>>()?);
        game.map(Self::from).map_err(exception)
    }

    fn with_sums(
        &self,
        seats: Vec<(usize, usize)>,
        balance: Vec<(Vec<(usize, String)>, String)>,
        shares: Coalitions,
    ) -> PyResult<Self> {
        let mut rules = self.game.constraints().clone();
        rules.seats = seats.into_iter().map(|(agent, seats)| (Agent::new(agent), seats)).collect();
        for (values, within) in balance {
            let values = values.into_iter().map(|(agent, value)| Ok((Agent::new(agent), parse(&value)?)));
            rules.balance.push(Balance::new(values.collect::<PyResult<_>>()?, parse(&within)?));
        }
        rules.shares = shares.into_iter().map(agents).collect();
        self.game.with_constraints(rules).map(Self::from).map_err(exception)
    }

    /// A partition to start from, in which those who have come since are alone.
    fn completed(&self, earlier: Earlier) -> PyResult<Coalitions> {
        Ok(earlier.placement(&self.game)?.completed().coalitions().iter().map(|members| positions(members)).collect())
    }

    fn value(&self, agent: usize, other: usize) -> PyResult<String> {
        if agent.max(other) >= self.game.agent_count() {
            return Err(PyIndexError::new_err("the game has no agent at this position"));
        }
        Ok(self.game.value(Agent::new(agent), Agent::new(other)).to_string())
    }

    fn game_class(&self) -> Option<&'static str> {
        let found = self.game.class();
        CLASSES.iter().find(|&&(_, class)| found == Some(class)).map(|&(name, _)| name)
    }

    fn utility(&self) -> String {
        self.game.utility_kind().to_string()
    }

    fn is_symmetric(&self) -> bool {
        self.game.is_symmetric()
    }

    fn shift(&self) -> String {
        self.shift.to_string()
    }

    /// The same game, with the note that its values include this shift.
    fn noting_shift(&self, shift: &str) -> PyResult<Self> {
        Ok(Self { game: self.game.clone(), shift: parse(shift)?, criteria: self.criteria })
    }

    /// The keywords that give a game without constraints those of this one.
    fn constraints<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (rules, keywords) = (self.game.constraints(), PyDict::new(py));
        keywords.set_item("max_coalitions", rules.max_coalitions)?;
        keywords.set_item("max_size", rules.max_size)?;
        keywords.set_item("min_size", rules.min_size)?;
        keywords.set_item("groups", rules.groups)?;
        keywords.set_item("capacities", &rules.capacities)?;
        for (name, pairs) in [("together", &rules.together), ("apart", &rules.apart)] {
            keywords.set_item(name, Vec::from_iter(pairs.iter().map(|(a, b)| (a.index(), b.index()))))?;
        }
        let alike = rules.alike.iter().map(|sets| Vec::from_iter(sets.iter().map(|set| positions(set))));
        keywords.set_item("alike", Vec::from_iter(alike))?;
        let quotas = rules.quotas.iter().map(|quota| (positions(&quota.agents), quota.min, quota.max));
        keywords.set_item("quotas", Vec::from_iter(quotas))?;
        Ok(keywords)
    }

    fn with_constraints(&self, mut keywords: Keywords) -> PyResult<Self> {
        let game = constrained(&self.game, &mut keywords)?;
        keywords.finish()?;
        Ok(Self { game, shift: self.shift.clone(), criteria: self.criteria })
    }

    /// The objective, the stability, and whether utilities may be negative.
    fn criteria(&self) -> (Option<String>, Option<String>, bool) {
        let Criteria { objective, stable, without_ir, .. } = self.criteria;
        (objective.map(|it| it.to_string()), stable.map(|it| it.to_string()), without_ir)
    }

    fn with_criteria(&self, mut keywords: Keywords) -> PyResult<Self> {
        let criteria = criteria(&mut keywords)?;
        keywords.finish()?;
        criteria.problem(self.game.clone()).map_err(exception)?;
        Ok(Self { game: self.game.clone(), shift: self.shift.clone(), criteria })
    }

    fn to_json(&self, py: Python, threshold: Option<&str>) -> PyResult<String> {
        let gadget = self.gadget(threshold)?;
        py.detach(|| {
            text_of(|out| match threshold {
                None if self.criteria == Criteria::default() => write_game(&self.game, out),
                None => gadget.write("a game with its question", out),
                Some(_) => gadget.write("can the threshold be reached?", out),
            })
        })
        .map_err(exception)
    }
}

impl Game {
    pub fn gadget(&self, threshold: Option<&str>) -> PyResult<Gadget> {
        let mut gadget = Gadget::new(self.game.clone(), threshold.map(parse).transpose()?);
        gadget.criteria = self.criteria;
        Ok(gadget)
    }
}

pub fn criteria(keywords: &mut Keywords) -> PyResult<Criteria> {
    let mut criteria = Criteria::default();
    criteria.objective = keywords.choice("objective", OBJECTIVES)?;
    criteria.stable = keywords.parsed("stable")?;
    criteria.without_ir = keywords.flag("without_ir")?;
    Ok(criteria)
}

/// The game as the keywords change it. As on the command line, bounds override and pairs add.
pub fn constrained(game: &hedonash::Game, keywords: &mut Keywords) -> PyResult<hedonash::Game> {
    let mut rules = game.constraints().clone();
    rules.max_coalitions = keywords.at_least_one("max_coalitions")?.or(rules.max_coalitions);
    rules.max_size = keywords.at_least_one("max_size")?.or(rules.max_size);
    rules.min_size = keywords.at_least_one("min_size")?.or(rules.min_size);
    rules.groups = keywords.at_least_one("groups")?.or(rules.groups);
    if let Some(seats) = keywords.get::<Vec<NonZeroUsize>>("capacities", "a list of whole numbers of at least 1")? {
        rules.capacities = seats.into_iter().map(NonZeroUsize::get).collect();
    }
    for (name, pairs) in [("together", &mut rules.together), ("apart", &mut rules.apart)] {
        let given = keywords.list::<(usize, usize)>(name, "a list of pairs")?;
        pairs.extend(given.into_iter().map(|(a, b)| (Agent::new(a), Agent::new(b))));
    }
    let alike = keywords.list::<Vec<Vec<usize>>>("alike", "a list of attributes")?;
    rules.alike.extend(alike.into_iter().map(|sets| sets.into_iter().map(agents).collect()));
    let quotas = keywords.list::<GivenQuota>("quotas", "quotas whose bounds are whole numbers")?;
    rules.quotas.extend(quotas.into_iter().map(quota));
    let is_confidential = keywords.get("confidential", "True or False")?.unwrap_or(game.is_confidential());
    let mut game = game.with_constraints(rules).map_err(exception)?.confidential(is_confidential);
    if let Some(utility) = keywords.parsed("utility")? {
        game = game.with_utility(utility);
    }
    for earlier in keywords.list::<Earlier>("avoid", "a list of partitions")? {
        game = game.avoiding(&earlier.placement(&game)?).map_err(exception)?;
    }
    let Some(kept) = keywords.get::<Earlier>("keep", "a partition")? else { return Ok(game) };
    if matches!(kept, Earlier::File(_)) && game.utility_kind() == hedonash::Utility::Additive {
        game = game.with_named_capacities().map_err(exception)?;
    }
    game.keeping(&kept.placement(&game)?).map_err(exception)
}

fn quota((members, min, max): GivenQuota) -> Quota {
    Quota::new(agents(members), min, max)
}

pub fn partition(game: &hedonash::Game, coalitions: Coalitions) -> PyResult<Partition> {
    Partition::new(game.agent_count(), &Vec::from_iter(coalitions.into_iter().map(agents))).map_err(exception)
}

fn agents(positions: Vec<usize>) -> Vec<Agent> {
    positions.into_iter().map(Agent::new).collect()
}

pub fn positions(agents: &[Agent]) -> Vec<usize> {
    agents.iter().map(|agent| agent.index()).collect()
}
