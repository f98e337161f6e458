//! Chooses the value of a tie among its named attributes, and speaks of those that were passed over.

use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, listed, quoted};
use crate::read::limits::NAME_BYTES;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::options::ReadOptions;
use crate::read::table::titles;

/// Attributes that only tell edges apart.
const IDS: [&str; 3] = ["id", "key", "networkx_key"];
/// Attributes whose words may tell friends from foes.
const KINDS: [&str; 6] = ["label", "type", "kind", "relation", "relationship", "interaction"];

pub(in crate::read) struct Weight<'a> {
    options: &'a ReadOptions,
    name: Option<String>,
    other_numbers: Vec<String>,
    /// One of [`KINDS`] with the first of its words.
    first_kind: Option<(String, String)>,
    other_kind: Option<String>,
    /// The line of the first edge that has no weight.
    first_without: Option<usize>,
}

impl<'a> Weight<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, name: None, other_numbers: Vec::new(), first_kind: None, other_kind: None, first_without: None }
    }

    /// Whether the edge attribute of this name, seen with this value, is the weight.
    pub fn is(&mut self, name: &str, value: &str) -> Parsed<bool> {
        NAME_BYTES.check(name.len())?;
        let is_among = |names: &[&str]| names.iter().any(|known| known.eq_ignore_ascii_case(name));
        let is_weight = match &self.options.weight {
            Some(wanted) => !self.options.is_unweighted() && is_among(&[wanted]),
            None => is_among(titles::WEIGHT),
        };
        match &self.name {
            Some(known) if is_weight && !known.eq_ignore_ascii_case(name) => {
                return Err(Fault::new(message!(
                    "edges have both {}; choose one with {}",
                    listed([known, name]),
                    option::WEIGHT
                )));
            }
            None if is_weight => self.name = Some(name.into()),
            None if is_among(&IDS) || self.other_numbers.iter().any(|seen| seen == name) => {}
            None if is_numeric(value) && self.other_numbers.len() < 20 => self.other_numbers.push(name.into()),
            None if !value.is_empty() && is_among(&KINDS) => {
                let (kind, first) = self.first_kind.get_or_insert_with(|| (name.into(), value.into()));
                if kind == name && first != value {
                    self.other_kind.get_or_insert_with(|| value.into());
                }
            }
            _ => {}
        }
        Ok(is_weight)
    }

    /// Puts the attribute in the edge's slot if it is the weight.
    pub fn offer<T: AsRef<str>>(&mut self, slot: &mut Option<T>, name: &str, value: T) -> Parsed<()> {
        if self.is(name, value.as_ref())? {
            if slot.as_ref().is_some_and(|earlier| earlier.as_ref() != value.as_ref()) {
                return Err(Fault::new(format!("this edge has {} twice; keep one", quoted(name))));
            }
            *slot = Some(value);
        }
        Ok(())
    }

    pub fn note_edge_without(&mut self, line: usize) {
        self.first_without.get_or_insert(line);
    }

    /// Says where the values came from, once all edges are seen.
    pub fn describe(self, network: &mut Network) -> Parsed<()> {
        let others = listed(&self.other_numbers);
        match (&self.name, &self.options.weight) {
            (Some(name), _) => {
                let name = quoted(name);
                let warning = |line| format!("edges without {name}, as on line {line}, have the value 1");
                network.warn_of(self.first_without.map(warning));
                network.notes.push(Note::fact(format!("values from {name}")));
            }
            (None, Some(wanted)) if !self.options.is_unweighted() => {
                let others = if others.is_empty() { others } else { format!("{others} or ") };
                let wanted = quoted(wanted);
                return Err(Fault::new(message!(
                    "no edge has the attribute {wanted}; pass {} {others}`none`",
                    option::WEIGHT
                )));
            }
            (None, Some(_)) => {}
            (None, None) => {
                if !others.is_empty() {
                    network
                        .warn(message!("every tie has the value 1; to use one of {others}, pass {}", option::WEIGHT));
                }
                if let Some(((kind, first), other)) = self.first_kind.zip(self.other_kind) {
                    network.warn(format!(
                        "every tie has the value 1, whatever its {} ({}); give the edges a `weight` to tell them apart",
                        quoted(&kind),
                        listed([first, other])
                    ));
                }
            }
        }
        Ok(())
    }
}
