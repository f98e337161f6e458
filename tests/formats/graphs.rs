//! The formats of graph programs: their rarer forms and their faults.

use crate::{gzip, reads, refuses};

#[test]
fn dimacs_merges_repeats_drops_loops_and_checks_its_header() {
    let both_ways = "c demo\np edge 4 3\nc later\ne 1 2\ne 2 1\ne 3 3\n";
    reads("g.col", both_ways, "1,2,3,4: 1=2 1").notes("dropped 1 loop");
    reads("G.COL.GZ --class afg", gzip(both_ways.as_bytes()), "1,2,3,4: 1=2 afg");
    reads("g --directed", "p edge 2 1\ne 2 1\n", "1,2: 2>1 1");
    reads("g", "p sp 2 1\na 1 2 5\n", "1,2: 1>2 5");
    refuses("g.col", "p edge 3 3\ne 1 2\n", ":1", "cut short");
    refuses("g.col", "p edge 3 1\ne 0 2\n", ":2", "numbers them 1 to 3");
    refuses("g.col", "e 1 2\n", ":1", "starts with `p edge N M`");
    refuses("g.col.b", b"11\np edge 3 1\n\x00\x80", ":2", "cut short");
    refuses("g", "p cnf 1 1\n1 0\n", ":1", "CNF formula");
}

#[test]
fn gml_follows_a_stated_direction_and_infers_another() {
    let gml = |head: &str, edges: &str| {
        format!("graph\n[ {head}\nnode [ id 5 label \"A&M\" ] node [ id 6 label \"&#233;\" ]\n{edges} ]")
    };
    let (one, back) = ("edge [ source 5 target 6 value 2 ]", "edge [ source 6 target 5 value 3 ]");
    reads("g", gml("", one), "A&M,é: A&M=é 2");
    reads("g", gml("directed 1", one), "A&M,é: A&M>é 2");
    reads("g", gml("", &[one, back].concat()), "A&M,é: A&M>é 2, é>A&M 3");
    refuses("g", gml("directed 0", &[one, back].concat()), ":4", "--directed");
    let timed = gml("", "edge [ source 5 target 6 hours 4 ]");
    reads("g", &timed, "A&M,é: A&M=é 1").notes("`hours`, pass --weight");
    reads("g --weight hours", &timed, "A&M,é: A&M=é 4");
    refuses("g --weight days", &timed, "", "`hours`");
    refuses("g", gml("", "edge [ source 5 target 6 weight 4 sign -1 ]"), ":4", "choose one with --weight");
    refuses("g", gml("", "edge [ source 5 target 7 ]"), ":4", "no node has the id `7`");
    refuses("g", gml("", "node [ id 5 ]"), ":4", "two nodes have the id `5`");
    refuses("g", gml("", "edge [ source 5 target 6"), ":4", "cut short");
    reads("g", "graph [ node [ id 1 label \"x\" ] node [ id 2 label \"x\" ] ]", "x (1),x (2): ");
}

#[test]
fn graphml_has_defaults_mixed_directions_and_no_entities() {
    let graphml = |edges: &str| {
        let key = "<key id='w' for='edge' attr.name='weight'><default>2</default></key>";
        format!(
            "<graphml>{key}<graph edgedefault='undirected'>\n<node id='a'/><node id='b'/><node id='c'/>\n{edges}</graph></graphml>"
        )
    };
    let edges =
        "<edge source='a' target='b'/><edge source='b' target='c' directed='true'><data key='w'> -1 </data></edge>";
    reads("g.xml", graphml(edges), "a,b,c: a>b 2, b>a 2, b>c -1");
    refuses("g.xml", graphml("<edge source='a'/>"), ":3", "source and a target");
    refuses("g.xml", graphml("<hyperedge/>"), ":3", "hyperedge");
    refuses("g.xml", graphml("<desc>&bomb;</desc>"), ":3", "malformed XML");
    refuses("g.xml", graphml("").replace("</graphml>", ""), ":3", "cut short");
    let declared =
        b"<?xml version='1.0' encoding='windows-1251'?><graphml><graph><node id='\xc0\xed\xff'/></graph></graphml>";
    reads("g.xml", declared, "Аня: ");
}

#[test]
fn pajek_has_lists_drawing_hints_and_relations() {
    reads("g.net", "% note\n*vertices 3\n*Arcs\n1 2 -2 c Red\n2 3 c Blue\n*Edges\n", "1,2,3: 1>2 -2, 2>3 1");
    reads("g.net", "*Vertices 3\n2 b\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n", "1,b,3: 1=b 1, 1=3 1");
    reads("g.net", "*Vertices 3 1\n*Matrix\n0 4\n", "1,2,3: 1=3 4");
    let relations = "*Vertices 3\n*Arcs :1 \"like\"\n1 2 3\n*Arcs :2 \"hate\"\n2 3 2\n1: 3 1\n";
    refuses("g.net", relations, "", "`like`, `hate`; choose one with --matrix");
    reads("g.net --matrix like --negative-matrix hate", relations, "1,2,3: 1>2 3, 2>3 -2, 3>1 1");
    refuses("g.net", "*Vertices 2\n*Arcs\n1 2 strong\n", ":3", "`strong` is not a number");
    refuses("g.net", "*Vertices 2\n*Matrix\n0 1 1\n", ":2", "cut short");
}

#[test]
fn dl_needs_a_choice_among_matrices() {
    let file = "DL\nN=2 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\nA X\nB\nCOLUMN LABELS:\nB\nA X\n\
                LEVEL LABELS:\nPOS\nNEG\nDATA:\n3 0\n0\n1\n1 0 0 5\n";
    refuses("G.DAT", file, "", "`POS`, `NEG`; choose one with --matrix");
    reads("G.DAT --matrix pos", file, "A X,B: A X>B 3, B>A X 1");
    reads("G.DAT --matrix 1 --negative-matrix NEG", file, "A X,B: A X>B 2, B>A X -4");
    refuses("G.DAT --matrix 3", file, "", "a number from 1 to 2");
    refuses("G.DAT --matrix 1", file.replace(" 5\n", ""), ":13", "cut short");
    reads("g", "dl n=3 format=edgelist1 labels embedded data:\na b 2\nb a\n", "a,b,1: a>b 2, b>a 1");
    reads("g", "dl n = 3 format = lowerhalf diagonal absent\ndata:\n2\n0 3\n", "1,2,3: 1=2 2, 2=3 3");
    reads("g", "dl n=2 labels embedded data:\na b\nb 4 0\na 0 5\n", "a,b: a>b 5, b>a 4");
    refuses("g", "dl nr=2 nc=3 data:\n", ":1", "not square");
}

#[test]
fn matrix_market_follows_its_banner() {
    reads("g", "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n3 3 1\n2 1\n", "1,2,3: 1=2 1");
    reads("g", "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 .5\n", "1,2: 1>2 -1/2, 2>1 1/2");
    refuses("g", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", ":2", "square");
    refuses("g", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2\n", ":3", "fewer numbers");
    refuses("g", "%%MatrixMarket matrix coordinate complex general\n2 2 0\n", ":1", "real, integer or pattern");
}

#[test]
fn metis_counts_an_empty_line_as_a_vertex() {
    reads("g.graph", "% note\n4 2 0\n3 \n\n1 4\n3\n\n", "1,2,3,4: 1=3 1, 3=4 1");
    reads("g.txt", "3 2\n2\n1 3\n2\n", "1,2,3: 1=2 1, 2=3 1");
    reads("g.graph", "2 1 11 2\n9 9 2 5\n9 9 1 5\n", "1,2: 1=2 5");
    refuses("g.graph", "3 1\n2\n3\n\n", ":2", "does not list it");
    refuses("g.graph", "2 1 1\n2 5\n1 6\n", ":3", "`5` on line 2");
    refuses("g.graph", "a b\n", ":1", "pass --format");
}

#[test]
fn cplib_may_wrap_its_rows() {
    reads("g.txt --format cplib", "3 2\n-1\n0", "1,2,3: 1=2 2, 1=3 -1");
    refuses("g.txt", "4\n1 2 3\n4 5\n", ":1", "calls for 6 weights, but the file has 5");
}

#[test]
fn one_of_several_graph6_lines_must_be_chosen() {
    refuses("g.g6", "Bw\nBO\n", "", "run `batch`");
    reads("g.g6 --matrix 2", "Bw\nBO\n", "0,1,2: 0=2 1");
    reads("g", ":Fa@x^\n", "0,1,2,3,4,5,6: 0=1 1, 0=2 1, 1=2 1, 5=6 1");
}

#[test]
fn other_formats_are_refused_by_name() {
    refuses("g", "<?xml version='1.0'?>\n<gexf/>", "", "GEXF");
    refuses("g.csv", "<!DOCTYPE html>\n<html>", "", "web page");
    refuses("g.soi", "# FILE NAME: g.soi\n# DATA TYPE: soi\n1: 1,2\n", "", "PrefLib");
    refuses("g.dot", "graph g {\na -- b\n}", "", "DOT");
    refuses("g.xls", b"\xd0\xcf\x11\xe0", "", "save it as plain xlsx");
    refuses("g.gz", &gzip(b"a b\nb c\n")[..15], "", "cut short");
    refuses("g.png", b"\x89PNG\r\n\x1a\n\0\0", ":3", "not a text file");
    refuses("g.csv", " \n", "", "empty");
}
