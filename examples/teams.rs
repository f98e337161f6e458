//! Forms teams under two objectives, to show what fairness costs. Run it with `cargo run --example teams`.

use std::time::Duration;

use hedonash::{Agent, Constraints, Game, GameBuilder, Objective, Options, Problem, Stop, Value, solve};

fn game() -> hedonash::Result<Game> {
    let mut builder = GameBuilder::new(["Ann", "Bo", "Cy", "Di"]);
    let [ann, bo, cy, di] = [0, 1, 2, 3].map(Agent::new);
    builder.set_mutual(ann, bo, 9).set_mutual(ann, cy, 3).set_mutual(bo, di, 3);
    builder.set(cy, di, "1/2".parse::<Value>()?);

    let mut constraints = Constraints::default();
    constraints.max_size = Some(2);
    builder.constraints(constraints);
    builder.build()
}

fn main() -> hedonash::Result<()> {
    let game = game()?;
    for objective in [Objective::Nash, Objective::Utilitarian] {
        let mut options = Options::default();
        options.stop = Stop::new().within(Duration::from_secs(10));
        let solution = solve(&Problem::new(game.clone(), objective), &options)?;

        println!("{objective}: {}", solution.status);
        let Some(partition) = solution.partition else { continue };
        let utilities = game.utilities(&partition);
        for members in partition.coalitions() {
            let describe = |&agent: &Agent| format!("{} ({})", game.name(agent), utilities[agent.index()]);
            println!("  {}", members.iter().map(describe).collect::<Vec<_>>().join(", "));
        }
    }
    Ok(())
}
