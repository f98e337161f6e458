//! The `generate` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args as _, Command, ValueEnum, ValueHint};

use super::outputs::is_standard;
use super::problem::ConstraintArgs;
use super::search::at_least_one;
use super::shell::{shell_word, typed_options};
use crate::read::write_game_with;
use crate::{Class, Error, Family, Result, Ties, generate, output, write_game};

const AFTER_HELP: &str = "\
Examples:
  hedonash generate uniform 20 --seed 7 -k 3 -o game.json
  hedonash generate aeg 100000 --degree 10 | hedonash decide -
  hedonash generate afg 64 --neighbours 3 | hedonash solve -
  hedonash generate survey 30 -s 4
  hedonash generate symmetric 25 --count 100 -o games/

The agents are named a0, a1, and so on. The same arguments give the same game on every platform.";

/// Write a seeded random game
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP, allow_negative_numbers = true)]
pub(super) struct Args {
    /// The kind of game
    #[arg(ignore_case = true)]
    family: FamilyName,

    /// The number of agents
    #[arg(value_name = "N", value_parser = at_least_one)]
    agents: usize,

    /// The seed of all random choices
    #[arg(long, value_name = "SEED", default_value_t = 0)]
    seed: u64,

    /// Write this many games, on consecutive seeds, into the folder that -o names
    #[arg(long, value_name = "COUNT", value_parser = at_least_one)]
    count: Option<usize>,

    /// The game file to write, or with --count the folder; `-` for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    #[command(flatten, next_help_heading = "Families")]
    parameters: Parameters,

    #[command(flatten)]
    constraints: ConstraintArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum FamilyName {
    /// Independent integer values
    Uniform,
    /// The same, but equal both ways
    Symmetric,
    /// Aversion to enemies, with mutual friendships
    Aeg,
    /// Appreciation of friends, with mutual friendships
    Afg,
    /// Hidden groups under noise
    #[value(alias = "communities")]
    Planted,
    /// Ranked wishes and a few objections
    #[value(alias = "teams")]
    Survey,
    /// Workers and firms
    TwoSided,
}

#[derive(Debug, clap::Args)]
struct Parameters {
    /// uniform, symmetric, aeg, afg: the share of pairs with a tie [default: 1 for values, 0.5 for aeg]
    #[arg(long, value_name = "P", conflicts_with_all = ["degree", "neighbours"])]
    density: Option<f64>,

    /// uniform, symmetric, aeg, afg: instead of --density, an agent's mean number of ties
    #[arg(long, value_name = "D", conflicts_with = "neighbours")]
    degree: Option<f64>,

    /// aeg, afg: instead of --density, random points befriend their K nearest [default: 3 for afg]
    #[arg(long, alias = "neighbors", value_name = "K")]
    neighbours: Option<usize>,

    /// uniform, symmetric: the least value [default: -10]
    #[arg(long, value_name = "V")]
    min_value: Option<i32>,

    /// uniform, symmetric: the greatest value [default: 10]
    #[arg(long, value_name = "V")]
    max_value: Option<i32>,

    /// planted: the size of the hidden groups [default: 8]
    #[arg(long, value_name = "G", value_parser = at_least_one)]
    group_size: Option<usize>,

    /// planted: each value is 3 or -3, plus four draws from -R to R [default: 4]
    #[arg(long, value_name = "R")]
    noise: Option<u16>,

    /// survey: the wishes of each agent [default: 6]
    #[arg(long, value_name = "W")]
    wishes: Option<usize>,

    /// survey: the objections of each agent [default: 2]
    #[arg(long, value_name = "O")]
    objections: Option<usize>,

    /// two-sided: the number of firms [default: a fifth of the agents]
    #[arg(long, value_name = "F", value_parser = at_least_one)]
    firms: Option<usize>,
}

impl Parameters {
    /// The family with these parameters; an error if one of them belongs to another family.
    fn family(mut self, name: FamilyName, agents: usize) -> Result<Family> {
        let family = match name {
            FamilyName::Uniform | FamilyName::Symmetric => Family::Uniform {
                ties: self.take_ties().unwrap_or(Ties::Density(1.0)),
                least: self.min_value.take().unwrap_or(-10),
                most: self.max_value.take().unwrap_or(10),
                symmetric: name == FamilyName::Symmetric,
            },
            FamilyName::Aeg | FamilyName::Afg => {
                let class = if name == FamilyName::Aeg { Class::Aeg } else { Class::Afg };
                match (self.take_ties(), self.neighbours.take()) {
                    (Some(ties), _) => Family::Friends { class, ties },
                    (None, None) if class == Class::Aeg => Family::Friends { class, ties: Ties::Density(0.5) },
                    (None, neighbours) => Family::Geometric { class, neighbours: neighbours.unwrap_or(3) },
                }
            }
            FamilyName::Planted => Family::Planted {
                group_size: self.group_size.take().unwrap_or(8),
                noise: self.noise.take().unwrap_or(4),
            },
            FamilyName::Survey => Family::Survey {
                wishes: self.wishes.take().unwrap_or(6),
                objections: self.objections.take().unwrap_or(2),
            },
            FamilyName::TwoSided => Family::TwoSided { firms: self.firms.take().unwrap_or((agents / 5).max(1)) },
        };
        match self.first_given() {
            Some(flag) => {
                Err(Error::Invalid(format!("--{flag} is for another family; `hedonash generate --help` says which")))
            }
            None => Ok(family),
        }
    }

    fn take_ties(&mut self) -> Option<Ties> {
        self.density.take().map(Ties::Density).or(self.degree.take().map(Ties::Degree))
    }

    fn first_given(&self) -> Option<&'static str> {
        let flags = [
            ("density", self.density.is_some()),
            ("degree", self.degree.is_some()),
            ("neighbours", self.neighbours.is_some()),
            ("min-value", self.min_value.is_some()),
            ("max-value", self.max_value.is_some()),
            ("group-size", self.group_size.is_some()),
            ("noise", self.noise.is_some()),
            ("wishes", self.wishes.is_some()),
            ("objections", self.objections.is_some()),
            ("firms", self.firms.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

pub(super) fn run(args: Args, matches: &ArgMatches) -> Result<ExitCode> {
    let family = args.parameters.family(args.family, args.agents)?;
    let game = |seed| args.constraints.apply(&generate(family, args.agents, seed)?);
    let Some(count) = args.count else {
        let game = game(args.seed)?;
        return output::write_whole(&args.output, &[], |out| write_game(&game, out)).map(|()| ExitCode::SUCCESS);
    };
    if is_standard(&args.output) {
        return Err(Error::Invalid("`--count` writes a file for each game; name their folder with `-o DIR`".into()));
    }
    let last = args
        .seed
        .checked_add(count as u64 - 1)
        .ok_or_else(|| Error::Invalid("the seeds run out; start lower".into()))?;
    let name = args.family.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default();
    let command = Args::augment_args(Command::new("generate"));
    let shaping =
        typed_options(&command, matches).filter(|(it, _)| !["seed", "count", "output"].contains(&it.get_id().as_str()));
    let options: String = shaping.map(|(_, word)| format!(" {}", shell_word(&word))).collect();
    for seed in args.seed..=last {
        let (game, agents) = (game(seed)?, args.agents);
        let comment = format!("hedonash generate {name} {agents} --seed={seed}{options}");
        let mut bytes = Vec::new();
        let path = args.output.join(format!("{name}-{agents}-{seed:03}.json"));
        write_game_with(&game, Some(&comment), Default::default(), &mut bytes)
            .and_then(|()| std::fs::create_dir_all(&args.output))
            .map_err(|error| Error::io(args.output.display(), error))?;
        // The name is ours and not the user's, so it must not cost a game that was made with other options.
        if std::fs::read(&path).is_ok_and(|earlier| earlier != bytes) {
            return Err(Error::Invalid(format!("{}: this holds another game; choose another folder", path.display())));
        }
        output::write_whole(&path, &[], |out| out.write_all(&bytes))?;
    }
    Ok(ExitCode::SUCCESS)
}
