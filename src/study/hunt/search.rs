//! A hunt from its first game to its shrunken catch.

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::climb::climb;
use super::quarry::Quarry;
use super::space::{Ground, Matrix, Space};
use crate::study::shrink::shrink;
use crate::study::sweep::in_order;
use crate::{Criteria, Game, Options, Result};

/// So many games, or climbs, are shared out among the threads at a time.
const GAMES_AT_A_TIME: usize = 256;
const CLIMBS_AT_A_TIME: usize = 16;
/// Two measures that differ by less than this share count as equal, so that rounding does not pass over a smaller game.
const NOISE: f64 = 1e-12;

/// What to seek, and where.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Hunt {
    /// What is sought.
    pub quarry: Quarry,
    /// The games.
    pub space: Space,
    /// The objective and the stability that the quarry is about.
    pub criteria: Criteria,
    /// For a ratio or a function: end at the first game above this, and seek no larger.
    pub above: Option<f64>,
    /// How often local search starts anew, if a size is too large to go through; by default 2,000.
    pub climbs: usize,
    /// Keep what local search finds as it is.
    pub no_shrink: bool,
}

/// The result of a hunt. It serialises to the object of `hunt --json`, less the game.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Catch {
    /// The game that was sought; or, without a level to get above, the one with the largest measure.
    pub game: Option<Game>,
    /// The largest ratio or value that was seen, which may be infinite. A question has none.
    pub measure: Option<f64>,
    /// How many games were measured.
    pub games: usize,
    /// Every game of the space with at most so many agents was measured.
    pub exhausted_up_to: usize,
    /// Whether the result is proved: no game in the space does better, and none with fewer agents as well.
    pub exhaustive: bool,
    /// Whether the stop signal ended the hunt.
    pub stopped: bool,
}

struct Pursuit<'a> {
    hunt: &'a Hunt,
    ground: Ground<'a>,
    best: Option<(Matrix, f64)>,
    games: usize,
}

fn exceeds(measure: f64, level: f64) -> bool {
    measure > level + if level.is_finite() { NOISE * level.abs() } else { 0.0 }
}

impl Hunt {
    /// A hunt in the default [`Space`].
    pub fn new(quarry: Quarry) -> Self {
        let (space, criteria) = Default::default();
        Self { quarry, space, criteria, above: None, climbs: 2000, no_shrink: false }
    }

    /// Hunts until the game is found, the space or the climbs run out, or the stop signal is set.
    pub fn run(&self, options: &Options) -> Result<Catch> {
        self.quarry.check(self.criteria)?;
        let mut pursuit = Pursuit { hunt: self, ground: Ground::new(&self.space)?, best: None, games: 0 };
        let exhausted_up_to = pursuit.go_through_sizes(options)?;
        let exhaustive = pursuit.is_over() || exhausted_up_to == *self.space.agents.end();
        if !exhaustive {
            pursuit.climb_from(exhausted_up_to + 1, options)?;
        }
        let stopped = options.stop.is_set() && !exhaustive && !pursuit.is_over();
        let mut best = pursuit.best.take();
        let is_caught =
            best.as_ref().is_some_and(|&(_, measure)| self.level().is_none() || self.is_over(Some(measure)));
        if is_caught && !exhaustive && !self.no_shrink {
            best = best.map(|found| pursuit.shrink(found, options));
        }
        let measure = best.as_ref().map(|&(_, measure)| measure).filter(|_| !self.quarry.is_question());
        let game = best.filter(|_| is_caught).map(|(matrix, _)| pursuit.ground.game(&matrix)).transpose()?;
        Ok(Catch { game, measure, games: pursuit.games, exhausted_up_to, exhaustive, stopped })
    }

    /// The measure to get above, if there is one.
    fn level(&self) -> Option<f64> {
        if self.quarry.is_question() { Some(-1.0) } else { self.above }
    }

    fn is_over(&self, measure: Option<f64>) -> bool {
        measure.is_some_and(|measure| measure == f64::INFINITY || self.level().is_some_and(|it| exceeds(measure, it)))
    }
}

impl Pursuit<'_> {
    fn measure(&self, matrix: &Matrix, options: &Options) -> Result<Option<f64>> {
        self.hunt.quarry.measure(self.ground.game(matrix)?, self.hunt.criteria, options)
    }

    fn is_over(&self) -> bool {
        self.hunt.is_over(self.best.as_ref().map(|&(_, measure)| measure))
    }

    fn note(&mut self, found: Option<(Matrix, f64)>, games: usize) {
        self.games += games;
        if let Some(found) = found.filter(|new| self.best.as_ref().is_none_or(|old| exceeds(new.1, old.1))) {
            self.best = Some(found);
        }
    }

    /// Returns the last size that is done in full.
    fn go_through_sizes(&mut self, options: &Options) -> Result<usize> {
        let (sizes, mut level) = (&self.hunt.space.agents, vec![Matrix::new(1, |_, _| 0)]);
        for size in 1.. {
            for batch in level.chunks(GAMES_AT_A_TIME).filter(|_| sizes.contains(&size)) {
                let measures = in_order(batch, options, |matrix, options| self.measure(matrix, options));
                for (matrix, measure) in batch.iter().zip(measures) {
                    let measure = measure?;
                    // After a stop, a game without a measure may be one that was cut short.
                    if measure.is_none() && options.stop.is_set() {
                        break;
                    }
                    self.note(measure.map(|measure| (matrix.clone(), measure)), 1);
                    if self.is_over() {
                        return Ok(size - 1);
                    }
                }
                if options.stop.is_set() {
                    return Ok(size - 1);
                }
            }
            match (size < *sizes.end()).then(|| self.ground.next_level(&level)).flatten() {
                Some(next) => level = next,
                None => return Ok(size),
            }
        }
        unreachable!("the sizes end")
    }

    /// Climbs at each size from `least` on in turn.
    fn climb_from(&mut self, least: usize, options: &Options) -> Result<()> {
        let sizes = self.hunt.space.agents.clone().filter(|&size| size >= least).cycle();
        let seeds = (0..self.hunt.climbs as u64).map(|number| options.seed.wrapping_mul(1 << 32).wrapping_add(number));
        for batch in &sizes.zip(seeds).take_while(|_| !options.stop.is_set()).chunks(CLIMBS_AT_A_TIME) {
            let ends = in_order(&batch.collect_vec(), options, |&start, options| {
                let is_over = |measure| options.stop.is_set() || self.hunt.is_over(measure);
                climb(&self.ground, start, |matrix| self.measure(matrix, options), is_over)
            });
            for end in ends {
                let (found, games) = end?;
                self.note(found, games);
                if self.is_over() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn shrink(&self, found: (Matrix, f64), options: &Options) -> (Matrix, f64) {
        let first = found.1;
        let holds = |&measure: &f64| {
            self.hunt.is_over(Some(measure)) || self.hunt.level().is_none() && !exceeds(first, measure)
        };
        shrink(
            found,
            options,
            |(matrix, _)| self.ground.smaller(matrix),
            |matrix, options| {
                self.measure(&matrix, options).ok().flatten().filter(holds).map(|measure| (matrix, measure))
            },
        )
    }
}

impl Serialize for Catch {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        json!({
            "found": self.game.is_some(),
            "agents": self.game.as_ref().map(Game::agent_count),
            "measure": self.measure,
            "infinite": self.measure == Some(f64::INFINITY),
            "games": self.games,
            "exhaustive": self.exhaustive,
            "exhausted_up_to": self.exhausted_up_to,
            "stopped": self.stopped,
        })
        .serialize(serializer)
    }
}
