//! `gadget build`: a source's game, with the threshold that separates yes from no.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;

use super::reduction::SourceArgs;
use crate::cli::console;
use crate::cli::outputs::{is_standard, writable_place};
use crate::cli::shell::shell_path;
use crate::output::write_whole;
use crate::study::gadget::{Gadget, Source};
use crate::words::text::counted;
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Examples:
  hedonash gadget build colouring graph.col -k 4 -o game.json
  hedonash gadget build triangles graph.col -o game.json --json
  hedonash gadget build clique-factor graph.col -s 4 --alpha 3 --beta 1/2 -o game.json
  hedonash gadget build two-sided market.json --threshold 48 -o game.json

The threshold is printed, and kept in the game file under \"threshold\". Without one, any positive product means yes.";

/// Write the game that a reduction makes of a source
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// The game file to write; `-` for standard output
    #[arg(short, long, value_name = "GAME", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// Print the bounds and the threshold as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    source: SourceArgs,
}

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    let inputs = [args.source.path.as_path()];
    if !is_standard(&args.output) {
        writable_place(&args.output, &inputs)?;
    } else if args.json {
        return Err(Error::Invalid("with `--json`, the game needs a file of its own; add `-o GAME`".into()));
    }
    let source = args.source.load()?;
    let gadget = Gadget::build(&source)?;
    let comment = format!("{} ({}): {}", source.arguments(), source.theorem(), claim(&source, &gadget));
    write_whole(&args.output, &inputs, |out| gadget.write(&comment, out))?;
    if args.json {
        console::print_json(&gadget.summary(&source))?;
    } else if is_standard(&args.output) {
        console::note(summary(&source, &gadget, Path::new("GAME")));
    } else {
        console::print(|out| writeln!(out, "{}", summary(&source, &gadget, &args.output)))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// The command that asks the gadget's question of its file.
pub(super) fn decide_command(file: &Path) -> String {
    format!("hedonash decide {}", shell_path(file))
}

fn claim(source: &Source, gadget: &Gadget) -> String {
    let goal = if gadget.threshold.is_some() { "reach the threshold" } else { "be positive" };
    match source.outside_premise() {
        Some(reason) => format!("none for this source, as {reason}"),
        None => format!("the Nash product can {goal} exactly if the source has {}", source.wanted()),
    }
}

fn summary(source: &Source, gadget: &Gadget, file: &Path) -> String {
    let constraints = gadget.game.constraints();
    let bounds = [
        constraints.max_coalitions.map(|most| format!(", at most {}", counted(most, "coalition"))),
        constraints.max_size.map(|most| format!(", at most {most} in a coalition")),
    ];
    let threshold = gadget.threshold.as_ref().map_or("any positive product".to_owned(), ToString::to_string);
    [
        format!("Reduction  {} ({})", source.arguments(), source.theorem()),
        format!(
            "Game       {}{}",
            counted(gadget.game.agent_count(), "agent"),
            bounds.into_iter().flatten().collect::<String>()
        ),
        format!("Threshold  {threshold}"),
        format!("Claim      {}", claim(source, gadget)),
        format!("Ask with   {}", decide_command(file)),
    ]
    .join("\n")
}
