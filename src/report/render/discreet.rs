//! Takes out of a picture or table whatever tells who objects to whom, as these get handed out.
//!
//! The writers get a game without the objections, and so cannot show them by a line, a tooltip or a layout.

use itertools::{Itertools, MinMaxResult};

use super::Scene;
use super::ties::background;
use crate::{Agent, Game, GameBuilder, Value};

/// What a scene must not show.
pub(super) struct Secrets<'a> {
    scene: &'a Scene<'a>,
    background: Value,
    /// A stated value below this is an objection, or as telling as one.
    floor: Value,
    /// Whether people graded each other. A missing line would then tell as much as a red one.
    is_graded: bool,
}

impl<'a> Secrets<'a> {
    pub(super) fn of(scene: &'a Scene<'a>) -> Self {
        let (game, background) = (&scene.game, background(&scene.game));
        let stated =
            |agent| game.exceptions(agent).iter().map(|(_, value)| value).filter(|value| **value != background);
        let grades =
            |&agent: &Agent| 3 * stated(agent).count() > 2 * (game.agent_count() - 1) && !stated(agent).all_equal();
        let answering = game.agents().filter(|&agent| stated(agent).next().is_some());
        let is_graded = 2 * answering.clone().filter(grades).count() > answering.count();
        // A game that was saved with a shift has its objections below the background, and not below zero.
        let mut floor = background.clone().max(Value::ZERO);
        if is_graded && let MinMaxResult::MinMax(lowest, highest) = game.agents().flat_map(stated).minmax() {
            // A scale that reaches below the background has its middle there.
            if *lowest > floor {
                floor = &(lowest + highest) / &Value::from(2);
            }
        }
        Self { scene, background, floor, is_graded }
    }

    /// Each agent with those to whom it objects.
    fn objections(&self) -> impl Iterator<Item = (Agent, Agent)> {
        let game = &self.scene.game;
        game.agents().flat_map(move |from| {
            let row =
                game.exceptions(from).iter().filter(|(_, value)| *value < self.floor && *value != self.background);
            row.map(move |&(to, _)| (from, to))
        })
    }

    pub(super) fn has_ties(&self) -> bool {
        self.is_graded || self.objections().next().is_some()
    }

    /// Whether a utility takes in an objection. Leaving out that one alone would point at it, so all go, with the welfare.
    pub(super) fn has_utilities(&self) -> bool {
        self.objections().any(|(from, to)| self.scene.partition.are_together(from, to))
    }

    /// The scene without them.
    pub(super) fn remove(&self) -> Scene<'a> {
        let mut scene = Scene { lists_objections: false, ..self.scene.clone() };
        if self.has_ties() {
            scene.game = self.wishes();
        }
        if self.is_graded {
            scene.blank = Some("not shown");
        } else if self.has_ties() || self.background.is_zero() {
            scene.blank = Some("no wish");
        }
        if self.has_utilities() {
            (scene.utilities, scene.title, scene.caption) = (None, "Groups".into(), None);
        }
        scene
    }

    fn wishes(&self) -> Game {
        let game = &self.scene.game;
        let mut builder = GameBuilder::new(game.agents().map(|agent| game.name(agent)));
        builder.default_value(self.background.clone());
        for from in game.agents().filter(|_| !self.is_graded) {
            for (to, value) in game.exceptions(from).iter().filter(|(_, value)| *value >= self.floor) {
                builder.set(from, *to, value.clone());
            }
        }
        builder.build().expect("part of a game's values make a game")
    }
}
