//! The solver's modules import only from the layers below them, so no circle can form.

use std::fs;
use std::path::Path;

/// From the bottom up. Modules of one layer do not know each other.
const LAYERS: [&[&str]; 10] = [
    &["game", "simd", "output"],
    &["lp", "polynomial", "encode"],
    &["sat"],
    &["search"],
    &["presolve"],
    &["bound"],
    &["special", "heuristic", "pairs", "price", "subsets"],
    &["threshold"],
    &["solve"],
    &["format", "stability", "generate", "gadget", "partitions", "render", "report", "certificate", "cli"],
];

/// The first name of each path that begins with `crate::`, outside comments and tests.
fn imports(path: &Path) -> Vec<String> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return Vec::new();
    } else if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| imports(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
    let code: Vec<&str> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
    let name = |rest: &str| rest.trim().chars().take_while(|c| c.is_alphanumeric() || *c == '_').collect::<String>();
    let names = |rest: &str| match rest.strip_prefix('{') {
        Some(list) => list.split('}').next().unwrap().split(',').map(name).collect(),
        None => vec![name(rest)],
    };
    code.concat().split("crate::").skip(1).flat_map(names).collect()
}

#[test]
fn imports_point_down() {
    let layer_of = |module: &str| LAYERS.iter().position(|layer| layer.contains(&module));
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut checked = 0;
    for module in LAYERS[..LAYERS.len() - 1].concat().into_iter().filter(|module| source.join(module).is_dir()) {
        for import in imports(&source.join(module)).iter().filter(|import| *import != module) {
            assert!(layer_of(import) < layer_of(module), "`{module}` imports `{import}`");
            checked += usize::from(layer_of(import).is_some());
        }
    }
    assert!(checked > 100, "only {checked} imports were seen");
}
