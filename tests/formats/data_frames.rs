//! What pandas, R and NetworkX add to a list of ties: row indices, numbered titles, attributes and adjacency lists.

use crate::{convert, reads, refuses};

#[test]
fn a_row_index_is_neither_an_agent_nor_a_value() {
    for file in [
        ",u,v,weight\n0,7,8,2\n1,8,9,-3\n",
        ",u,v,weight\n4,7,8,2\n4,8,9,-3\n",
        ",0,1,2\n0,7,8,2\n1,8,9,-3\n",
        ",Unnamed: 0,node1,node2,hours\n0,5,7,8,2\n1,6,8,9,-3\n",
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",7,8,2\n\"2\",8,9,-3\n",
        "\"from\" \"to\" \"weight\"\n\"1\" 7 8 2\n\"2\" 8 9 -3\n",
        "X;i;j;n\n1;7;8;2\n2;8;9;-3\n",
    ] {
        reads("e.csv", file, "7,8,9: 7=8 2, 8=9 -3").notes("without the row index");
    }
    reads("e.csv", "index,source,target\n0,a,b\n1,b,c\n", "a,b,c: a=b 1, b=c 1");
    reads("e.csv", ",0,1,2\n0,a,b,2\n1,b,c,3\n2,c,a,4\n", "a,b,c: a=b 2, a=c 4, b=c 3");
    reads("e.csv", ",u,v\n0,7,8\n1,8,9\n2,9,7\n", "7,8,9: 7=8 1, 7=9 1, 8=9 1");
    reads("e.csv", "0,a,b,2\n1,b,c,3\n", "a,b,c: a=b 2, b=c 3").notes("read as a row index");
    reads("e.csv --weight 5", ",u,v,p,q\n0,a,b,2,3\n", "a,b: a=b 3");
}

#[test]
fn a_first_column_of_agents_is_no_index() {
    reads("e.csv", ",to,weight\n0,5,2\n1,6,3\n", "0,1,5,6: 0=5 2, 1=6 3");
    reads("e.csv", "id1,id2,w\n0,5,2\n1,6,3\n", "0,1,5,6: 0=5 2, 1=6 3");
    reads("e.csv", "X,Y,Z\n0,5,2\n1,6,3\n", "0,1,5,6: 0=5 2, 1=6 3");
    reads("e.csv", "0,7,8\n1,8,9\n", "0,1,7,8: 0=7 8, 1=8 9").notes("if it is a row index");
}

#[test]
fn numbered_columns_are_a_header_or_a_doubt() {
    reads("e.csv", "0,1,2\na,b,5\n", "a,b: a=b 5").notes("read as a header");
    reads("e.csv", "0,1,2\n7,8,5\n", "0,1,7,8: 0=1 2, 7=8 5").notes("--header yes");
    reads("e.csv", "0,1\n0,2\n1,2\n", "0,1,2: 0=1 1, 0=2 1, 1=2 1").notes("--header yes");
    refuses("e.csv", "0,1,2\n0,1,5\n", ":2", "--header yes");
    reads("e.csv --header yes", "0,1,2\n7,8,5\n", "7,8: 7=8 5");
}

#[test]
fn the_weight_is_found_among_any_attributes() {
    let attributes = [
        r#"{'note': "it's {a}, b: c", 'weight': np.float64(2.5), 'at': (1, {'weight': 9})}"#,
        "{'weight': Fraction(-1, 3)}",
        "{'colour': 'red'}",
    ];
    for mark in [" ", "\t", ",", ";"] {
        let file: String = ["a b", "b c", "c d"]
            .iter()
            .zip(attributes)
            .map(|(names, attributes)| format!("{}{mark}{attributes}\n", names.replace(' ', mark)))
            .collect();
        reads("e", file, "a,b,c,d: a=b 5/2, b=c -1/3, c=d 1").notes("as on line 3, have the value 1");
    }
    reads("e", "The ties of class 5b\na b {}\nb c {}\n", "a,b,c: a=b 1, b=c 1");
    let hours = "a b {'hours': 4, 'calls': 2}\n";
    reads("e", hours, "a,b: a=b 1").notes("`hours`, `calls`, pass --weight");
    reads("e --weight calls", hours, "a,b: a=b 2");
    reads("e", "a b {'type': 'friend'}\nb c {'type': 'foe'}\n", "a,b,c: a=b 1, b=c 1").notes("whatever its `type`");
    refuses("e", "a b {}\nAnn Lee b {}\n", ":2", "another delimiter");
    refuses("e", "a b {'weight': (2}\n", ":1", "no Python dictionary");
}

#[test]
fn adjacency_lists_are_known_by_name_comment_or_form() {
    let lists = "1 2 3\n2 3 4\n3\n4\n5\n";
    let game = "1,2,3,4,5: 1=2 1, 1=3 1, 2=3 1, 2=4 1";
    reads("g.adjlist", lists, game);
    reads("g.txt", format!("#make.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n{lists}"), game);
    convert("g.txt", lists).fails_with("--format adjlist");
    reads("g.txt --format adjlist", lists, game);
    refuses("g.txt", "#make.py\n# GMT now\n# \nAnn Lee Bo\nBo\n", "", "`Lee` has no line");
    let multiline = "a 2\nb {'weight': 3}\nc {}\nb 1\na {'weight': -1}\nc 0\n";
    reads("g.txt", multiline, "a,b,c: a>b 3, a>c 1, b>a -1");
    reads("g.adjlist", "a 1\nb\nb 0\n", "a,b: a=b 1");
    refuses("g.txt", "a 2\nb {}\n", ":1", "cut short");
}
