//! Imports point down the layers of `src/`, and no files import each other in a circle.
//!
//! An import is any path in the code, followed through re-exports to the file that defines its item. Declaring a module
//! or re-exporting an item is no import, and test code is left out.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;

use itertools::Itertools;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// From the top down. Folders and files on one line do not know each other.
const LAYERS: &[&[&str]] = &[
    &["lib.rs", "solver/mod.rs"],
    &["cli/"],
    &["report/"],
    &["study/"],
    &["solver/portfolio/"],
    &["solver/threshold/"],
    &["solver/heuristic/", "solver/prover/"],
    &["solver/special/", "solver/market/", "solver/pairs/", "solver/price/", "solver/subsets/"],
    &["solver/bound/", "solver/models/", "solver/walk/"],
    &["solver/presolve/"],
    &["solver/search/"],
    &["solver/polynomial/"],
    &["certificate/"],
    &["sat/"],
    &["read/"],
    &["words/"],
    &["numerics/"],
    &["game/"],
    &["output.rs", "stop.rs"],
    &["error.rs"],
    &["message.rs"],
    &["option.rs"],
];

type Path = Vec<String>;

/// Gives the text of a file under `src/`, if there is one.
type Source<'a> = &'a dyn Fn(&str) -> Option<String>;

/// For each file, the files that it imports from, each with a path that does so.
type Imports = BTreeMap<String, BTreeMap<String, String>>;

#[derive(Default)]
struct Module {
    file: String,
    defined: BTreeSet<String>,
    /// What each `use` binds: a name or `*`, and its path.
    bound: Vec<(String, Path)>,
    /// The paths of its imports and of its code.
    used: BTreeSet<Path>,
}

/// The modules of a crate by their paths. That of the root is empty.
#[derive(Default)]
struct Crate(BTreeMap<Path, Module>);

impl Crate {
    fn load(&mut self, at: &[String], source: Source) {
        let folder = at.join("/");
        let files =
            if at.is_empty() { vec!["lib.rs".into()] } else { vec![format!("{folder}.rs"), folder + "/mod.rs"] };
        let (text, file) = files.iter().find_map(|file| Some((source(file)?, file))).expect("a module has a file");
        self.0.entry(at.to_vec()).or_default().file.clone_from(file);
        self.scan(at, text.parse().unwrap(), true, source);
    }

    fn scan(&mut self, at: &[String], code: TokenStream, is_top: bool, source: Source) {
        let mut tokens = code.into_iter().peekable();
        let (mut is_public, mut previous) = (false, String::new());
        while let Some(token) = tokens.next() {
            let (module, word) = (self.0.get_mut(at).unwrap(), spelling(&token));
            match (&*word, token) {
                ("#", _) if tokens.peek().is_some_and(|attribute| attribute.to_string() == "[cfg (test)]") => {
                    tokens.find(|token| [";", ",", "{}"].contains(&&*spelling(token)));
                }
                ("pub", _) => drop(tokens.next_if(|scope| spelling(scope) == "()")),
                ("use", _) if tokens.peek().is_some_and(|next| spelling(next) != "<") => {
                    let bound = bindings(&[], tokens.by_ref().take_while(|token| spelling(token) != ";").collect());
                    module.used.extend(bound.iter().filter(|_| !is_public).map(|(_, path)| path.clone()));
                    module.bound.extend(bound);
                }
                ("mod", _) => {
                    let child = [at, &[tokens.next().unwrap().to_string()]].concat();
                    if let Some(TokenTree::Group(body)) = tokens.next() {
                        let file = module.file.clone();
                        self.0.entry(child.clone()).or_default().file = file;
                        self.scan(&child, body.stream(), true, source);
                    } else {
                        self.load(&child, source);
                    }
                }
                (_, TokenTree::Group(group)) => self.scan(at, group.stream(), false, source),
                (_, TokenTree::Ident(_)) if DEFINERS.contains(&&*previous) => {
                    module.defined.extend(is_top.then(|| word.clone()));
                }
                (_, TokenTree::Ident(_)) => {
                    let mut path = vec![word.clone()];
                    while tokens.peeking_take_while(|token| spelling(token) == ":").count() == 2 {
                        path.extend(
                            tokens.next_if(|next| matches!(next, TokenTree::Ident(_))).map(|it| it.to_string()),
                        );
                    }
                    // A lone name after a dot is a field or a method.
                    module.used.extend((path.len() > 1 || previous != ".").then_some(path));
                }
                _ => {}
            }
            is_public = word == "pub";
            previous = word;
        }
    }

    /// The module that defines what `path` means in the module `at`, and whether that is an item or the module itself.
    fn resolve(&self, at: &[String], path: &[String], depth: usize) -> Option<(Path, bool)> {
        let Some((name, rest)) = path.split_first() else { return Some((at.to_vec(), false)) };
        let (module, child) = (&self.0[at], [at, &path[..1]].concat());
        let is_child = self.0.contains_key(&child);
        let follow = |target: &[String], rest| self.resolve(at, &[target, rest].concat(), depth.checked_sub(1)?);
        let bound = module.bound.iter().find(|(bound, target)| bound == name && target[..] != path[..1]);
        match &**name {
            "crate" => self.resolve(&[], rest, depth),
            "self" => self.resolve(at, rest, depth),
            "super" => self.resolve(&at[..at.len() - 1], rest, depth),
            "*" => Some((at.to_vec(), true)),
            // A module and a function may have one name, and only the module can be followed by `::`.
            _ if is_child && !rest.is_empty() => self.resolve(&child, rest, depth),
            _ if module.defined.contains(name) => Some((at.to_vec(), true)),
            _ if let Some((_, target)) = bound => follow(target, rest),
            _ if is_child => Some((child, false)),
            _ => {
                let globs = module.bound.iter().filter(|(bound, target)| bound == "*" && target[0] != *name);
                globs.filter_map(|(_, target)| follow(&target[..target.len() - 1], path)).next()
            }
        }
    }

    fn imports(&self) -> Imports {
        /// More re-exports than this in a row are a loop.
        const LONGEST_CHAIN: usize = 8;
        let mut imports = Imports::new();
        for (at, module) in &self.0 {
            let of_file = imports.entry(module.file.clone()).or_default();
            // The longest paths come first, as they are the easiest to find in the file.
            for path in module.used.iter().sorted_by_key(|path| Reverse(path.len())) {
                if let Some((home, true)) = self.resolve(at, path, LONGEST_CHAIN) {
                    of_file.entry(self.0[&home].file.clone()).or_insert_with(|| path.join("::"));
                }
            }
            of_file.remove(&module.file);
        }
        imports
    }
}

const DEFINERS: [&str; 7] = ["fn", "struct", "enum", "trait", "type", "const", "static"];

/// A token's text, or for a group only its kind.
fn spelling(token: &TokenTree) -> String {
    match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => "{}".into(),
        TokenTree::Group(_) => "()".into(),
        _ => token.to_string(),
    }
}

/// The names that the tree of a `use` binds, each with its path.
fn bindings(prefix: &[String], tree: Vec<TokenTree>) -> Vec<(String, Path)> {
    let branches = tree.split(|token| spelling(token) == ",").filter(|branch| !branch.is_empty());
    let of_branch = |branch: &[TokenTree]| {
        let words = branch.iter().map(spelling).filter(|word| word != ":" && word != "{}");
        let mut path = prefix.iter().cloned().chain(words).collect_vec();
        if let Some(TokenTree::Group(list)) = branch.last() {
            return bindings(&path, list.stream().into_iter().collect());
        }
        let alias = path.iter().position(|word| word == "as").and_then(|at| path.split_off(at).pop());
        path.pop_if(|last| last == "self");
        vec![(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path)]
    };
    branches.flat_map(of_branch).collect()
}

/// The shortest circle of imports that starts and ends at this file.
fn circle_through<'a>(start: &'a String, imports: &'a Imports) -> Option<Vec<&'a String>> {
    let (mut queue, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = queue.pop_front() {
        let next = &imports[way[way.len() - 1]];
        if next.contains_key(start) {
            return Some(way);
        }
        queue.extend(next.keys().filter(|&file| seen.insert(file)).map(|file| [&way[..], &[file]].concat()));
    }
    None
}

fn faults(source: Source) -> Vec<String> {
    let mut modules = Crate::default();
    modules.load(&[], source);
    let imports = modules.imports();
    let place_of = |file: &str| {
        let mut places = LAYERS.iter().enumerate().flat_map(|(layer, places)| places.iter().map(move |it| (layer, it)));
        places.find(|(_, place)| file.starts_with(*place))
    };
    let mut faults = Vec::new();
    for (file, homes) in &imports {
        let Some((layer, place)) = place_of(file) else {
            faults.push(format!("{file} has no place in LAYERS"));
            continue;
        };
        for (home, path) in homes {
            if place_of(home).is_some_and(|(its_layer, its_place)| its_place != place && its_layer <= layer) {
                faults.push(format!("{file} imports {path} from {home}, which is not below it"));
            }
        }
    }
    let circles = imports.keys().filter_map(|file| circle_through(file, &imports));
    for circle in circles.unique_by(|circle| BTreeSet::from_iter(circle.clone())) {
        let steps = circle.iter().circular_tuple_windows().map(|(&a, &b)| format!("{a} ({})", imports[a][b]));
        faults.push(format!("circle: {}", steps.format(" -> ")));
    }
    faults
}

#[test]
fn imports_point_down_and_form_no_circle() {
    let faults = faults(&|file| fs::read_to_string(format!("{}/src/{file}", env!("CARGO_MANIFEST_DIR"))).ok());
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// The faults of a small sound crate, once each of these files has its code added.
fn faults_with(additions: &[(&str, &str)]) -> Vec<String> {
    let sound = [
        ("lib.rs", "mod game; mod solver; pub use game::Game; pub use solver::portfolio::solve;"),
        ("game/mod.rs", "mod value; pub use value::*; pub struct Game;"),
        ("game/value.rs", "pub struct Value;"),
        ("solver/mod.rs", "pub mod portfolio; mod pairs; mod price;"),
        ("solver/portfolio/mod.rs", "use crate::Game; pub fn solve(_: Game) { super::price::run() }"),
        ("solver/pairs/mod.rs", ""),
        ("solver/price/mod.rs", "mod run; pub use run::run; pub struct Column;"),
        ("solver/price/run.rs", "use super::Column; pub fn run() {}"),
    ];
    faults(&|file| {
        let parts = sound.iter().chain(additions).filter(|(name, _)| *name == file).map(|(_, code)| *code);
        parts.map(String::from).reduce(|all, code| all + &code)
    })
}

#[test]
fn an_upward_import_is_found_however_it_is_spelt() {
    for code in [
        "use crate::solve;",
        "use crate::{Game, solver::{portfolio::solve as find}};",
        "use super::super::solver::portfolio::*;",
        "use crate::solver::{self as up}; fn f() { up::portfolio::solve() }",
        "fn f() { assert!(crate::solve()) }",
        "mod inner { fn f() { self::super::super::super::solve() } }",
        "#[cfg(test)] mod tests {} use crate::solve;",
    ] {
        let faults = faults_with(&[("game/value.rs", code)]);
        assert!(faults[0].ends_with("from solver/portfolio/mod.rs, which is not below it"), "{code}: {faults:?}");
    }
}

#[test]
fn engines_do_not_know_each_other() {
    let faults = faults_with(&[("solver/pairs/mod.rs", "use super::price::run;")]);
    assert_eq!(
        faults,
        ["solver/pairs/mod.rs imports super::price::run from solver/price/run.rs, which is not below it"]
    );
}

#[test]
fn a_new_file_needs_a_place() {
    assert_eq!(faults_with(&[("lib.rs", "mod new;"), ("new.rs", "")]), ["new.rs has no place in LAYERS"]);
}

#[test]
fn a_parent_and_its_child_can_form_a_circle() {
    let faults = faults_with(&[("solver/price/mod.rs", "fn f() { run() }")]);
    assert_eq!(faults, ["circle: solver/price/mod.rs (run) -> solver/price/run.rs (super::Column)"]);
    let faults = faults_with(&[("game/mod.rs", "fn f(_: Value) {}"), ("game/value.rs", "use crate::Game;")]);
    assert_eq!(faults, ["circle: game/mod.rs (Value) -> game/value.rs (crate::Game)"]);
}

#[test]
fn tests_comments_and_strings_import_nothing() {
    let code = "/// crate::solve\n const A: &str = \"crate::solve\"; #[cfg(test)] mod tests { use crate::solve; }";
    assert_eq!(faults_with(&[("game/value.rs", code)]), [""; 0]);
}
