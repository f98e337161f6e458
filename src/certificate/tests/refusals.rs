//! For each test of the checker, a certificate that this test must refuse.

use std::io::{BufRead, BufReader, Read};

use crate::certificate::check::goal::Worth;
use crate::certificate::check::number::ONE;
use crate::certificate::check::proof::{List, MOST_COALITIONS, MOST_MEMBERS};
use crate::certificate::check::text::Reader;
use crate::certificate::check::{Fault, check};
use crate::testing::game_from;
use crate::{Game, Value};

const OPENING: &str = "hedonash certificate 1\nsource {}\nagents 3\nobjective nash\nutility additive\n";

/// Three agents who value each other at 1: all together they have the product 8.
fn triangle() -> Game {
    game_from(3, |_, _| Value::ONE)
}

fn verdict(game: &Game, text: &mut dyn BufRead) -> String {
    let mut reader = Reader::new(text);
    match reader.header().and_then(|header| check(game, &header, &mut reader, &|_| Ok(()))) {
        Ok(_) => "holds".into(),
        Err(Fault::Unproved(why)) => format!("unproved: {why}"),
        Err(Fault::Unreadable(why)) => format!("unreadable: {why}"),
        Err(fault) => panic!("{fault:?}"),
    }
}

/// `;` ends a line of `rest`, and `LIST` is a step that leaves just the coalition of all three in the list.
#[track_caller]
fn expect(game: &Game, opening: &str, rest: &str, expected: &str) {
    let list = format!("prices {0} {0} {0}", ONE + 9);
    let text = opening.to_owned() + &rest.replace("LIST", &list).replace(';', "\n");
    let verdict = verdict(game, &mut text.as_bytes());
    assert!(verdict.starts_with(expected), "{rest:.200}: {verdict}");
}

#[test]
fn each_gap_in_an_argument_is_named() {
    let high = format!("prices {0} {0} {0}", 9 * ONE);
    let cases = [
        ("claim optimal 0 0 0;LIST;best", "holds"),
        ("claim optimal 0 0 0;LIST;count power 2 3;prices 0 0 0 power 2 0", "unproved: a row's price has a sign"),
        ("claim optimal 0 0 0;LIST;best;best", "unproved: this step follows"),
        ("claim yes 9 0 0 0", "unproved: the partition does not answer"),
        ("claim yes positive 0 0 1", "unproved: the partition does not answer"),
        ("max-size 2;claim yes 8 0 0 0", "unproved: a coalition of the partition"),
        ("min-size 2;claim yes 0 0 0 1", "unproved: a coalition of the partition"),
        ("together 0 2;claim yes 0 0 0 1", "unproved: a coalition of the partition"),
        ("together 0 1;together 0 1;together 0 2;together 1 2;claim yes 0 0 0 1", "unproved: a coalition of the"),
        ("apart 0 2;claim yes 8 0 0 0", "unproved: a coalition of the partition"),
        ("quota 0 1 2 0 1;claim yes 8 0 0 0", "unproved: a coalition of the partition"),
        ("quota 1 2 2 0 1;claim yes 0 0 0 1", "unproved: a coalition of the partition"),
        ("groups 2;claim yes 8 0 0 0", "unproved: a coalition of the partition"),
        ("capacities 2 2;claim yes 8 0 0 0", "unproved: a coalition of the partition"),
        ("groups 2;claim yes 0 0 1 2", "unproved: the partition has too many"),
        ("capacities 2 1;claim yes 0 0 1 2", "unproved: the partition has too many"),
        ("max-coalitions 1;claim yes 0 0 0 1", "unproved: the partition has too many"),
        ("claim bound 7;LIST", "unproved: the certificate ends"),
        ("claim bound 7;LIST;pair 0 1", "unproved: the certificate ends"),
        ("claim bound 7;prices 0 0 0", "unproved: a coalition is worth more"),
        ("claim bound 7;LIST;prices 0 0 0", "unproved: a coalition is worth more"),
        ("claim bound 7;LIST size 3 -9", "unproved: a row's price has a sign"),
        ("claim bound 7;LIST pairs 3 0 1 2 -9", "unproved: a row's price has a sign"),
        ("claim bound 7;LIST positive 9", "unproved: a row's price has a sign"),
        (&format!("claim bound 7;count power 2 0;{high} power 2 -9"), "unproved: without a list"),
        (&format!("claim bound 7;count pairs 2 0 1 0;{high} pairs 2 0 1 -9"), "unproved: without a list"),
        ("claim bound 7;LIST;keep", "unproved: only a formula"),
        ("claim bound 7;utopia", "unproved: everyone's favourite"),
        ("claim bound 8;utopia", "holds"),
        ("apart 0 1;claim bound 2;utopia", "holds"),
        ("max-size 2;claim infeasible;pair 0 1;pair 1 2;utopia;utopia", "unproved: everyone's favourite"),
        ("claim bound 7;tangents 0 0 0 0", "unproved: the certificate ends"),
        ("claim bound 9;tangents 0 0 0 0", "holds"),
        ("claim bound 7;best", "unproved: this step needs a list"),
        ("claim bound 7;powers", "unproved: this step needs a list"),
        ("claim bound 7;LIST;best", "unproved: everyone's best"),
        ("claim no 8;LIST;best", "unproved: everyone's best"),
        ("claim infeasible;prices 0 0 0;best", "unproved: everyone's best"),
        ("claim bound 7;LIST;powers", "unproved: a utility is not a product"),
        ("claim no positive;LIST;powers", "unproved: `powers` needs"),
    ];
    cases.iter().for_each(|(rest, expected)| expect(&triangle(), OPENING, rest, expected));

    // No partition has 2⁴ in its product, as the price of that row shows. The product 2³ then ties with a bound of 8.
    let powers = format!("LIST;count power 2 3;prices {0} {0} {0} power 2 -{ONE};powers", 2 * ONE + 9);
    expect(&triangle(), OPENING, &format!("claim bound 8;{powers}"), "holds");
    expect(&triangle(), OPENING, &format!("claim no 8;{powers}"), "unproved: the product of the powers");
    let fractional = OPENING.replace("additive", "fractional");
    expect(&triangle(), &fractional, "claim bound 8;utopia", "unproved: this step needs additive");
    let enemies = game_from(3, |_, _| (-1).into());
    expect(&enemies, OPENING, "claim yes -9 0 0 0", "unproved: the partition is not individually rational");
    expect(&game_from(2, |_, _| Value::ONE), OPENING, "claim yes 0 0 0 0", "unproved: the game has another number");
}

/// Each of these would close its last case if a limit or a target were off by one.
#[test]
fn a_slack_of_zero_closes_nothing() {
    const OPEN: &str = "unproved: the certificate ends";
    let (triangle, strangers) = (triangle(), game_from(3, |_, _| Value::ZERO));
    let bound = |last: i64| format!("claim bound 16;prices {ONE} {ONE} {}", 2 * ONE + last);
    expect(&triangle, OPENING, &bound(-3), "holds");
    expect(&triangle, OPENING, &bound(-2), OPEN);
    let support = format!("claim bound 100 2;prices {ONE} {ONE} {ONE};prices {0} {0} {0}", 2 * ONE);
    expect(&triangle, &OPENING.replace(" nash", " nash-support"), &support, OPEN);
    let cases = [
        ("prices -1 -1 -1", "unproved: a coalition is worth more"),
        ("prices 0 0 0;prices 0 0 0;best", "unproved: everyone's best"),
        ("prices 0 0 0 positive -1", OPEN),
        ("prices -1 -1 -1 pairs 2 0 1 3", OPEN),
        ("count size 3 0;prices 1 1 1 size 3 -3;prices -1 -1 -1 size 3 3", OPEN),
    ];
    for (steps, expected) in cases {
        expect(&strangers, OPENING, &format!("min-size 3;claim infeasible;{steps}"), expected);
    }
}

#[test]
fn each_breach_of_the_format_is_named() {
    let (most, far) = (1i64 << 46, 1 << 26);
    let huge_power =
        format!("claim bound 8;LIST;count power 2 {};prices {1} {1} {1} power 2 -1;powers", 1 << 25, ONE + 99);
    let cases = [
        ("", "expected a constraint"),
        ("max-size 0", "a number is out"),
        ("max-size 1 2", "the line goes on"),
        ("apart 1 1", "the agents are not in rising"),
        ("apart 1 3", "a number is out"),
        ("quota 0 1 9223372036854775807 0", "a number is out"),
        (&"quota 0 0 0;".repeat(16_385), "there are more than 16,384 quotas"),
        ("claim maybe", "expected a claim"),
        ("claim infeasible now", "the line goes on"),
        ("claim optimal 0 0", "the line ends"),
        ("claim optimal 0 0 3", "a number is out"),
        ("claim bound 1/0", "expected a whole number, or"),
        ("claim bound 1/-2", "expected a whole number, or"),
        (&format!("claim bound {}", "9".repeat(200_001)), "a value has more"),
        (&format!("claim infeasible;{}", " ".repeat(1 << 20)), "the line is longer"),
        ("claim bound 1_0", "expected a whole number, or"),
        ("max-size +2", "expected a whole number of"),
        ("claim infeasible;count heaps 3 1 0 3 0", "a number is out"),
        ("claim infeasible;tangents 0 0 0 1", "the line ends"),
        ("claim infeasible;tangents 0 0 0 1;best", "expected an inequality"),
        ("claim infeasible;tangents 0 0 0 1;seats 0 -1", "a number is out"),
        ("claim infeasible;tangents 0 0 0 1;sides 1 0 2 0 1 5", "the two sides share"),
        ("claim infeasible;guess", "expected a step"),
        ("claim infeasible;best of all", "the line goes on"),
        ("claim infeasible;prices 0 0 0.5", "expected a whole number of"),
        (&format!("claim infeasible;prices 0 0 {}", most + 1), "a number is out"),
        ("claim infeasible;prices 0 0 0 colour 1", "expected a row"),
        ("claim infeasible;count size 4 0", "a number is out"),
        ("claim infeasible;count power 1 0", "a base must"),
        ("claim infeasible;count power 5/2 0", "a base must"),
        (&format!("claim infeasible;count power {} 0", "9".repeat(2500)), "a base must"),
        (&format!("claim infeasible;prices 0 0 0 size 1 {most} size 2 1"), "the prices of the rows add"),
        (&format!("claim infeasible;prices 0 0 0{}", " size 1 0".repeat(16_385)), "more than 16,384 rows"),
        (&format!("claim infeasible;count size 1 {far};prices 0 0 0 size 1 -{most}"), "the slack"),
        (&format!("claim infeasible{}", ";pair 0 1".repeat(4097)), "the cases are nested"),
        (&huge_power, "the product of the powers has"),
    ];
    cases.iter().for_each(|(rest, expected)| expect(&triangle(), OPENING, rest, &format!("unreadable: {expected}")));
    let openings = [
        ("hedonash certificate 1", "p cnf 1 1", "this is not a certificate"),
        ("certificate 1", "certificate 3", "this version"),
        ("source", "origin", "expected the lines"),
        ("agents 3", "agents 4097", "a number is out"),
        (" nash", " fair", "this objective"),
        ("additive", "best", "this utility"),
    ];
    for (old, new, expected) in openings {
        expect(&triangle(), &OPENING.replacen(old, new, 1), "claim yes 8 0 0 0", &format!("unreadable: {expected}"));
    }
    expect(&triangle(), &OPENING.replace(" nash", " nash-support"), "claim bound 1 4", "unreadable: a number is out");
    let everyone = format!("quota 0 9 4096 {};", (0..4096).map(|agent| format!("{agent} ")).collect::<String>());
    expect(
        &triangle(),
        &OPENING.replace("agents 3", "agents 4096"),
        &everyone.repeat(257),
        "unreadable: there are more",
    );
    for value in ["1e2500", "1e-2500"] {
        let game = game_from(3, |_, _| value.parse().unwrap());
        expect(&game, OPENING, "claim yes 0 0 0 0", "unreadable: an agent's values need");
    }
}

#[test]
fn blank_lines_and_wider_spaces_change_nothing() {
    let opening = format!("\u{feff}\n{}", OPENING.replace(' ', " \t").replace('\n', " \r\n\r\n"));
    expect(&triangle(), &opening, "claim  optimal 0 0 0;;LIST; best;;", "holds");
}

#[test]
fn memory_is_bounded() {
    let line = format!("max-size{}3\n", " ".repeat(1 << 19));
    let lines =
        (0..257).fold(Box::new(OPENING.as_bytes()) as Box<dyn Read>, |all, _| Box::new(all.chain(line.as_bytes())));
    assert!(verdict(&triangle(), &mut BufReader::new(lines)).starts_with("unreadable: the constraints are longer"));
    for (size, most) in [(1, MOST_COALITIONS), (4096, MOST_MEMBERS / 4096)] {
        let (mut list, members) = (List::default(), vec![0; size]);
        assert_eq!((0..=most).take_while(|_| list.push(&members, Worth::default()).is_ok()).count(), most);
    }
}
