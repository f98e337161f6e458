//! Damages valid files at random. A reader may refuse one, but must not panic, and what it reads must be a game that
//! survives being written and read again.
//!
//! `HEDONASH_FUZZ=FIRST..LAST cargo test --lib read::tests::fuzz` runs other seeds.

use std::io::Cursor;
use std::panic::catch_unwind;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use super::writers::random_file;
use crate::read::{
    DecimalMark, Format, Graph6Stream, ReadOptions, Repeats, Separator, UnknownNames, partition, read_game_bytes,
    write_game,
};
use crate::testing::rng;
use crate::{Class, GameBuilder, Value};

/// Forms that the writers do not produce.
const SAMPLES: &[&str] = &[
    "Timestamp,First name,Last name,Email,1st choice,2nd choice,Must not be with\n1/2/24 9:00,A,Lee,a@x,Bo,\"Fox, Cy\",\n1/3/24 9:00,Bo,Day,b@x,a@x,-Cy,\n1/3/24 9:10,Cy,Fox,,,,Bo D.\n1/3/24 9:20,Cy,Fox,,Bo,,\n",
    "Name,Rank [a],Rank [b],Rank [c],Avoid [a],Avoid [b]\na,,1st,2nd,,\nb,good,,1,,\nc,1,2,,3,\n",
    ",Wanted,,Not wanted\nName,1st,2nd,A\na,b,c,\nb,,,c\nc,,,\n",
    "Nr,Name,Seats,Choice 1,Choice 2,Friend,Weight\n1,Ann Lee,2,X,Y,2,3\n2,Bo Day,1,Y,,Ann (4b),1\n3,Cy,1,,,,\n",
    "# NUMBER ALTERNATIVES: 3\n# NUMBER CATEGORIES: 2\n# ALTERNATIVE NAME 1: A\n2: {1,2},3\n1: {},{2}\n",
    "Keep apart\nName 1,Name 2\na,b\nb,c\n",
    "a: b, c\nb: c\nc:\n",
    "4 3 2\n1 3 4\n2 1 4\n3 2 1\n",
    "a b {'weight': np.float64(2.5), 'on': (1, 'x')}\nb c {}\n",
    "a 2\nb {'weight': 2}\nc {}\nb 0\n",
    "#x\n# GMT now\na b c\nb c\nc\n",
    ",Unnamed: 0,u,v,w\n0,0,1,2,3\n1,1,2,3,4\n",
    "from to\n1 a b\n2 b c\n",
    r#"{"directed": true, "nodes": [{"id": "a"}, {"name": "b"}], "links": [{"source": 0, "target": "b", "value": 2}]}"#,
    r#"{"nodes": [{"data": {"id": 1}}, 2], "adjacency": [[{"id": 2}], []]}"#,
    "<gexf><graph><nodes><node id='a' label='&#65;'/><node id='b'/></nodes><edges><edge source='a' target='b' weight='2'/></edges></graph></gexf>",
    "<gexf><graph><node id='a' pid='c'/><node id='b'/><node id='c'/><edge source='a' target='b' end='1'><attvalue for='weight' value='2' start='1'/><attvalue for='weight' value='2' start='0'/></edge></graph></gexf>",
    r#"{"multigraph": true, "graph": [], "nodes": [{"id": "1"}, {"id": 0}], "links": [{"source": 0, "target": 1}]}"#,
    r#"{"agents": ["a", "b", 3], "class": "afg", "friends": [["a", "b"]], "apart": [["a", 3]], "min_size": 1, "groups": 2, "capacities": [2, 1], "quotas": [{"agents": ["a", 3], "min": 0, "max": 1}]}"#,
    r#"{"partition": [["a", "b"], ["c"]]}"#,
    "agent,group\na,1\nb,1\nc,2\n",
    ":Fa@x^\n",
    "dl n=3 nm=2 format=edgelist1\nlabels embedded\ndata:\na b 2\nb c\n!\nc a 1\n",
    "dl n=3 format=nodelist1 data:\n1 2 3\n2 1\n",
    "DL N=2 DIAGONAL ABSENT\nLABELS EMBEDDED\nDATA:\na b\na 1\nb 2\n",
    "dl n=3 format=lowerhalf\nrow labels:\na\nb\nc\ncolumn labels:\na,b,c\ndata:\n0\n1 0\n2 3 0\n",
    "*Vertices 3 1\n*Arcs :1 \"like\"\n1 2\n2: 2 3\n*Edgeslist :2 \"hate\"\n1 2 3\n*Matrix :1\n1 2\n*Partition p\n",
    "%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n",
    "3 2 111 2\n1 1 1 2 5\n1 1 1 1 5 3 6\n1 1 1 2 6\n",
    "% bip posweighted\n% 2 1 2\n1 1 2 100\n1 2 1 200\n",
    "sep=;\nSource;Target;Type;Weight;Date\na;b;Directed;1.234,5;2020-01-02\na;b;Directed;2;2020-01-01\n",
    "<graphml><key id='w' attr.name='weight'><default>2</default></key><graph><node id='a'><graph><node id='b'/></graph></node><edge source='a' target='b' directed='true'/></graph></graphml>",
];

const WORDS: &str = "0|1|-1|2|9999|1000001|4294967296|18446744073709551615|99999999999999999999|1e999|1e-2147483648|1/0|,|;|\t|\n|\r| \
                     |\"|[|]|{|}|<|>|&|#|%|*|:|~|!|\\|é|\u{2212}|\u{a0}|\u{1b}[2J|\u{feff}|İ|null|from|to|friends|name|graph|data:|labels";

fn mutate(bytes: &mut Vec<u8>, rng: &mut Pcg64) {
    let at = rng.random_range(0..=bytes.len());
    let span = at..bytes.len().min(at + rng.random_range(0..12));
    let word = WORDS.split('|').collect::<Vec<_>>().choose(rng).unwrap().bytes();
    let line_end = bytes[at..].iter().position(|&byte| byte == b'\n').map_or(bytes.len(), |length| at + length + 1);
    let line = bytes[..at].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)..line_end;
    let token = at..at + bytes[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let (replaced, with): (_, Vec<u8>) = match rng.random_range(0..10) {
        0 => (at..bytes.len(), vec![]),
        1 => (span, vec![]),
        2 => (at..at, bytes[span].into()),
        3 => (line, vec![]),
        4 => (line_end..line_end, bytes[line].into()),
        5 => (at..bytes.len().min(at + 1), vec![rng.random()]),
        6 => (at..at, word.collect()),
        _ => (token, word.collect()),
    };
    bytes.splice(replaced, with);
}

fn random_options(rng: &mut Pcg64) -> ReadOptions {
    fn sometimes<T: Clone>(rng: &mut Pcg64, choices: &[T]) -> Option<T> {
        choices.choose(rng).cloned().filter(|_| rng.random_bool(0.1))
    }
    let mut options = ReadOptions {
        format: sometimes(rng, &Format::NAMES).map(|(format, ..)| format),
        class: sometimes(rng, &[Class::Aeg, Class::Afg]),
        directed: sometimes(rng, &[true, false]),
        ..ReadOptions::default()
    };
    let columns = ["1", "2", "3", "none"].map(String::from);
    options.repeats = sometimes(rng, &[Repeats::First, Repeats::Latest, Repeats::Mean]);
    options.unknown_names = sometimes(rng, &[UnknownNames::Add, UnknownNames::Ignore, UnknownNames::Nearest]);
    options.header = sometimes(rng, &[true, false]);
    options.separator = sometimes(rng, &[Separator::Space, Separator::Comma]);
    options.decimal = sometimes(rng, &[DecimalMark::Comma, DecimalMark::Point]);
    options.skip_lines = sometimes(rng, &[1, 2]).unwrap_or(0);
    options.exact_names = rng.random_bool(0.1);
    options.ranks = sometimes(rng, &[true, false]);
    options.default_value = sometimes(rng, &[Value::ONE]);
    options.wish_value = sometimes(rng, &[vec![Value::from(3), Value::ONE]]).unwrap_or_default();
    options.scale.extend(sometimes(rng, &[("good".into(), Value::ONE)]));
    let (ranges, lists) =
        (["2-", "1-2", "3", "4"].map(String::from), [&mut options.foe_columns, &mut options.apart_columns]);
    for list in lists.into_iter().chain([&mut options.ignore_columns, &mut options.same]).chain([
        &mut options.room_columns,
        &mut options.seats,
        &mut options.balance,
        &mut options.together_by,
        &mut options.carry,
    ]) {
        list.extend(sometimes(rng, &ranges).filter(|_| rng.random_bool(0.3)));
    }
    options.friend_columns.extend(sometimes(rng, &columns));
    for choice in [&mut options.weight, &mut options.matrix, &mut options.negative_matrix, &mut options.name_column] {
        *choice = sometimes(rng, &columns);
    }
    options
}

/// Whether the file was read.
fn examine(name: &str, bytes: &[u8], options: &ReadOptions) -> bool {
    let is_harmless = |message: &str| !message.contains(char::is_control) && message.len() < 20_000;
    let game = GameBuilder::new(["a", "b", "c"]).build().unwrap();
    assert!(partition::parse(bytes.into(), &game).err().is_none_or(|fault| is_harmless(&fault.message.with_flags())));
    Graph6Stream::new(name, Cursor::new(bytes.to_vec())).take(2).for_each(drop);
    let loaded = match read_game_bytes(name, bytes, options) {
        Ok(loaded) => loaded,
        Err(error) => {
            assert!(error.to_string().starts_with(name) && is_harmless(&error.to_string()), "{error:?}");
            return false;
        }
    };
    assert!(is_harmless(&loaded.description) && loaded.warnings.iter().all(|warning| is_harmless(warning)));
    let (mut first, mut second) = (Vec::new(), Vec::new());
    write_game(&loaded.game, &mut first).unwrap();
    match read_game_bytes("again", &*first, &ReadOptions::default()) {
        Ok(again) => write_game(&again.game, &mut second).unwrap(),
        // A sum of values can have more digits than a file may.
        Err(error) if error.to_string().contains("digits in a number") => return true,
        Err(error) => panic!("{error}"),
    }
    assert_eq!(first, second);
    true
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    let (mut read, mut failures) = (0, Vec::new());
    let seeds = super::seeds("HEDONASH_FUZZ", 20_000);
    for seed in seeds.clone() {
        let rng = &mut rng(seed);
        let file = random_file(rng);
        let sample = SAMPLES.choose(rng).filter(|_| rng.random_bool(0.3));
        let (name, mut bytes) = sample.map_or((file.name, file.bytes), |sample| ("sample", sample.as_bytes().into()));
        (0..rng.random_range(1..=3)).for_each(|_| mutate(&mut bytes, rng));
        let options = random_options(rng);
        match catch_unwind(|| examine(name, &bytes, &options)) {
            Ok(was_read) => read += u64::from(was_read),
            Err(_) => failures.push(format!("seed {seed}: {}", bytes.escape_ascii())),
        }
        if failures.len() == 10 {
            break;
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(20 * read > seeds.end - seeds.start, "only {read} files got past the first checks");
}
