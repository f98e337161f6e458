//! Asks SAT for a partition that dominates a given one, or wins a vote against it.

use super::calls::{admitted, false_model, solve, start, style};
use crate::Result;
use crate::game::{Concept, Floor, Game, Objective, Partition, Problem, Value};
use crate::sat::encode::{Encoded, Encoding, Style, TRUE};
use crate::solver::search::Options;

/// A partition that beats this one under Pareto optimality or popularity, if there is one. `None` if stopped.
pub(crate) fn rival(
    game: &Game,
    concept: Concept,
    partition: &Partition,
    options: &Options,
) -> Result<Option<Option<Partition>>> {
    let (problem, now) = (Problem::new(game.clone(), Objective::Utilitarian), game.utilities(partition));
    let stays_rational = concept == Concept::Pareto && !now.iter().any(Value::is_negative);
    let problem = if stays_rational { problem } else { problem.without_ir()? };
    let search = || -> Encoded<Option<Partition>> {
        let (mut builder, style) = (start(options, None)?, Style { orders_twins: false, ..style(options) });
        let mut encoding = Encoding::new(builder.formula(), &problem, Floor::Rational, false, style, None)?;
        encoding.demand_rival(builder.formula(), concept, now.clone())?;
        let places = encoding.places();
        let Some(model) = solve(&mut builder, TRUE, &places)? else { return Ok(None) };
        let rival = admitted(&problem, options, &places, &model)?;
        let wins = concept.is_carried_by(game.utilities(&rival).iter().zip(&now).map(|(there, now)| there.cmp(now)));
        if wins { Ok(Some(rival)) } else { Err(false_model(options).into()) }
    };
    search().map(Some).or_else(|halt| halt.or(None))
}
