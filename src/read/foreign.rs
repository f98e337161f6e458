//! Kinds of file that are known and not read. Each is refused by name, with the way to one that is read.

use super::fault::{Fault, Parsed};

const AS_GRAPH: &str = "export it as GraphML, GML or an edge list";
const AS_TABLE: &str = "save the table as CSV or xlsx";
const UNPACK: &str = "unpack it first";

pub(super) fn refusal(what: &str, advice: &str) -> Fault {
    Fault::new(format!("this is {what}, which is not read; {advice}"))
}

/// Refuses a binary file by its first bytes.
pub(super) fn check_bytes(bytes: &[u8]) -> Parsed<()> {
    let known: [(&[u8], &str, &str); 19] = [
        (b"BZh91AY", "packed with bzip2", UNPACK),
        (b"\xfd7zXZ", "packed with xz", UNPACK),
        (b"\x28\xb5\x2f\xfd", "packed with zstd", UNPACK),
        (b"7z\xbc\xaf\x27\x1c", "a 7z archive", UNPACK),
        (b"Rar!\x1a\x07", "a RAR archive", UNPACK),
        (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
        (b"%PDF-", "a PDF", AS_TABLE),
        (b"{\\rtf", "an RTF document", AS_TABLE),
        (b"PAR1\x15", "a Parquet file", AS_TABLE),
        (b"ARROW1\0", "an Arrow or Feather file", AS_TABLE),
        (b"SQLite format 3\0", "an SQLite database", AS_TABLE),
        (b"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"),
        (b"\x89HDF", "an HDF5 file", AS_TABLE),
        (b"MATLAB 5.0", "a MATLAB file", AS_TABLE),
        (b"$FL2@", "an SPSS file", AS_TABLE),
        (b"RDX3\nX", "an R data file", "write the table with write.csv"),
        (b"X\n\0\0\0", "an R data file", "write the table with write.csv"),
        (b"\x80\x04\x95", "a Python pickle", AS_GRAPH),
        (b"\x80\x05\x95", "a Python pickle", AS_GRAPH),
    ];
    match known.iter().find(|(mark, ..)| bytes.starts_with(mark)) {
        Some((_, what, advice)) => Err(refusal(what, advice)),
        None if bytes.get(257..263).is_some_and(|mark| mark == b"ustar\0") => Err(refusal("a tar archive", UNPACK)),
        None => Ok(()),
    }
}

/// Refuses a text by its `head` in lower case, the `first` line in it that is no comment, or its file's extension.
pub(super) fn check_text(head: &str, first: &str, extension: &str) -> Parsed<()> {
    let is_markup = ["<?xml", "<!", "<html", "<table", "<stata_dta"].iter().any(|start| first.starts_with(start));
    let is_digraph6 = first.strip_prefix('&').is_some_and(|code| code.bytes().all(|byte| (63..=126).contains(&byte)));
    let is_json_list = head.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['{', '"', '[']));
    let known = [
        (is_markup && head.contains("schemas-microsoft-com:office:spreadsheet"), "an Excel 2003 XML sheet", AS_TABLE),
        (is_markup && head.contains("<office:document"), "a flat OpenDocument file", AS_TABLE),
        (
            is_markup,
            "a web page, or XML other than GraphML and GEXF",
            "fetch the data file itself, or export it as CSV or GraphML",
        ),
        (is_dot(head) || ["dot", "gv"].contains(&extension), "a Graphviz DOT file", AS_GRAPH),
        (
            is_digraph6 || first.starts_with(">>digraph6<<") || extension == "d6",
            "digraph6",
            "write an edge list with nauty's listg -e",
        ),
        (is_json_list, "a JSON list", "write a game file, node-link JSON or CSV"),
        (first == "leda.graph", "a LEDA graph", AS_GRAPH),
        (first.starts_with("nodedef>"), "a GDF graph", AS_GRAPH),
        (first.starts_with("*node data") || first.starts_with("*tie data"), "a NetDraw VNA file", AS_GRAPH),
        (first.starts_with("(tlp "), "a Tulip graph", AS_GRAPH),
        (extension == "lgl", "an LGL graph", AS_GRAPH),
        (extension == "tgf", "a graph in the Trivial Graph Format", AS_GRAPH),
        (extension == "sif", "a Cytoscape SIF file", AS_GRAPH),
    ];
    known.into_iter().find(|&(fits, ..)| fits).map_or(Ok(()), |(_, what, advice)| Err(refusal(what, advice)))
}

/// Whether the text, after any comments, opens like `strict digraph name {`.
fn is_dot(mut head: &str) -> bool {
    loop {
        head = head.trim_start();
        let end = if head.starts_with("/*") {
            "*/"
        } else if head.starts_with("//") || head.starts_with('#') {
            "\n"
        } else {
            break;
        };
        head = head.split_once(end).map_or("", |(_, rest)| rest);
    }
    let Some((opening, body)) = head.split_once('{') else { return false };
    let name = opening.trim_start_matches("strict").trim_start().trim_start_matches("di").strip_prefix("graph");
    // NetworkX ends a tie of an agent named `graph` with a dictionary.
    name.is_some_and(|name| {
        name.is_empty() || name.starts_with(char::is_whitespace) && !name.trim().contains(['\n', '['])
    }) && !body.starts_with('\'')
}
