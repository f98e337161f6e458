//! The `completions` and `man` commands. Both derive from the definitions that `--help` shows.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Command, ValueHint};
use clap_complete::Shell;
use clap_mangen::Man;

use super::console;
use crate::output::write_whole;
use crate::{Error, Result};

const COMPLETIONS_HELP: &str = "\
Examples:
  hedonash completions bash > ~/.local/share/bash-completion/completions/hedonash
  hedonash completions fish > ~/.config/fish/completions/hedonash.fish";

const MAN_HELP: &str = "\
Examples:
  hedonash man solve | man -l -
  hedonash man --dir ~/.local/share/man/man1";

/// Print a script that completes commands and options in your shell
#[derive(Debug, clap::Args)]
#[command(after_help = COMPLETIONS_HELP)]
pub(super) struct CompletionsArgs {
    /// The shell
    shell: Shell,
}

/// Print a man page, or install them all
#[derive(Debug, clap::Args)]
#[command(after_help = MAN_HELP)]
pub(super) struct ManArgs {
    /// The command whose page to print, such as `solve` or `gadget build` [default: the overview]
    command: Vec<String>,

    /// Write every page into this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath, conflicts_with = "command")]
    dir: Option<PathBuf>,
}

pub(super) fn completions(args: CompletionsArgs, mut root: Command) -> Result<ExitCode> {
    // The generator panics when its sink fails, so it gets one that cannot.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut root, env!("CARGO_PKG_NAME"), &mut script);
    console::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}

pub(super) fn man(args: ManArgs, root: Command) -> Result<ExitCode> {
    let mut root = root.disable_help_subcommand(true);
    root.build();
    if let Some(folder) = &args.dir {
        std::fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        let mut waiting = vec![&root];
        while let Some(command) = waiting.pop() {
            let page = page(command);
            write_whole(&folder.join(page.get_filename()), &[], |out| write_page(out, &page))?;
            waiting.extend(command.get_subcommands());
        }
    } else {
        let command = args.command.iter().try_fold(&root, |parent, name| {
            let unknown = || Error::Invalid(format!("no command `{name}`; `hedonash --help` lists them"));
            parent.find_subcommand(name).ok_or_else(unknown)
        })?;
        console::print(|out| write_page(out, &page(command)))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn page(command: &Command) -> Man {
    Man::new(command.clone()).source(concat!("hedonash ", env!("CARGO_PKG_VERSION")))
}

/// The generator files the text after the options under "EXTRA". Ours is always examples.
fn write_page(out: &mut dyn Write, page: &Man) -> io::Result<()> {
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    out.write_all(String::from_utf8_lossy(&roff).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n").as_bytes())
}
