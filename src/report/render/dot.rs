//! The partition for Graphviz: a cluster per coalition, and a line per like or dislike.

use std::io::{self, Write};

use super::Scene;
use super::ties::{Feeling, GROUP_FILLS, Tie, Ties};
use crate::words::number::readable;
use crate::words::text::printable;

/// With more lines between the clusters, Graphviz takes minutes to draw a tangle.
const MOST_TIES_BETWEEN: usize = 200;

pub(super) fn write_dot(out: &mut dyn Write, scene: &Scene) -> io::Result<()> {
    let ties = Ties::new(scene);
    let is_inside = |tie: &Tie| scene.partition.are_together(tie.from, tie.to);
    let shows_every_tie = ties.lines().filter(|tie| !is_inside(tie)).nth(MOST_TIES_BETWEEN).is_none();
    let scope = if shows_every_tie { "" } else { " within a group" };
    let title = format!("{}\\nno line{scope}: {}", escape(&scene.title), ties.background_in_words());
    writeln!(out, "digraph partition {{")?;
    writeln!(out, "  graph [label=\"{title}\", labelloc=t, fontname=Helvetica, outputorder=edgesfirst];")?;
    writeln!(out, "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica];")?;
    for (position, members) in scene.partition.coalitions().iter().enumerate() {
        let (number, fill) = (position + 1, GROUP_FILLS[position % GROUP_FILLS.len()]);
        writeln!(out, "  subgraph cluster_{number} {{")?;
        writeln!(
            out,
            "    graph [label=\"{}\", style=\"rounded,filled\", color=\"{fill}\"];",
            escape(&scene.label(position))
        )?;
        for &agent in members {
            let name = escape(scene.game.name(agent));
            let utility =
                scene.utility(agent).map_or_else(String::new, |utility| format!("\\n({})", readable(utility)));
            writeln!(out, "    a{} [label=\"{name}{utility}\"];", agent.index())?;
        }
        writeln!(out, "  }}")?;
    }
    for tie in ties.lines().filter(|tie| shows_every_tie || is_inside(tie)) {
        let inside = is_inside(&tie);
        let (colour, alpha) = (tie.feeling.colour(), if inside { "" } else { "40" });
        write!(out, "  a{} -> a{} [color=\"{colour}{alpha}\"", tie.from.index(), tie.to.index())?;
        write!(out, ", penwidth={:.1}, tooltip=\"{}\"", 0.6 + 1.4 * tie.strength, tooltip(&ties.describe(&tie)))?;
        let options = [(tie.mutual, "dir=none"), (tie.feeling != Feeling::Like, "style=dashed"), (!inside, "weight=0")];
        options.iter().filter(|(applies, _)| *applies).try_for_each(|(_, option)| write!(out, ", {option}"))?;
        writeln!(out, "];")?;
    }
    writeln!(out, "}}")
}

/// Inside quotes Graphviz still expands backslash sequences and HTML entities.
fn escape(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// The backslashes of a tooltip are expanded twice: when it is read, and when it is drawn.
fn tooltip(text: &str) -> String {
    escape(&printable(text).replace('\\', "\\\\"))
}
