//! The formats of graph programs: their rarer forms and their faults.

use serde_json::json;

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
fn gml_has_entities_groups_and_a_direction_for_each_edge() {
    let nodes =
        r#"node [ id 1 label "Ren&eacute;e & &#x41;l" ] node [ id 2 label "&yuml;&amp;lt;" ] node [ id 3 isGroup 1 ]"#;
    let file = format!("graph [ directed 1 {nodes} edge [ source 1 target 2 directed 0 weight NP.FLOAT64(2.0) ] ]");
    reads("g", file, "Renée & Al,ÿ&lt;: Renée & Al=ÿ&lt; 2");
    reads("g", r#"graph [ node [ id 1 label "R&D &OElig;&lstrok; &nothing;" ] ]"#, "R&D Œł &nothing;: ");
}

#[test]
fn yed_keeps_names_values_and_groups_in_its_drawing() {
    let node = |id| {
        format!(
            "<node id='n{id}'><data key='d'><y:NodeLabel>{id}<y:LabelModel> </y:LabelModel></y:NodeLabel></data></node>"
        )
    };
    let file = |target: &str, head: &str| {
        let drawing = format!("<y:Arrows source='none' target='{head}'/><y:EdgeLabel>-2<y:LabelModel/></y:EdgeLabel>");
        format!(
            "<g:graphml xmlns:g='g'><g:graph edgedefault='directed'>{}<node id='box' yfiles.foldertype='folder'><graph>{}\
             </graph></node>\n<edge source='na' target='{target}'><data key='e'>{drawing}</data></edge></g:graph></g:graphml>",
            node("a"),
            node("b")
        )
    };
    reads("g.xml", file("nb", "standard"), "a,b: a>b 1").notes("`label`, pass --weight");
    reads("g.xml --weight label", file("nb", "none"), "a,b: a>b -2").notes("arrowheads");
    refuses("g.xml", file("box", "standard"), ":2", "ends at the group `box`");
}

#[test]
fn gexf_has_weights_attributes_and_directions() {
    let gexf = |edges: &str| {
        format!(
            "<?xml version='1.0'?><gexf><graph><attributes class='edge'><attribute id='0' title='hours'><default>7</default>\
             </attribute></attributes><nodes><node id='1' label='a'/><node id='2' label='b'/><node id='box'><nodes>\
             <node id='c'/></nodes></node></nodes>\n<edges>{edges}</edges></graph></gexf>"
        )
    };
    let file = gexf(
        "<edge source='1' target='2' weight='2.0'/><edge source='2' target='c' type='directed'><attvalues>\
         <attvalue for='0' value='-4'/></attvalues></edge>",
    );
    reads("g", &file, "a,b,c: a>b 2, b>a 2, b>c 1");
    reads("g --weight hours", &file, "a,b,c: a>b 7, b>a 7, b>c -4");
    refuses("g", gexf("<edge source='1' target='2' weight='nan'/>"), ":2", "--missing");
    reads("g", gexf("<edge source='1' target='2' type='friend'/>"), "a,b,c: a=b 1");
    refuses("g", "<gexf/>", ":1", "no <graph>");
}

#[test]
fn node_link_json_comes_in_several_dialects() {
    for file in [
        r#"{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}], "edges": [{"weight": 0.1, "source": "a", "target": "b"}]}"#,
        r#"{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1, "value": 0.1}]}"#,
        r#"{"nodes": [{"id": 1, "label": "a"}, {"id": 0, "label": "b"}], "edges": [{"from": 1, "to": 0, "value": "0.1"}]}"#,
        r#"{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],
            "edges": [{"data": {"source": "a", "target": "b", "weight": 0.1}}]}}"#,
        r#"{"directed": false, "nodes": [{"id": "a"}, {"id": "b"}],
            "adjacency": [[{"id": "b", "weight": 0.1}], [{"id": "a", "weight": 0.1}]]}"#,
    ] {
        reads("g.json --repeats sum", file, "a,b: a=b 1/10");
    }
    let tuples =
        r#"{"directed": true, "nodes": [{"id": [0, 1]}, {"id": 5}], "links": [{"source": 5, "target": [0,1]}]}"#;
    reads("g", tuples, "[0,1],5: 5>[0,1] 1");
    refuses("g", "{\"nodes\": [\"a\"],\n\"links\": [{\"source\": \"a\", \"target\": \"b\"}]}", ":2", "id `b`");
    refuses("g", r#"{"nodes": ["a"], "ties": []}"#, "", "`edges`, `links` or `adjacency`");
    reads("g", r#"{"agents": ["nodes"]}"#, "nodes: ");
}

#[test]
fn the_ends_of_links_are_ids_or_positions_as_their_writer_means_them() {
    let file = |head: &str, ids: [&str; 3], [source, target]: [usize; 2]| {
        let nodes = ids.map(|id| format!(r#"{{"id": {id}}}"#)).join(",");
        format!("{{{head} \"nodes\": [{nodes}],\n\"links\": [{{\"source\": {source}, \"target\": {target}}}]}}")
    };
    let (networkx, early) = (r#""multigraph": false, "graph": {},"#, r#""multigraph": false, "graph": [],"#);
    let (numbers, strings) = (["2", "0", "1"], [r#""2""#, r#""0""#, r#""1""#]);
    reads("g", file(networkx, numbers, [0, 1]), "2,0,1: 0=1 1");
    reads("g", file("", numbers, [0, 1]), "2,0,1: 0=1 1");
    reads("g", file(early, numbers, [0, 1]), "2,0,1: 2=0 1").notes("read as positions");
    reads("g", file(networkx, strings, [0, 1]), "2,0,1: 2=0 1");
    reads("g", file(networkx, ["1", "2", "3"], [0, 2]), "1,2,3: 1=3 1");
    refuses("g", file("", strings, [0, 1]), ":2", "an id or a position");
    reads("g", file("", [r#""1""#, r#""2""#, r#""3""#], [1, 3]), "1,2,3: 1=3 1");
    refuses("g", file("", ["1", "2", "3"], [0, 2]), ":2", "no node has the id `0`");
}

#[test]
fn cytoscape_has_groups_and_graphology_mixed_directions() {
    let nested = r#"{"elements": {"nodes": [{"data": {"id": "a", "parent": "box"}}, {"data": {"id": "box"}},
        {"data": {"id": "b"}}], "edges": [{"data": {"source": "a", "target": "b"}}]}}"#;
    reads("g", nested, "a,b: a=b 1").notes("1 group");
    let by_networkx = r#"{"multigraph": false, "elements": {"nodes": [{"data": {"id": "x", "value": 1, "name": "1"}},
        {"data": {"id": "y", "value": 2, "name": "2"}}, {"data": {"id": "z", "value": 0, "name": "0"}}],
        "edges": [{"data": {"source": 1, "target": 2}}]}}"#;
    reads("g", by_networkx, "1,2,0: 1=2 1");
    let mixed = r#"{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}, {"key": "c"}],
        "edges": [{"source": "a", "target": "b"}, {"source": "b", "target": "c", "undirected": true}]}"#;
    reads("g", mixed, "a,b,c: a>b 1, b>c 1, c>b 1");
}

#[test]
fn each_edge_of_a_multigraph_counts_once() {
    let file = |weights: [&[i32]; 2]| {
        let [to_y, to_x] = [("y", weights[0]), ("x", weights[1])]
            .map(|(id, weights)| weights.iter().map(|weight| json!({"id": id, "weight": weight})).collect::<Vec<_>>());
        json!({"directed": false, "nodes": ["x", "y"], "adjacency": [to_y, to_x]}).to_string()
    };
    let parallel = file([&[4, 4, 7], &[7, 4, 4]]);
    reads("g --repeats sum", &parallel, "x,y: x=y 15");
    reads("g --repeats mean", &parallel, "x,y: x=y 5");
    reads("g --repeats last", &parallel, "x,y: x=y 7");
    reads("g --repeats latest", &parallel, "x,y: x=y 7").notes("no times are read");
    refuses("g", &parallel, ":1", "--repeats");
    reads("g", file([&[4, 4], &[4, 4]]), "x,y: x=y 4").notes("1 repeat merged (see --repeats)");
    refuses("g", file([&[4], &[5]]), ":1", "--directed");
}

#[test]
fn gexf_weights_that_change_over_time_are_repeats() {
    let gexf = |edges: &str| {
        let nodes = "<nodes><node id='x'/><node id='y'/></nodes>";
        format!("<gexf><graph>{nodes}\n<edges>{edges}</edges></graph></gexf>")
            .replace("<e ", "<edge source='x' target='y' ")
    };
    for [late, early] in [
        ["start='10'", "start='9' end='10'"],
        ["timestamp='-1.5'", "timestamp='-2'"],
        ["start='2020-10-01'", "end='2020-10-01'"],
        ["intervals='&lt;[1, 2]; [7, 8]&gt;'", "intervals='&lt;[3, 9]&gt;'"],
    ] {
        let values = format!("<attvalue for='weight' value='6' {late}/>\n<attvalue for='weight' value='2' {early}/>");
        let changing = gexf(&format!("<e weight='1.0'><attvalues>{values}</attvalues></edge>"));
        let parallel = gexf(&format!("<e weight='6'><spells><spell {late}/></spells></edge>\n<e weight='2' {early}/>"));
        for file in [changing, parallel] {
            refuses("g", &file, ":3", "--repeats");
            reads("g --repeats last", &file, "x,y: x=y 2").notes("changes over time");
            reads("g --repeats latest", &file, "x,y: x=y 6");
            reads("g --repeats sum", &file, "x,y: x=y 8");
        }
    }
    let twice = gexf("<e weight='2'><attvalues><attvalue for='weight' value='2'/></attvalues></edge>");
    reads("g --repeats sum", &twice, "x,y: x=y 2");
    refuses("g", twice.replace("value='2'", "value='3'"), ":2", "`weight` twice");
}

#[test]
fn a_gexf_node_that_is_named_as_a_parent_is_a_group() {
    let nodes = "<node id='x' pid='p'/><node id='p' pid='none'/><node id='q'/>\
                 <node id='y'><parents><parent for='q'/></parents></node>";
    let gexf =
        |target| format!("<gexf><graph><nodes>{nodes}</nodes>\n<edge source='x' target='{target}'/></graph></gexf>");
    reads("g", gexf("y"), "x,y: x=y 1").notes("2 groups of nodes left out");
    refuses("g", gexf("p"), ":2", "ends at the group `p`");
}

#[test]
fn a_graphml_label_goes_before_a_name_in_any_order() {
    let (label, name) = ("<data key='l'>label</data>", "<data key='n'>name</data>");
    let drawn = "<data key='d'><y:NodeLabel>drawn</y:NodeLabel></data>";
    for (data, expected) in [
        ([name, label], "label: "),
        ([drawn, label], "label: "),
        ([name, drawn], "drawn: "),
        ([name, "<data key='l'> </data>"], "name: "),
        ([name, "<port name='p'><data key='l'>port</data></port>"], "name: "),
    ] {
        for data in [data.concat(), [data[1], data[0]].concat()] {
            let keys = "<key id='n' attr.name='name'/><key id='l' attr.name='Label'/>";
            reads("g", format!("<graphml>{keys}<graph><node id='0'>{data}</node></graph></graphml>"), expected);
        }
    }
}

#[test]
fn pajek_may_start_with_a_title() {
    let network = "*Vertices 3\n*Edges\n3 1 4\n";
    reads("g", format!("Who talks to whom, 1998\n\nsecond wave\n{network}"), "1,2,3: 1=3 4").notes("above line 4");
    reads("g", format!("*** Wave 2 ***\n*Network talks\n{network}"), "1,2,3: 1=3 4");
    refuses("g", format!("*Arcs\n1 2\n{network}"), ":1", "starts with `*Vertices N`");
}

#[test]
fn pajek_has_lists_drawing_hints_and_relations() {
    reads("g.net", "% note\n*vertices 3\n*Arcs\n1 2 -2 c Red\n2 3 c Blue\n*Edges\n", "1,2,3: 1>2 -2, 2>3 1");
    reads("g.net", "*Vertices 3\n2 b\n*Edgeslist\n1 2 3\n*Partition p\n*Vertices 3\n1\n", "1,b,3: 1=b 1, 1=3 1");
    reads("g.net", "*Vertices 3 1\n*Matrix\n0 4\n", "1,2,3: 1=3 4");
    reads("g.net", "*Vertices 2\n1 \"&#34;a&#34;\"\n*Arcslist\n-1 -2\n*Arcs\n2 1 A2 9\n", "\"a\",2: \"a\"=2 1");
    reads("g.net", "*Vertices 2\n1 \"a \"b\" c\" 0 0 ic \"Red\"\n2 \"d \"e\"\"\n", "a \"b\" c,d \"e\": ");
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
    reads("g", "dl n=3 format=nodelist1 data:\n3 1 2\n", "1,2,3: 3>1 1, 3>2 1");
    refuses("g", "dl nr=2 nc=3 data:\n", ":1", "not square");
}

#[test]
fn matrix_market_follows_its_banner() {
    reads("g", "%%MatrixMarket matrix coordinate pattern symmetric\n% note\n3 3 1\n2 1\n", "1,2,3: 1=2 1");
    reads("g", "%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 .5\n", "1,2: 1>2 -1/2, 2>1 1/2");
    reads("g", "%%MatrixMarket matrix coordinate unsigned-integer hermitian\n2 2 1\n2 1 4\n", "1,2: 1=2 4");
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
    refuses("g.csv", "<!DOCTYPE html>\n<html>", "", "web page");
    refuses("g.dot", "graph g {\na -- b\n}", "", "DOT");
    refuses("g", "// made today\n/* twice */ strict digraph\n{ a -> b }", "", "DOT");
    refuses("g", "digraph {\ngraph [rankdir=LR]\na -> b\n}", "", "DOT");
    refuses("g", "&BP_\n", "", "digraph6");
    refuses("g.tgf", "1 a\n2 b\n#\n1 2\n", "", "Trivial Graph Format");
    refuses("g.json", r#"[{"from": "a", "to": "b"}]"#, "", "JSON list");
    refuses("g.npy", b"\x93NUMPY\x01\0", "", "NumPy");
    refuses("g.xls", b"\xd0\xcf\x11\xe0", "", "no readable xls workbook");
    refuses("g.gz", &gzip(b"a b\nb c\n")[..15], "", "cut short");
    refuses("g.png", b"\x89PNG\r\n\x1a\n\0\0", ":3", "not a text file");
    refuses("g.csv", " \n", "", "empty");
}
