//! The readable form of a report. The summary comes last, where a long list cannot scroll it away.

use std::borrow::Cow;
use std::fmt;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use super::{Evaluation, Report};
use crate::words::number::readable;
use crate::words::text::{counted, printable, some_names};

/// Fixed, so that the output is the same on a terminal and in a file.
const PAGE_WIDTH: usize = 100;

impl fmt::Display for Report<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(notice) = self.notice() {
            writeln!(out, "{}\n", notice.join("\n"))?;
        }
        if let Some(evaluation) = &self.evaluation {
            self.write_coalitions(out, evaluation)?;
            writeln!(out)?;
        }
        self.aligned_lines().try_for_each(|line| writeln!(out, "{line}"))
    }
}

impl Report<'_> {
    /// The readable report without the list of coalitions.
    pub fn summary(&self) -> impl Iterator<Item = String> {
        self.notice().into_iter().flatten().chain(self.aligned_lines())
    }

    /// What must be read before the coalitions, lest they be taken for the one best partition.
    fn notice(&self) -> Option<[String; 2]> {
        let tie = self.tie()?;
        let (pleased, everyone) = (tie.positive_agents(), counted(tie.everyone(), "agent"));
        Some([
            "The optimum is 0: every allowed partition leaves someone with utility 0, so they all tie.".into(),
            format!("This one was chosen by a short search under nash-support, and pleases {pleased} of {everyone}."),
        ])
    }

    fn aligned_lines(&self) -> impl Iterator<Item = String> {
        let summary = self.labelled_lines();
        let column = summary.iter().map(|(label, _)| label.width()).max().unwrap_or(0);
        summary.into_iter().map(move |(label, text)| format!("{label:column$}  {}", printable(&text)))
    }

    fn write_coalitions(&self, out: &mut fmt::Formatter<'_>, evaluation: &Evaluation) -> fmt::Result {
        let (game, coalitions) = (self.problem.game(), evaluation.partition.coalitions());
        let mut rows =
            coalitions.iter().zip(1..).map(|(members, number)| (format!("{number:>9}"), members)).collect_vec();
        let mut title = "Coalition";
        if let Some(names) = game.room_names(evaluation.partition) {
            title = "Room";
            for ((label, members), name) in rows.iter_mut().zip(names) {
                let utility = game.room_of(members).filter(|&room| game.has_values(room));
                let utility = utility.map(|room| format!(" ({})", readable(&evaluation.utilities[room.index()])));
                *label = format!("{}{}", printable(name.as_deref().unwrap_or("none")), utility.unwrap_or_default());
            }
            rows.sort_by_key(|(label, members)| (game.room_of(members), label.len(), label.clone()));
        }
        let width = rows.iter().map(|(label, _)| label.width()).fold(title.len(), usize::max);
        let column = width + "  Size  ".len();
        writeln!(out, "{title:width$}  Size  Members (utility)")?;
        for (label, members) in rows {
            let members = game.occupants_of(members);
            write!(out, "{label}{}  {:>4}", " ".repeat(width - label.width()), game.constraints().seats_of(members))?;
            out.write_str(if members.is_empty() { "" } else { " " })?;
            let mut used = column - 1;
            for (at, &agent) in members.iter().enumerate() {
                let name = printable(self.problem.game().name(agent));
                let comma = if at + 1 < members.len() { "," } else { "" };
                let entry = format!(" {name} ({}){comma}", readable(&evaluation.utilities[agent.index()]));
                if at > 0 && used + entry.width() > PAGE_WIDTH {
                    used = column - 1;
                    write!(out, "\n{:used$}", "")?;
                }
                used += entry.width();
                out.write_str(&entry)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn labelled_lines(&self) -> Vec<(Cow<'_, str>, String)> {
        let mut lines = Vec::from_iter(self.headline.clone().map(|text| ("Result", text)));
        if let Some(evaluation) = &self.evaluation {
            lines.push((evaluation.welfare_name(), evaluation.welfare_in_words()));
            lines.extend(evaluation.nash_comparison().map(|text| ("Nash welfare", text)));
        }
        let game = self.problem.game();
        lines.extend((!game.is_additive()).then(|| ("Utilities", game.utility_kind().to_string())));
        let ignored = game.occupants().filter(|&agent| !self.problem.counts(agent)).collect_vec();
        if !ignored.is_empty() {
            lines.push(("Not counted", format!("{} (friendless)", some_names(game, &ignored))));
        }
        lines.extend(self.wishes_in_words());
        lines.extend(self.lines.iter().map(|(label, text)| (label.as_str(), text.worded(self.wording))));
        lines.extend(self.advice.iter().enumerate().map(|(at, text)| (if at == 0 { "Try" } else { "" }, text.clone())));
        let moves = self.moves_in_words().zip(1..).map(|(text, number)| (format!("Move {number}").into(), text));
        lines.into_iter().map(|(label, text)| (label.into(), text)).chain(moves).collect()
    }
}
