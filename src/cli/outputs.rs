//! The arguments that say where a result goes: the report, and files that show its partition.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{ArgMatches, ValueHint};
use itertools::Itertools;

use super::{console, interrupt};
use crate::output::{refuse_inputs, write_whole};
use crate::read::file_of;
use crate::{Error, Handout, Picture, Report, Result};

type Writer = fn(&Picture, &mut dyn Write) -> io::Result<()>;

const SVG: Writer = |picture, out| picture.write_svg(out);
const DOT: Writer = |picture, out| picture.write_dot(out);
const CSV: Writer = |picture, out| picture.write_csv(out);

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputArgs {
    /// Print the result as one line of JSON
    #[arg(long)]
    pub json: bool,

    /// Draw the partition as SVG (or as Graphviz DOT, if the name ends in .dot or .gv)
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    picture: Option<PathBuf>,

    /// Write the partition as Graphviz DOT
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    dot: Option<PathBuf>,

    /// Write a table of agent, group and utility
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    csv: Option<PathBuf>,

    /// Write the groups and names for everyone to see, as .xlsx, .csv or .html to print; no wish or objection is in it
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    handout: Option<PathBuf>,

    /// Let the picture and the table show who objects to whom, and every negative value; do not hand these out
    #[arg(long)]
    show_objections: bool,
}

impl OutputArgs {
    /// Refuses files that could not be written. Call it before long work, with every file that the command reads.
    pub(super) fn check(&self, inputs: &[&Path]) -> Result<()> {
        self.check_beside(None, inputs)
    }

    /// The same for a command that writes one more file.
    pub(super) fn check_beside(&self, other: Option<&Path>, inputs: &[&Path]) -> Result<()> {
        self.handout.as_deref().map(Handout::writer_for).transpose()?;
        let paths =
            self.files()?.into_iter().map(|(path, _)| path).chain(self.handout.as_deref()).chain(other).collect_vec();
        let streams = paths.iter().filter(|path| is_standard(path)).count() + usize::from(self.json);
        if streams > 1 {
            return Err(Error::Invalid("only one result can go to standard output; name a file for the others".into()));
        }
        let files = paths.into_iter().filter(|path| !is_standard(path));
        let places: Vec<PathBuf> = files.map(|path| writable_place(path, inputs)).try_collect()?;
        match places.iter().duplicates().find(|place| !place.starts_with("/dev")) {
            Some(twice) => {
                Err(Error::Invalid(format!("{}: named for two outputs; give each its own", twice.display())))
            }
            None => Ok(()),
        }
    }

    /// Writes the files and prints the report. A file named `-` takes the report's place on standard output.
    pub(super) fn emit(&self, report: Report, inputs: &[&Path]) -> Result<()> {
        let report = report.timed(interrupt::elapsed());
        self.check(inputs).or_else(|error| self.print(&report).and(Err(error)))?;
        let files = self.files()?;
        // A full disk must not cost the report of a long search, so errors wait.
        let mut written = Ok(());
        let picture = report.picture().map(|picture| picture.show_objections(self.show_objections));
        for &(path, write) in &files {
            written = written.and(save(path, picture.as_ref(), write, inputs));
        }
        if let Some(path) = &self.handout {
            written = written.and(save(path, report.handout().as_ref(), Handout::writer_for(path)?, inputs));
        }
        if let Some(hidden) = picture.and_then(|picture| self.left_out(&picture)) {
            console::note(format_args!("note: {hidden}; --show-objections shows them"));
        }
        if files.iter().map(|&(path, _)| path).chain(self.handout.as_deref()).any(is_standard) {
            report.summary().for_each(console::note);
            return written;
        }
        written.and(self.print(&report))
    }

    /// What the files that were asked for do not show.
    fn left_out(&self, picture: &Picture) -> Option<&'static str> {
        let draws = self.picture.is_some() || self.dot.is_some();
        if (draws || self.csv.is_some()) && picture.hides_utilities() {
            Some("objections and utilities are left out, as they would tell who objects to a companion")
        } else {
            (draws && picture.hides_values()).then_some("values that would tell who objects to whom are not drawn")
        }
    }

    fn print(&self, report: &Report) -> Result<()> {
        if !self.json {
            return console::print(|out| write!(out, "{report}"));
        }
        console::print_json(report)?;
        report.advice().iter().for_each(|text| console::note(format_args!("hint: try {text}")));
        Ok(())
    }

    fn files(&self) -> Result<Vec<(&Path, Writer)>> {
        let picture = self.picture.as_deref().map(|path| picture_writer(path).map(|writer| (path, writer)));
        let dot = self.dot.as_deref().map(|path| (path, DOT));
        let csv = self.csv.as_deref().map(|path| (path, CSV));
        Ok([picture.transpose()?, dot, csv].into_iter().flatten().collect())
    }
}

fn save<T>(
    path: &Path,
    shown: Option<&T>,
    write: fn(&T, &mut dyn Write) -> io::Result<()>,
    inputs: &[&Path],
) -> Result<()> {
    match shown {
        Some(shown) if is_standard(path) => console::print_file(|out| write(shown, out)),
        Some(shown) => write_whole(path, inputs, |out| write(shown, out)),
        None => {
            console::note(format_args!("note: {} was not written, as there is no partition", path.display()));
            Ok(())
        }
    }
}

/// Refuses a command that would write over a table which one of its options for reading names.
pub(super) fn spare_further_inputs(matches: &ArgMatches) -> Result<()> {
    let paths = |options: &[&str]| {
        let given = options.iter().filter_map(|option| matches.try_get_raw(option).ok().flatten());
        given.flatten().map(PathBuf::from).collect_vec()
    };
    let inputs = paths(&["roster", "rooms", "room_ratings"]).iter().map(|path| file_of(path)).collect_vec();
    for output in
        paths(&["output", "csv", "picture", "dot", "handout", "certificate"]).iter().filter(|_| !inputs.is_empty())
    {
        refuse_inputs(output, &inputs.iter().map(PathBuf::as_path).collect_vec())?;
    }
    matches.subcommand().map_or(Ok(()), |(_, own)| spare_further_inputs(own))
}

pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Where `path` leads, after checking that it is a file in an existing folder and none of `inputs`.
pub(super) fn writable_place(path: &Path, inputs: &[&Path]) -> Result<PathBuf> {
    // Standard input may be redirected from the very file.
    let inputs = inputs.iter().map(|&input| if is_standard(input) { Path::new("/dev/stdin") } else { input });
    refuse_inputs(path, &inputs.collect_vec())?;
    let refuse = |problem| Error::Invalid(format!("{}: {problem}", path.display()));
    let name = path.file_name().filter(|_| !path.is_dir()).ok_or_else(|| refuse("this is a folder; name a file"))?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = folder.canonicalize().ok().filter(|folder| folder.is_dir());
    let folder = folder.ok_or_else(|| refuse("its folder does not exist; create it first"))?;
    Ok(path.canonicalize().unwrap_or_else(|_| folder.join(name)))
}

fn picture_writer(path: &Path) -> Result<Writer> {
    match path.extension().map(|ending| ending.to_string_lossy().to_lowercase()).as_deref() {
        None | Some("svg") => Ok(SVG),
        Some("dot" | "gv") => Ok(DOT),
        Some(_) => Err(Error::Invalid(format!(
            "{}: pictures are SVG; end the name in .svg, and convert it afterwards if you need another format",
            path.display()
        ))),
    }
}
