//! Pictures and tables: what they hold, and that they never harm a file or a reader.

use quick_xml::events::Event;
use serde_json::json;

use crate::command::Scratch;
use crate::with_instances;

const ODD_NAMES: [&str; 8] =
    ["<script>&amp;", r#"say "hi"\N"#, "=1+1", "@sum", "red\u{1b}[31m\u{9b}", "two\nlines", "Zoë, 李", "]]>--"];

/// A scratch folder with `odd.json`, a game among those names and `extra` more agents.
fn odd_game(extra: usize) -> Scratch {
    let names: Vec<String> =
        ODD_NAMES.map(String::from).into_iter().chain((0..extra).map(|i| format!("p{i}"))).collect();
    let friends: Vec<_> = names.chunks(2).collect();
    let scratch = Scratch::new();
    scratch
        .write("odd.json", json!({"agents": names, "class": "aeg", "symmetric": true, "friends": friends}).to_string());
    scratch
}

/// The content of the `text` elements of a well-formed picture that holds nothing but shapes and text.
fn texts(svg: &str) -> Vec<String> {
    assert!(!svg.contains("NaN") && !svg.contains("inf") && !svg.chars().any(|c| c.is_control() && c != '\n'));
    let (mut reader, mut found) = (quick_xml::Reader::from_str(svg), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) if tag.name().as_ref() == "text" => {
                let raw = reader.read_text(tag.name()).unwrap();
                assert!(!raw.contains('<'));
                found.push(quick_xml::escape::unescape(&raw).unwrap().into_owned());
            }
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(["svg", "g", "title", "rect", "circle", "path"].contains(&tag.name().as_ref()));
            }
            Event::Eof => return found,
            _ => {}
        }
    }
}

#[test]
fn names_stay_text_on_cards_and_in_the_matrix() {
    for (extra, times) in [(0, 1), (112, 2)] {
        let scratch = odd_game(extra);
        scratch.run("solve odd.json -s 2 --picture p.svg").exits(0);
        let texts = texts(&scratch.read("p.svg"));
        for name in ["<script>&amp;", r#"say "hi"\N"#, r"two\nlines", "Zoë, 李", "]]>--"] {
            assert_eq!(texts.iter().filter(|text| *text == name).count(), times, "{name}");
        }
        assert!(texts.contains(&"Group 4".to_owned()));
    }
}

#[test]
fn names_stay_text_on_the_terminal_and_whole_in_json() {
    let scratch = odd_game(0);
    for arguments in
        ["solve odd.json", "solve odd.json --json", "solve odd.json --dot -", "solve odd.json --apart red,x"]
    {
        let run = scratch.run(arguments);
        assert!(!format!("{}{}", run.stdout, run.stderr).chars().any(|c| c.is_control() && c != '\n'), "{run:#?}");
    }
    let result = scratch.run("solve odd.json --json").json();
    assert!(ODD_NAMES.iter().all(|name| result["utilities"][name] == "1"));
}

#[test]
fn dot_has_a_cluster_per_group_and_escapes_labels() {
    let scratch = odd_game(0);
    scratch.run("solve odd.json --picture p.gv").exits(0);
    let dot = scratch.read("p.gv");
    assert_eq!((dot.matches("subgraph cluster_").count(), dot.matches(" -> ").count()), (4, 4));
    assert!(dot.contains(r#"label="say \"hi\"\\N\n(1)""#) && dot.contains("<script>&amp;amp;"), "{dot}");
}

#[test]
fn the_table_guards_formulas_and_check_reads_it_back() {
    let scratch = odd_game(0);
    scratch.run("solve odd.json --csv t.csv").exits(0);
    let table = scratch.read("t.csv");
    assert!(table.starts_with("\u{feff}agent,group,utility\n"));
    assert!(table.contains("\n'=1+1,2,1\n'@sum,2,1\n") && table.contains("\n\"Zoë, 李\",4,1\n"), "{table}");
    assert_eq!(scratch.run("check odd.json t.csv --json").exits(0).json()["product"], "1");
}

#[test]
fn the_table_holds_numbers_that_a_spreadsheet_reads() {
    let game = r#"{"agents": ["a", "b"], "valuations": [["a", "b", "1/8"], ["b", "a", "7/3"]]}"#;
    let run = Scratch::new().run_with_input("solve - --csv -", game).exits(0).notes("optimal");
    assert_eq!(run.stdout, "agent,group,utility\na,1,0.125\nb,1,2.3333333333333335\n");
}

#[test]
fn pictures_cope_with_one_agent_with_zeros_and_with_thousands() {
    let scratch = Scratch::new();
    for agents in [1, 30, 5000] {
        scratch
            .write("g.json", json!({"agents": (0..agents).map(|i| format!("p{i}")).collect::<Vec<_>>()}).to_string());
        scratch.run("solve g.json --picture p.svg").exits(0);
        let svg = scratch.read("p.svg");
        assert!(texts(&svg).iter().any(|text| text.starts_with("Nash welfare 0")) && svg.len() < 200_000);
    }
}

#[test]
fn outputs_are_refused_before_the_work_and_harm_nothing() {
    let scratch = with_instances(&["class.csv"]);
    let before = scratch.read("class.csv");
    for (flags, message) in [
        ("--csv ./class.csv", "input file"),
        ("--picture p.png", ".svg"),
        ("--csv absent/t.csv", "folder does not exist"),
        ("--dot .", "is a folder"),
        ("--csv same --dot ./same", "two outputs"),
        ("--csv - --json", "standard output"),
    ] {
        scratch.run(&format!("solve class.csv {flags}")).fails_with(message);
    }
    assert_eq!((scratch.files(), scratch.read("class.csv")), (vec!["class.csv".to_owned()], before));
}

#[test]
fn without_a_partition_no_file_is_written() {
    let scratch = with_instances(&["example-1.json"]);
    scratch.run("solve example-1.json -k 1 --picture p.svg").exits(1).notes("p.svg was not written");
    assert_eq!(scratch.files(), ["example-1.json"]);
}

/// The picture, the graph and the table that `check` writes for the game and `p.json`.
fn handouts(scratch: &Scratch, game: &str, options: &str) -> [String; 3] {
    scratch.run(&format!("check {game} p.json --picture a.svg --dot a.dot --csv a.csv {options}"));
    ["a.svg", "a.dot", "a.csv"].map(|name| scratch.read(name))
}

/// A class in groups of three, where each wishes for the next, and one names another under the title.
fn class(pupils: usize, title: &str, (from, to): (usize, usize)) -> Scratch {
    let named = |at| if at == from { format!("p{to}") } else { String::new() };
    let rows: String = (0..pupils).map(|at| format!("p{at},p{},{}\n", (at + 1) % pupils, named(at))).collect();
    let (scratch, names) = (Scratch::new(), (0..pupils).map(|at| format!("p{at}")).collect::<Vec<_>>());
    scratch.write("g.csv", format!("Name,Friends,{title}\n{rows}"));
    scratch.write("p.json", json!(names.chunks(3).collect::<Vec<_>>()).to_string());
    scratch
}

#[test]
fn the_files_are_the_same_whoever_objects_to_whom() {
    // Pairs within a group, then pairs between groups; on cards, then in the matrix.
    for (pairs, pupils) in itertools::iproduct!([[(0, 2), (5, 3)], [(0, 4), (5, 1)]], [6, 72]) {
        for (title, options) in
            [("Avoid", ""), ("Avoid", "--shift 2"), ("Avoid", "--default-value 1/2"), ("Keep apart from", "")]
        {
            let classes = pairs.map(|pair| class(pupils, title, pair));
            let [one, other] = classes.each_ref().map(|scratch| handouts(scratch, "g.csv", options));
            assert!(one == other && one[1].contains("p0 → p1"), "{pairs:?} {title} {options}: {one:#?} {other:#?}");
            let [one, other] = classes.each_ref().map(|scratch| {
                scratch.run(&format!("convert g.csv -o g.json {options}")).exits(0);
                handouts(scratch, "g.json", "")
            });
            assert!(one == other, "converted, {pairs:?} {title} {options}: {one:#?} {other:#?}");
        }
    }
}

#[test]
fn a_broken_objection_takes_the_figures_along_unless_they_are_asked_for() {
    let scratch = class(6, "Avoid", (0, 2));
    let [svg, dot, csv] = handouts(&scratch, "g.csv", "");
    assert!(csv.starts_with("agent,group\np0,1\n") && dot.contains(r#"[label="p0"]"#), "{csv}{dot}");
    assert!(!texts(&svg).iter().any(|text| text.contains("welfare") || text.contains("utility")));
    let run = scratch.run("check g.csv a.csv --csv b.csv").exits(0).notes("--show-objections");
    run.prints("p0 objects to p2");
    let [svg, dot, csv] = handouts(&scratch, "g.csv", "--show-objections");
    assert!(svg.contains("p0 → p2: -1") && dot.contains("p0 → p2: -1") && csv.contains("\np0,1,0,,p2\n"));
    let [.., csv] = handouts(&class(6, "Avoid", (0, 4)), "g.csv", "");
    assert!(csv.starts_with("agent,group,utility,no_wish_met\np0,1,1,\n"), "{csv}");
}

#[test]
fn a_game_that_is_no_survey_is_shown_in_full() {
    let scratch = Scratch::new();
    scratch.write("g.edges", "a b 3\nb c -1\na c 2\n").write("p.json", r#"[["a", "b", "c"]]"#);
    let [_, dot, csv] = handouts(&scratch, "g.edges", "");
    assert!(dot.contains("-1") && csv.starts_with("agent,group,utility"), "{dot}{csv}");
}

#[test]
fn low_grades_are_hidden_like_objections() {
    for (low, high) in [(-2, 2), (1, 5)] {
        let [one, other] = [(low, high), (high, low)].map(|(b, c)| {
            let scratch = Scratch::new();
            let rows = format!("a,,{b},{c},4\nb,{c},,{b},4\nc,{low},4,,4\nd,{low},4,4,\n");
            scratch.write("g.csv", format!(",a,b,c,d\n{rows}")).write("p.json", r#"[["a", "b", "c"], ["d"]]"#);
            handouts(&scratch, "g.csv", "")
        });
        assert!(one == other && !one[1].contains("->"), "{one:#?} {other:#?}");
    }
}
