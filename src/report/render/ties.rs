//! The likes and dislikes that a picture draws, and their colours.
//!
//! Most pairs of a sparse game have one value, the background, which a picture states once and does not draw.

use std::cmp::Ordering;

use super::Scene;
use crate::words::number::readable;
use crate::{Agent, Game, Value};

/// Pale fills that tell neighbouring groups apart.
pub(super) const GROUP_FILLS: [&str; 6] = ["#eaf2fb", "#fdf3e1", "#eaf6ec", "#f3edfa", "#e6f5f6", "#fbeef2"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Feeling {
    Like,
    Neutral,
    Dislike,
}

impl Feeling {
    pub(super) fn of(value: &Value) -> Self {
        match value.cmp(&Value::ZERO) {
            Ordering::Greater => Self::Like,
            Ordering::Equal => Self::Neutral,
            Ordering::Less => Self::Dislike,
        }
    }

    /// Blue and red-orange stay distinct under the common kinds of colour blindness.
    pub(super) fn colour(self) -> &'static str {
        match self {
            Self::Like => "#1f66b3",
            Self::Neutral => "#8a939e",
            Self::Dislike => "#d4452a",
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Like => "like",
            Self::Neutral => "neutral",
            Self::Dislike => "dislike",
        }
    }
}

/// A line between two agents: an arrow, or one line for a feeling that is returned.
pub(super) struct Tie {
    pub from: Agent,
    pub to: Agent,
    pub feeling: Feeling,
    pub mutual: bool,
    /// From 0 to 1; for a mutual tie, the mean of both ways.
    pub strength: f64,
}

/// The value that is not drawn. A friends-and-enemies game that lists every pair is still drawn by its friendships.
pub(super) fn background(game: &Game) -> Value {
    let class = game.class().filter(|_| !game.default_value().is_positive());
    class.map_or_else(|| game.default_value().clone(), |class| class.values(game.agent_count()).1)
}

pub(super) struct Ties<'a> {
    game: &'a Game,
    pub background: Value,
    blank: Option<&'static str>,
    /// The lowest and the highest value that is drawn, or zero if there is none on that side.
    pub range: [Value; 2],
    log_range: [f64; 2],
}

impl<'a> Ties<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        let (game, background) = (&scene.game, background(&scene.game));
        let drawn = || game.agents().flat_map(|agent| game.exceptions(agent)).map(|(_, value)| value);
        let (zero, is_drawn) = (Value::ZERO, |value: &&Value| **value != background);
        let lowest = drawn().filter(is_drawn).fold(&zero, Ord::min).clone();
        let highest = drawn().filter(is_drawn).fold(&zero, Ord::max).clone();
        Self {
            game,
            log_range: [(-&lowest).ln(), highest.ln()],
            range: [lowest, highest],
            background,
            blank: scene.blank,
        }
    }

    /// Every value that differs from the background, with its owner and its object.
    pub(super) fn values(&self) -> impl Iterator<Item = (Agent, Agent, &'a Value)> {
        let row = |from| self.game.exceptions(from).iter().map(move |(to, value)| (from, *to, value));
        self.game.agents().flat_map(row).filter(|(_, _, value)| **value != self.background)
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = Tie> {
        self.values().filter_map(|(from, to, value)| {
            let (feeling, returned) = (Feeling::of(value), self.game.value(to, from));
            let mutual = *returned != self.background && Feeling::of(returned) == feeling;
            let strength = f64::midpoint(self.strength(value), self.strength(if mutual { returned } else { value }));
            (!mutual || from < to).then_some(Tie { from, to, feeling, mutual, strength })
        })
    }

    /// The value's size as a share of the largest of its sign.
    pub(super) fn strength(&self, value: &Value) -> f64 {
        match Feeling::of(value) {
            Feeling::Like => (value.ln() - self.log_range[1]).exp(),
            Feeling::Neutral => 0.0,
            Feeling::Dislike => ((-value).ln() - self.log_range[0]).exp(),
        }
    }

    /// "neutral", or "dislike (-1)".
    pub(super) fn background_in_words(&self) -> String {
        match (self.blank, Feeling::of(&self.background)) {
            (Some(words), _) => words.into(),
            (None, Feeling::Neutral) => "neutral".into(),
            (None, feeling) => format!("{} ({})", feeling.name(), readable(&self.background)),
        }
    }

    /// The exact values behind a line, for a tooltip.
    pub(super) fn describe(&self, tie: &Tie) -> String {
        let one_way = |from, to| {
            format!("{} → {}: {}", self.game.name(from), self.game.name(to), readable(self.game.value(from, to)))
        };
        let there = one_way(tie.from, tie.to);
        if tie.mutual { format!("{there}; {}", one_way(tie.to, tie.from)) } else { there }
    }
}
