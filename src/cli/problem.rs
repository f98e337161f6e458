//! The arguments that name a game, its constraints and what to maximise.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::TypedValueParser;
use itertools::Itertools;

use super::console;
use super::input::ReadArgs;
use super::search::{at_least_one, one_of};
use crate::export::Threshold;
use crate::read::{display_name, shifted};
use crate::study::stability::{Concept, Notion};
use crate::words::text::{printable, some_names};
use crate::{
    Agent, Constraints, Criteria, Error, Game, Loaded, Objective, Problem, Report, Result, Utility, find_agent,
};
use crate::{Placement, read_placement};

/// A game and an objective.
#[derive(Debug, clap::Args)]
pub(super) struct ProblemArgs {
    #[command(flatten)]
    pub game: GameArgs,

    #[command(flatten)]
    pub objective: ObjectiveArgs,
}

impl ProblemArgs {
    pub(super) fn load(&self) -> Result<Problem> {
        let loaded = self.game.load()?;
        self.objective.problem(loaded.game, loaded.criteria)
    }

    /// A problem that a file records for this game, with every flag that was given laid over it.
    pub(super) fn laid_over(&self, recorded: &Problem, loaded: &Loaded) -> Result<Problem> {
        let game = self.game.kept(loaded.spread_over(&self.game.constraints.apply(recorded.game())?)?)?;
        let problem = self.objective.problem(game, Criteria::of(recorded))?;
        Ok(if recorded.ignores_friendless() { problem.ignoring_friendless() } else { problem })
    }
}

/// The yes-or-no question.
#[derive(Debug, clap::Args)]
pub(super) struct ThresholdArgs {
    /// Ask for a Nash product of at least P (or that sum or least utility, under those objectives), or for `positive`
    /// welfare [default: the game file's threshold, else positive]
    #[arg(id = "threshold", long = "threshold", value_name = "P", allow_negative_numbers = true, help_heading = None)]
    pub given: Option<Threshold>,
}

impl ThresholdArgs {
    /// The flag's threshold, or else the file's.
    pub(super) fn of(&self, loaded: &Loaded, problem: &Problem) -> Result<Threshold> {
        Threshold::posed(self.given.clone(), loaded.threshold.clone(), loaded.criteria, problem)
    }
}

/// A game with its constraints.
#[derive(Debug, clap::Args)]
pub(super) struct GameArgs {
    /// A game file, network, matrix or wish list; `-` for standard input
    #[arg(id = "game", value_name = "GAME", value_hint = ValueHint::FilePath, help_heading = None)]
    pub path: PathBuf,

    #[command(flatten)]
    pub constraints: ConstraintArgs,

    /// Those who are in this partition stay as they are, and the others are placed
    #[arg(long, value_name = "PARTITION", value_hint = ValueHint::FilePath, help_heading = "Constraints")]
    keep: Option<PathBuf>,

    /// Companions in this earlier partition object to each other; may be repeated
    #[arg(long, value_name = "PARTITION", value_hint = ValueHint::FilePath, help_heading = "Constraints")]
    avoid: Vec<PathBuf>,

    #[command(flatten)]
    pub read: ReadArgs,
}

impl GameArgs {
    /// Reads the game, says on standard error what was read, and applies the constraint flags.
    pub(super) fn load(&self) -> Result<Loaded> {
        let mut loaded = self.load_as_read()?;
        loaded.game = self.constrained(&loaded)?;
        Ok(loaded)
    }

    /// The game that was read, under the constraint flags.
    pub(super) fn constrained(&self, loaded: &Loaded) -> Result<Game> {
        self.kept(self.constraints.apply_to_loaded(loaded)?)
    }

    /// The game that these options have read, with the objections of `--avoid`.
    pub(super) fn avoiding(&self, mut loaded: Loaded, read: &ReadArgs) -> Result<Loaded> {
        for path in &self.avoid {
            let (shift, placement) = (read.options().shift, earlier(path, &loaded.game)?);
            loaded.game = shifted(&shifted(&loaded.game, &-&shift)?.avoiding(&placement)?, &shift)?;
        }
        Ok(loaded)
    }

    /// The files that the game is read from.
    pub(super) fn inputs(&self) -> impl Iterator<Item = &Path> {
        [&self.path].into_iter().chain(&self.keep).chain(&self.avoid).map(PathBuf::as_path)
    }

    fn kept(&self, game: Game) -> Result<Game> {
        let Some(path) = &self.keep else { return Ok(game) };
        // Rooms that go by size alone would change hands with any newcomer.
        let game = if game.is_additive() { game.with_named_capacities()? } else { game };
        game.keeping(&earlier(path, &game)?)
    }

    /// The same without the constraint flags.
    pub(super) fn load_as_read(&self) -> Result<Loaded> {
        if self.path.is_dir() {
            let message = "this is a folder; name one game, or give the folder to `hedonash batch`";
            return Err(Error::input(&self.path.display().to_string(), None, message));
        }
        let loaded = self.avoiding(self.read.load(&self.path)?, &self.read)?;
        // The command has one game, and its end frees a million rows far sooner than their destructors would.
        std::mem::forget(loaded.game.clone());
        Ok(loaded)
    }

    /// The report, told of any `--shift` in the values.
    pub(super) fn as_stated<'a>(&self, report: Report<'a>) -> Result<Report<'a>> {
        report.carrying(self.read.carried()).shifted_by(&self.read.options().shift)
    }
}

/// Reads an earlier partition, and says who has left and who has come since.
pub(super) fn earlier(path: &Path, game: &Game) -> Result<Placement> {
    let (placement, name) = (read_placement(path, game)?, display_name(path));
    let new = game.occupants().filter(|agent| placement.labels[agent.index()].is_none()).collect_vec();
    if let [first @ .., _] = &placement.strangers[..] {
        let more = if first.len() < 12 { String::new() } else { format!(" and {} more", first.len() - 11) };
        let gone = placement.strangers.iter().take(12).join(", ");
        console::note(format_args!("note: in {name} and not in the game: {}{more}", printable(&gone)));
    }
    if !new.is_empty() {
        console::note(format_args!("note: in the game and not in {name}: {}", printable(&some_names(game, &new))));
    }
    Ok(placement)
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Constraints")]
pub(super) struct ConstraintArgs {
    /// At most K coalitions; overrides the file's bound
    #[arg(short = 'k', long, value_name = "K", value_parser = at_least_one, allow_negative_numbers = true)]
    max_coalitions: Option<usize>,

    /// At most S members in a coalition; overrides the file's bound
    #[arg(short = 's', long, value_name = "S", value_parser = one_size, allow_negative_numbers = true)]
    max_size: Option<usize>,

    /// At least M members in a coalition; overrides the file's bound
    #[arg(long, value_name = "M", value_parser = at_least_one, allow_negative_numbers = true)]
    min_size: Option<usize>,

    /// Exactly N coalitions, whose sizes differ by at most one; overrides the file's number
    #[arg(long, value_name = "N", value_parser = at_least_one, allow_negative_numbers = true)]
    groups: Option<usize>,

    /// The seats of the rooms or tables, as in 10,8,8,4; each coalition gets one that holds it; overrides the file's
    #[arg(long, value_name = "SEATS,...", value_parser = capacities, allow_hyphen_values = true)]
    capacities: Option<Capacities>,

    /// These two or more agents must share a coalition; may be repeated, and adds to the file's pairs
    #[arg(long, value_name = "A,B", value_parser = name_list)]
    together: Vec<NameList>,

    /// No two of these agents may share a coalition; may be repeated, and adds to the file's pairs
    #[arg(long, value_name = "A,B", value_parser = name_list)]
    apart: Vec<NameList>,

    /// How values make up a utility; overrides the file's [default: additive]
    #[arg(long, value_name = "KIND", value_parser = utility_parser(), help_heading = "Objective")]
    utility: Option<Utility>,
}

impl ConstraintArgs {
    /// The game under its own constraints and kind of utility, as these flags change them.
    pub(super) fn apply(&self, game: &Game) -> Result<Game> {
        let own = game.constraints().clone();
        let mut constraints = Constraints {
            max_coalitions: self.max_coalitions.or(own.max_coalitions),
            max_size: self.max_size.or(own.max_size),
            min_size: self.min_size.or(own.min_size),
            groups: self.groups.or(own.groups),
            capacities: self.capacities.clone().map_or(own.capacities, |given| given.0),
            ..own
        };
        for names in &self.together {
            constraints.together.extend(names.resolve(game, "--together")?.into_iter().tuple_windows::<(_, _)>());
        }
        for names in &self.apart {
            let agents = names.resolve(game, "--apart")?;
            constraints.apart.extend(agents.into_iter().array_combinations().map(|[a, b]| (a, b)));
        }
        let game = game.with_constraints(constraints)?;
        Ok(self.utility.map(|utility| game.with_utility(utility)).unwrap_or(game))
    }

    /// The same for a game that was read, with the quotas that `--spread` asks for.
    pub(super) fn apply_to_loaded(&self, loaded: &Loaded) -> Result<Game> {
        loaded.spread_over(&self.apply(&loaded.game)?)
    }
}

pub(super) fn utility_parser() -> impl TypedValueParser<Value = Utility> {
    one_of(Utility::ALL.map(|utility| {
        let help = match utility {
            Utility::Additive => "The sum of an agent's values for its companions",
            Utility::Fractional => "That sum over the size of the coalition",
            Utility::ModifiedFractional => "That sum over the number of companions, or 0 for an agent alone",
        };
        (utility, utility.name(), help)
    }))
}

fn one_size(text: &str) -> std::result::Result<usize, String> {
    if text.contains(',') && capacities(text).is_ok() {
        return Err(format!(
            "this is one bound for all coalitions; for rooms of several sizes, use --capacities {text}"
        ));
    }
    at_least_one(text).map_err(Into::into)
}

#[derive(Clone, Debug)]
struct Capacities(Vec<usize>);

fn capacities(text: &str) -> std::result::Result<Capacities, &'static str> {
    let seats = text.split(',').map(|seats| at_least_one(seats.trim())).try_collect();
    seats
        .map(Capacities)
        .map_err(|_| "give each room a whole number of at least 1, with commas between, as in 10,8,8,4")
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Objective")]
pub(super) struct ObjectiveArgs {
    #[command(flatten)]
    criteria: CriteriaArgs,

    /// Do not count agents who like no one; their utility must still not be negative
    #[arg(long)]
    ignore_friendless: bool,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Objective")]
pub(super) struct CriteriaArgs {
    /// What to maximise over the individually rational partitions [default: the game file's, else nash]
    #[arg(long, value_name = "OBJECTIVE", value_parser = objective_parser())]
    objective: Option<Objective>,

    /// Count only the partitions that are stable in this sense; overrides the file's
    #[arg(long, value_name = "NOTION", value_parser = concept_parser())]
    stable: Option<Concept>,

    /// Let utilities be negative, under the objective utilitarian; without a threshold, any partition is then a yes
    #[arg(long)]
    without_ir: bool,
}

impl CriteriaArgs {
    pub(super) fn criteria(&self) -> Criteria {
        let Self { objective, stable, without_ir } = *self;
        Criteria { objective, stable, without_ir }
    }
}

impl ObjectiveArgs {
    /// The game under these flags, and under what its file has `stated` where they say nothing.
    pub(super) fn problem(&self, game: Game, stated: Criteria) -> Result<Problem> {
        let problem = self.criteria.criteria().or(stated).problem(game)?;
        Ok(if self.ignore_friendless { problem.ignoring_friendless() } else { problem })
    }
}

fn concept_parser() -> impl TypedValueParser<Value = Concept> {
    one_of(Concept::ALL.map(|concept| (concept, concept.name(), concept_help(concept))))
}

pub(super) fn concept_help(concept: Concept) -> &'static str {
    match concept {
        Concept::Moves(Notion::Nash) => "No agent gains by a move",
        Concept::Moves(Notion::Individual) => "None gains by a move that harms no one whom it joins",
        Concept::Moves(Notion::ContractualNash) => "None gains by a move that harms no one whom it leaves",
        Concept::Moves(Notion::ContractualIndividual) => "None gains by a move that harms no one",
        Concept::Core => "There is no coalition in which every member would gain",
        Concept::StrictCore => "There is no coalition in which one would gain and none lose",
        Concept::EnvyFree => "No agent gains by changing places with another",
        Concept::Swap => "No two agents both gain by changing places",
        Concept::Pareto => "No partition is better for one and worse for none",
        Concept::Popular => "No partition wins a vote against it",
    }
}

fn objective_parser() -> impl TypedValueParser<Value = Objective> {
    one_of(Objective::ALL.map(|objective| {
        let help = match objective {
            Objective::Nash => "The geometric mean of the utilities",
            Objective::NashSupport => "First the most agents with positive utility, then their product",
            Objective::Utilitarian => "The sum of the utilities",
            Objective::Egalitarian => "The least utility",
        };
        (objective, objective.name(), help)
    }))
}

/// Two or more names, written as a row of CSV.
#[derive(Clone, Debug)]
struct NameList(Vec<String>);

fn name_list(text: &str) -> std::result::Result<NameList, &'static str> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    match reader.records().exactly_one() {
        Ok(Ok(row)) if row.len() >= 2 => Ok(NameList(row.iter().map(str::to_owned).collect())),
        _ => Err(r#"write two or more names with commas between, as in ann,bo or '"Lee, Ann","Bo Day"'"#),
    }
}

impl NameList {
    fn resolve(&self, game: &Game, flag: &str) -> Result<Vec<Agent>> {
        let find = |name: &String| find_agent(game, name).map_err(|why| Error::Invalid(format!("{flag}: {why}")));
        let agents: Vec<Agent> = self.0.iter().map(find).try_collect()?;
        match agents.iter().duplicates().next() {
            Some(&twice) => Err(Error::Invalid(format!("{flag}: `{}` is named twice", printable(game.name(twice))))),
            None => Ok(agents),
        }
    }
}
