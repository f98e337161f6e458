//! Text for people in which options stay typed, so that each front end can word them in its own way.

use std::cell::RefCell;
use std::fmt;

use crate::option::Setting;

/// A sentence that may name options. It has no `Display`, lest its options turn into plain text by accident.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(Vec<Part>);

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Text(String),
    Option(Setting),
}

/// How a front end writes an option. [`Setting::flag`] is the command's way.
pub type Wording = fn(&Setting) -> String;

impl Message {
    /// The sentence, with its options in this wording.
    pub fn worded(&self, wording: Wording) -> String {
        let word = |part: &Part| match part {
            Part::Text(text) => text.clone(),
            Part::Option(setting) => wording(setting),
        };
        self.0.iter().map(word).collect()
    }

    /// The sentence as the command prints it.
    pub(crate) fn with_flags(&self) -> String {
        self.worded(Setting::flag)
    }

    pub(crate) fn push(&mut self, more: impl Into<Self>) {
        self.0.extend(more.into().0);
    }

    pub(crate) fn join(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        Self(itertools::intersperse(messages, separator.into()).flat_map(|message| message.0).collect())
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(vec![Part::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<usize> for Message {
    fn from(count: usize) -> Self {
        count.to_string().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self(vec![Part::Option(setting)])
    }
}

/// As `format!`, but makes a [`Message`]. What stands in braces is plain text. The further arguments are options,
/// messages, strings or counts: `message!("{name} has no row; pass {}", option::UNKNOWN_NAMES.to("add"))`.
macro_rules! message {
    ($template:literal $(, $part:expr)* $(,)?) => {{
        let draft = $crate::message::Draft::default();
        draft.write(format_args!($template $(, draft.slot($part))*));
        draft.finish()
    }};
}
pub(crate) use message;

/// A message that `message!` is writing. Formatting goes from left to right, so a slot appends its part at its turn.
#[derive(Default)]
pub(crate) struct Draft(RefCell<Message>);

impl Draft {
    pub fn slot(&self, part: impl Into<Message>) -> impl fmt::Display {
        let part = part.into();
        fmt::from_fn(move |_| {
            self.0.borrow_mut().push(part.clone());
            Ok(())
        })
    }

    pub fn write(mut self: &Self, template: fmt::Arguments) {
        fmt::write(&mut self, template).expect("writing to memory cannot fail");
    }

    pub fn finish(self) -> Message {
        self.0.into_inner()
    }
}

impl fmt::Write for &Draft {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.borrow_mut().push(text);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::option;

    #[test]
    fn only_options_are_worded_and_they_survive_nesting() {
        let (name, mend) = ("--format {}", message!("pass {}", option::FORMAT.to("edges")));
        let whole = message!("`{name}` is odd; {}, or {}", mend, option::RANKS.off());
        assert_eq!(whole.with_flags(), "`--format {}` is odd; pass --format edges, or --no-ranks");
        assert_eq!(whole.worded(|it| it.name.to_uppercase()), "`--format {}` is odd; pass FORMAT, or RANKS");
    }
}
