//! A file is read as it was meant, or refused with an option that settles it. It is never read as something else.

use itertools::{Itertools, iproduct};
use rand::RngExt;

use super::writers::{Sample, random_file};
use crate::read::{Format, Graph6Stream, ReadOptions, partition, read_game_bytes, to_graph6, write_game_with};
use crate::testing::{add_team_rules, random_constraints, random_game, rng};
use crate::{Game, GameBuilder, Partition, Value};

fn is_meant(game: &Game, meant: &Sample) -> bool {
    let position = |agent| meant.names.iter().position(|name| name == game.name(agent));
    let Some(positions) = game.agents().map(position).collect::<Option<Vec<_>>>() else { return false };
    let halves = |from: usize, to: usize| Value::from(i64::from(meant.halves[positions[from]][positions[to]]));
    positions.len() == meant.names.len()
        && iproduct!(game.agents(), game.agents())
            .all(|(a, b)| game.value(a, b).times(2) == halves(a.index(), b.index()))
}

/// The options that the message offers for telling a table's layout.
fn offered(message: &str) -> Vec<ReadOptions> {
    let mut offers = Vec::new();
    for (words, format) in [("--format edges", Format::EdgeList), ("--format matrix", Format::Matrix)] {
        offers.extend(message.contains(words).then(|| ReadOptions { format: Some(format), ..ReadOptions::default() }));
    }
    for (words, header) in [("--header yes", true), ("--header no", false)] {
        let options = ReadOptions { header: Some(header), ..ReadOptions::default() };
        offers.extend(message.contains(words).then_some(options));
    }
    offers
}

/// Whether the file comes out right, by itself or with at most `tries` options that messages offer.
fn settles(name: &str, bytes: &[u8], meant: &Sample, options: &ReadOptions, tries: usize) -> bool {
    let message = match read_game_bytes(name, bytes, options) {
        Ok(loaded) if is_meant(&loaded.game, meant) => return true,
        Ok(loaded) => loaded.warnings.concat(),
        Err(error) => error.to_string(),
    };
    tries > 0
        && offered(&message).into_iter().any(|mut offer| {
            offer.format = offer.format.or(options.format);
            offer.header = offer.header.or(options.header);
            settles(name, bytes, meant, &offer, tries - 1)
        })
}

#[test]
fn every_format_saved_in_every_way_is_read_as_it_was_meant() {
    let (files, mut asked, mut wrong) = (12_000, 0, Vec::new());
    for seed in 0..files {
        let file = random_file(&mut rng(seed));
        let options = ReadOptions::default();
        if settles(file.name, &file.bytes, &file.meant, &options, 0) {
            continue;
        }
        asked += 1;
        // Only a tiny table is open to doubt.
        if file.meant.names.len() > 5 || !settles(file.name, &file.bytes, &file.meant, &options, 2) {
            let outcome =
                read_game_bytes(file.name, &*file.bytes, &options).map(|loaded| (loaded.description, loaded.warnings));
            wrong.push(format!(
                "seed {seed}: {:?}\n  {outcome:?}",
                String::from_utf8_lossy(&file.bytes).replace('\0', "")
            ));
        }
    }
    assert!(wrong.is_empty(), "{} files:\n{}", wrong.len(), wrong.iter().take(30).join("\n"));
    assert!(asked < files / 20, "{asked} files needed an option");
}

#[test]
fn a_written_game_is_read_back_with_its_constraints_comment_and_threshold() {
    for seed in 0..1000 {
        let rng = &mut rng(seed);
        let n = rng.random_range(1..=8);
        let mut constraints = random_constraints(rng, n);
        if seed % 2 == 1 {
            add_team_rules(rng, n, &mut constraints);
        }
        let game = random_game(rng, n).with_constraints(constraints).unwrap();
        let (comment, threshold) = ("a \"note\"\n\u{9b}", Value::from(7).pow(2000));
        let mut bytes = Vec::new();
        write_game_with(&game, Some(comment), (Default::default(), Some(&threshold)), &mut bytes).unwrap();
        let loaded = read_game_bytes("game", bytes, &ReadOptions::default()).unwrap();
        assert!(iproduct!(game.agents(), game.agents()).all(|(a, b)| game.value(a, b) == loaded.game.value(a, b)));
        assert!(game.agents().all(|agent| game.name(agent) == loaded.game.name(agent)));
        assert_eq!(game.constraints(), loaded.game.constraints());
        assert_eq!((loaded.comment.as_deref(), loaded.threshold), (Some(comment), Some(threshold)));
    }
}

#[test]
fn graph6_and_sparse6_match_the_examples_of_their_specification() {
    let stream = Graph6Stream::new("stream", ">>graph6<<DQc\r\n\nD?\n:Fa@x^\n".as_bytes());
    let (lines, graphs): (Vec<_>, Vec<_>) = stream.map(|item| (item.line, item.graph)).unzip();
    assert_eq!(lines, [1, 3, 4]);
    let [dense, short, sparse] = graphs.try_into().unwrap();
    let dense = dense.unwrap();
    assert_eq!(dense.edges, [(0, 2), (0, 4), (1, 3), (3, 4)]);
    assert_eq!(to_graph6(5, &dense.edges), "DQc");
    assert!(short.unwrap_err().to_string().starts_with("stream:3: "));
    let sparse = sparse.unwrap();
    assert_eq!((sparse.names.len(), sparse.edges), (7, vec![(0, 1), (0, 2), (1, 2), (5, 6)]));
}

#[test]
fn graph6_round_trips_across_the_longer_header() {
    for n in [0, 1, 2, 62, 63, 64, 200] {
        let rng = &mut rng(n as u64);
        let edges: Vec<_> = iproduct!(0..n, 0..n).filter(|(a, b)| a < b && rng.random_bool(0.3)).collect();
        let line = Graph6Stream::new("stream", std::io::Cursor::new(to_graph6(n, &edges))).next().unwrap();
        let graph = line.graph.unwrap();
        assert_eq!((graph.names.len(), graph.edges), (n, edges));
    }
}

#[test]
fn a_partition_is_read_in_every_form_and_its_faults_name_the_agent() {
    let game = GameBuilder::new(["ann", "=bo", "'=bo", "7"]).build().unwrap();
    let read = |text: &str| partition::parse(text.into(), &game).map_err(|fault| fault.in_file("p").to_string());
    for text in [
        r#"{"status": "optimal", "partition": [["ann", "7"], ["'=bo", "=bo"]]}"#,
        r#"[["=bo", "'=bo"], [], [7, "Ann "]]"#,
        "agent,group,utility\r\nann,1,2\r\n'=bo,2,0\r\n''=bo,2,0\r\n7,1,0.5\r\n",
        "Seating plan\nTable;Guest\nred;ann\nblue;=bo\nBlue;''=bo\nred;7\n",
        "Wer Wo\nann 0\n=bo 1\n''=bo 1\n7 0\n",
    ] {
        assert_eq!(read(text), Ok(Partition::from_labels([0, 1, 1, 0])), "{text}");
    }
    for (text, complaint) in [
        ("[[\"ann\"],\n[\"anne\"]]", "p:2: `anne` is not an agent of the game (did you mean `ann`?)"),
        ("ann,1\n7,1\nann,2\n", "p:3: `ann` stands here and on line 1"),
        ("ann,1\n7,1\n=bo,2\n", "p: no coalition holds `'=bo`"),
        ("ann,1\n7,\n", "p:2: `7` has no group"),
        (r#"{"status": "infeasible", "partition": null}"#, "p: this holds no `partition`"),
        (r#"["ann"]"#, "p:1: expected a coalition"),
    ] {
        assert!(read(text).is_err_and(|message| message.starts_with(complaint)), "{text}: {:?}", read(text));
    }
}
