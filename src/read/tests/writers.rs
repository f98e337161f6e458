//! Random networks, written in every format by code that shares nothing with the readers.

use std::io::Write;

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

const NAMES: [&str; 12] =
    ["Ann", "Bo Day", "Zoë", "O'Neil", "Lee, Kim", "Émile", "Gus", "Hana", "Ivo & Co", "Jules", "Kwame", "Lucía"];

/// Values in halves, so that some have a decimal mark.
pub struct Sample {
    pub names: Vec<String>,
    pub halves: Vec<Vec<i32>>,
    pub symmetric: bool,
}

/// A file and the game that it means.
pub struct Written {
    pub name: &'static str,
    pub bytes: Vec<u8>,
    pub meant: Sample,
}

#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Words,
    Letters,
    From(usize),
}

impl Sample {
    /// Everyone has a tie, and in a game that is not symmetric the first two have one each way.
    fn random(rng: &mut Pcg64, naming: Naming, symmetric: bool, values: &[i32]) -> Self {
        let n = rng.random_range(2..=NAMES.len()).min(rng.random_range(2..=NAMES.len()));
        let name = |at: usize| match naming {
            Naming::Words => NAMES[at].to_owned(),
            Naming::Letters => char::from(b'a' + at as u8).into(),
            Naming::From(first) => (first + at).to_string(),
        };
        let (mut halves, density) = (vec![vec![0; n]; n], rng.random_range(0.0..1.0));
        for (a, b) in iproduct!(0..n, 0..n).filter(|(a, b)| a < b || (a > b && !symmetric)) {
            if a + 1 == b || (a, b) == (1, 0) || rng.random_bool(density) {
                halves[a][b] = *values.choose(rng).unwrap();
                if symmetric {
                    halves[b][a] = halves[a][b];
                }
            }
        }
        Self { names: (0..n).map(name).collect(), halves, symmetric }
    }

    fn order(&self) -> usize {
        self.names.len()
    }

    fn cell(&self, a: usize, b: usize) -> String {
        (f64::from(self.halves[a][b]) / 2.0).to_string()
    }

    fn row(&self, a: usize) -> Vec<String> {
        (0..self.order()).map(|b| self.cell(a, b)).collect()
    }

    /// Each tie once, with its value.
    fn ties(&self) -> Vec<(usize, usize, String)> {
        let pairs = iproduct!(0..self.order(), 0..self.order());
        let listed = pairs.filter(|&(a, b)| self.halves[a][b] != 0 && (a < b || !self.symmetric));
        listed.map(|(a, b)| (a, b, self.cell(a, b))).collect()
    }

    fn numbered_ties(&self, prefix: &str) -> String {
        self.ties().iter().map(|(a, b, value)| format!("{prefix}{} {} {value}\n", a + 1, b + 1)).join("")
    }
}

const SIGNED: [i32; 7] = [2, 4, 6, -2, -4, 1, -5];

/// A file of one of the formats, saved in one of the ways.
pub fn random_file(rng: &mut Pcg64) -> Written {
    let mut file = if rng.random_bool(0.6) { table(rng) } else { graph(rng) };
    if let Some(text) = std::str::from_utf8(&file.bytes).ok().filter(|_| !file.name.ends_with(".b")) {
        let text = text.strip_suffix('\n').filter(|_| rng.random_bool(0.2)).unwrap_or(text);
        let text = text.replace('\n', ["\n", "\n", "\r\n", "\r", "\r\r\n"].choose(rng).unwrap());
        file.bytes = match rng.random_range(0..8) {
            0 => format!("\u{feff}{text}").into(),
            1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            2 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
            3 if !text.contains('−') => text.chars().map(|letter| letter as u8).collect(),
            _ => text.into(),
        };
    }
    if rng.random_bool(0.03) {
        let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packer.write_all(&file.bytes).unwrap();
        file.bytes = packer.finish().unwrap();
    }
    file
}

fn table(rng: &mut Pcg64) -> Written {
    let naming =
        *[Naming::Words, Naming::Words, Naming::Letters, Naming::From(0), Naming::From(1)].choose(rng).unwrap();
    let symmetric = rng.random_bool(0.4);
    let (meant, mut rows, may_be_spaced) = match rng.random_range(0..4) {
        0 => edge_rows(rng, naming, symmetric),
        1 => labelled_rows(rng, naming, symmetric),
        2 => {
            let meant = Sample::random(rng, Naming::From(1), symmetric, &SIGNED);
            let mut rows: Vec<_> = (0..meant.order()).map(|a| meant.row(a)).collect();
            let is_blank = rng.random_bool(0.3);
            rows.iter_mut().enumerate().filter(|_| is_blank).for_each(|(at, row)| row[at].clear());
            (meant, rows, !is_blank)
        }
        _ => wish_rows(rng, naming),
    };
    let mark = *[",", ";", "\t", ", ", "  "][..4 + usize::from(may_be_spaced)].choose(rng).unwrap();
    let (comma, minus) = (mark == ";" && rng.random_bool(0.5), rng.random_bool(0.2));
    for cell in rows.iter_mut().flatten().filter(|cell| cell.parse::<f64>().is_ok()) {
        *cell = cell.replace('.', if comma { "," } else { "." }).replace('-', if minus { "−" } else { "-" });
    }
    let (quote_all, trailing) = (rng.random_bool(0.1), if mark != "  " && rng.random_bool(0.1) { mark } else { "" });
    let quote =
        |cell: &String| if quote_all || cell.contains(&mark[..1]) { format!("\"{cell}\"") } else { cell.clone() };
    let mut lines: Vec<_> = rows.iter().map(|row| row.iter().map(quote).join(mark) + trailing + "\n").collect();
    if rng.random_bool(0.2) {
        lines.insert(rng.random_range(0..=lines.len()), "\n".into());
    }
    let title = ["", "", "", "Survey\n\n", "Friends in class 5b\n\n", "# exported today\n"].choose(rng).unwrap();
    Written { name: "table.csv", bytes: (title.to_string() + &lines.concat()).into(), meant }
}

/// The game, the table, and whether blanks could separate its cells.
type Rows = (Sample, Vec<Vec<String>>, bool);

fn edge_rows(rng: &mut Pcg64, naming: Naming, symmetric: bool) -> Rows {
    let weighted = rng.random_bool(0.6);
    let meant = Sample::random(rng, naming, symmetric, if weighted { &SIGNED } else { &[2] });
    let mut rows: Vec<_> = meant
        .ties()
        .into_iter()
        .map(|(a, b, value)| vec![meant.names[a].clone(), meant.names[b].clone(), value])
        .collect();
    rows.shuffle(rng);
    let headers = [["from", "to", "value"], ["Source", "Target", "Weight"], ["node1", "node2", "w"]];
    if rng.random_bool(0.5) {
        rows.insert(0, headers.choose(rng).unwrap().map(String::from).into());
    }
    rows.iter_mut().for_each(|row| row.truncate(2 + usize::from(weighted)));
    (meant, rows, true)
}

fn labelled_rows(rng: &mut Pcg64, naming: Naming, symmetric: bool) -> Rows {
    let meant = Sample::random(rng, naming, symmetric, &SIGNED);
    let (corner, diagonal) = (*["", "name"].choose(rng).unwrap(), *["0", "0", "", "-"].choose(rng).unwrap());
    let row = |a: usize| {
        let mut row = meant.row(a);
        row[a] = diagonal.into();
        [vec![meant.names[a].clone()], row].concat()
    };
    let mut rows: Vec<_> = (0..meant.order()).map(row).collect();
    if rng.random_bool(0.5) {
        rows.shuffle(rng);
    }
    let titles = meant.names.iter().map(|name| if rng.random_bool(0.2) { name.to_uppercase() } else { name.clone() });
    rows.insert(0, [corner.into()].into_iter().chain(titles).collect());
    (meant, rows, !diagonal.is_empty())
}

fn wish_rows(rng: &mut Pcg64, naming: Naming) -> Rows {
    let meant = Sample::random(rng, naming, false, &[2, 2, -2]);
    let named = |a: usize, value| {
        (0..meant.order()).filter(|&b| meant.halves[a][b] == value).map(|b| meant.names[b].clone()).collect_vec()
    };
    let (slots, is_spread) = (meant.order() - 1, rng.random_bool(0.5));
    let mut rows = vec![vec!["Student".to_owned(), "Not with".into()]];
    rows[0].extend(if is_spread {
        (1..=slots).map(|slot| format!("Friend {slot}")).collect()
    } else {
        vec!["Friends".to_owned()]
    });
    for a in 0..meant.order() {
        let friends = if is_spread {
            named(a, 2).into_iter().pad_using(slots, |_| String::new()).collect()
        } else {
            vec![named(a, 2).join("; ")]
        };
        rows.push([vec![meant.names[a].clone(), named(a, -2).join("; ")], friends].concat());
    }
    if rng.random_bool(0.3) {
        rows.iter_mut().for_each(|row| row.reverse());
    }
    (meant, rows, false)
}

fn graph(rng: &mut Pcg64) -> Written {
    let kind = rng.random_range(0..14);
    let naming = match kind {
        0..6 => Naming::Words,
        13 => Naming::From(0),
        _ => Naming::From(1),
    };
    let symmetric = kind >= 9 || rng.random_bool(0.5);
    let meant = Sample::random(rng, naming, symmetric, if kind >= 12 { &[2] } else { &SIGNED });
    let (n, m, names, ties) = (meant.order(), meant.ties().len(), &meant.names, meant.ties());
    let either = |undirected, directed| if symmetric { undirected } else { directed };
    let full = (0..n).map(|a| meant.row(a).join(" ") + "\n").join("");
    let quoted = names.iter().map(|name| format!("\"{name}\"")).collect_vec();
    let escaped = names.iter().map(|name| name.replace('&', "&amp;")).enumerate();
    let vertices = format!(
        "*Vertices {n}\n{}",
        quoted.iter().zip(1..).map(|(name, id)| format!("{id} {name} 0.5 0.5\n")).join("")
    );
    let (name, text) = match kind {
        0 => {
            let list =
                ties.iter().map(|(a, b, value)| format!("[{}, {}, {value}]", quoted[*a], quoted[*b])).join(",\n");
            (
                "game",
                format!(
                    "{{\"valuations\": [{list}],\n\"symmetric\": {symmetric}, \"agents\": [{}]}}\n",
                    quoted.join(", ")
                ),
            )
        }
        1 => {
            let nodes =
                escaped.map(|(id, name)| format!("node [ id {id} label \"{name}\" graphics [ x 1 ] ]\n")).join("");
            let edges =
                ties.iter().map(|(a, b, value)| format!("edge [ source {a} target {b} weight {value} ]\n")).join("");
            ("gml", format!("graph [\ndirected {}\n{nodes}{edges}]\n", either("0", "1")))
        }
        2 => {
            let nodes =
                escaped.map(|(id, name)| format!("<node id='n{id}'><data key='k0'>{name}</data></node>\n")).join("");
            let edge =
                |(a, b, value): &_| format!("<edge source='n{a}' target='n{b}'><data key='k1'>{value}</data></edge>\n");
            let keys = "<key id='k0' for='node' attr.name='label'/><key id='k1' for='edge' attr.name='weight'/>";
            let (edges, direction) = (ties.iter().map(edge).join(""), either("undirected", "directed"));
            (
                "graphml",
                format!("<graphml>{keys}\n<graph edgedefault='{direction}'>\n{edges}{nodes}</graph></graphml>\n"),
            )
        }
        3 => ("pajek", format!("{vertices}{}\n{}", either("*Edges", "*Arcs"), meant.numbered_ties(""))),
        4 => ("pajek", format!("*Network demo\n{vertices}*Matrix\n{full}")),
        5 => ("dl", format!("DL N={n}\nFORMAT = FULLMATRIX\nLABELS:\n{}\nDATA:\n{full}", quoted.join(","))),
        6 => {
            let banner = format!("%%MatrixMarket matrix coordinate real {}", either("symmetric", "general"));
            ("mtx", format!("{banner}\n{n} {n} {m}\n{}", meant.numbered_ties("")))
        }
        7 => {
            let cells =
                iproduct!(0..n, 0..n).filter(|(b, a)| a >= b || !symmetric).map(|(b, a)| meant.cell(a, b)).join("\n");
            ("mtx", format!("%%MatrixMarket matrix array real {}\n{n} {n}\n{cells}\n", either("symmetric", "general")))
        }
        8 => ("konect", format!("% {} signed\n% {m} {n} {n}\n{}", either("sym", "asym"), meant.numbered_ties(""))),
        9 => ("dimacs", format!("c demo\np edge {n} {m}\n{}", meant.numbered_ties("e "))),
        10 => {
            let list = |a: usize| {
                (0..n).filter(|&b| meant.halves[a][b] != 0).map(|b| format!("{} {}", b + 1, meant.cell(a, b))).join(" ")
            };
            ("demo.graph", format!("{n} {m} 1\n{}\n", (0..n).map(list).join("\n")))
        }
        11 => ("cplib", format!("{n}\n{}", (0..n).map(|a| meant.row(a)[a + 1..].join(" ") + "\n").join(""))),
        12 => {
            let preamble = format!("c demo\np edge {n} {m}\n");
            let byte = |a: usize, at: usize| {
                (0..8)
                    .filter(|bit| 8 * at + bit < a && meant.halves[a][8 * at + bit] != 0)
                    .map(|bit| 128u8 >> bit)
                    .sum::<u8>()
            };
            let rows = (0..n).flat_map(|a| (0..=a / 8).map(move |at| byte(a, at)));
            let bytes = format!("{}\n{preamble}", preamble.len()).bytes().chain(rows).collect();
            return Written { name: "demo.col.b", bytes, meant };
        }
        _ => ("graph6", crate::read::to_graph6(n, &ties.iter().map(|&(a, b, _)| (a, b)).collect_vec()) + "\n"),
    };
    Written { name, bytes: text.into(), meant }
}
