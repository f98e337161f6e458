//! What a reader has to say about a file that it could read.

use crate::message::Message;

/// One finding about a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What sort of finding it is.
    pub kind: NoteKind,
    /// A sentence if it is a warning, and else a phrase of the description.
    pub message: Message,
}

/// What sort of finding a [`Note`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteKind {
    /// What the file holds, or how it was understood.
    Fact,
    /// The usual reading of something that the file leaves open, such as the direction of its ties.
    Guess,
    /// A part of the file that is usually of no use and was left out, such as a title.
    Omission,
    /// A warning that a row or column may have been mistaken for a header or an index, or the reverse.
    LayoutWarning,
    /// Any other warning of what was dropped or guessed.
    Warning,
}

impl NoteKind {
    /// Whether such a note is one of the warnings. The others make up the description.
    pub fn is_warning(self) -> bool {
        matches!(self, Self::LayoutWarning | Self::Warning)
    }
}

impl Note {
    pub(super) fn fact(message: impl Into<Message>) -> Self {
        Self { kind: NoteKind::Fact, message: message.into() }
    }

    pub(super) fn guess(message: impl Into<Message>) -> Self {
        Self { kind: NoteKind::Guess, message: message.into() }
    }

    pub(super) fn omission(message: impl Into<Message>) -> Self {
        Self { kind: NoteKind::Omission, message: message.into() }
    }

    pub(super) fn layout_warning(message: impl Into<Message>) -> Self {
        Self { kind: NoteKind::LayoutWarning, message: message.into() }
    }

    pub(super) fn warning(message: impl Into<Message>) -> Self {
        Self { kind: NoteKind::Warning, message: message.into() }
    }
}
