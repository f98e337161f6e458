//! Edge lists, matrices and wish lists. Each ambiguity is refused with an option, and that option settles it.

use crate::{reads, refuses};

#[test]
fn direction_is_stated_or_inferred_or_given() {
    reads("e", "a b\nb c\n", "a,b,c: a=b 1, b=c 1").notes("no pair stands both ways");
    reads("e --directed", "a b\nb c\n", "a,b,c: a>b 1, b>c 1");
    reads("e", "a b\nb c\nb a\n", "a,b,c: a>b 1, b>a 1, b>c 1");
    reads("e --undirected", "a b\nb c\nb a\n", "a,b,c: a=b 1, b=c 1");
    reads("e", "% asym signed\n% 2 4 4\n1\t2 +2\n2 3 -1\n", "1,2,3,4: 1>2 2, 2>3 -1");
    reads("e", "# Directed graph: demo\n# FromNodeId\tToNodeId\n10\t9\n", "9,10: 10>9 1");
    reads("e", "Source,Target,Type,Id,Weight\na,b,Directed,0,2\n", "a,b: a>b 2");
    reads("e", "% bip unweighted\n1 1\n", "left 1,right 1: left 1=right 1 1");
    refuses("e", "% sym signed\n% 3 4 4\n1 2 1\n", ":2", "cut short");
}

#[test]
fn a_class_takes_the_positive_ties() {
    reads("e --class aeg", "a b 2\na b 3\nb c -1\nc d 0\n", "a,b,c,d: a=b aeg");
}

#[test]
fn repeats_that_differ_need_a_rule() {
    let file = "a,b,2,30\na,b,7,50\na,b,-3,10\na,b,4,20\nb,a,1,0\nb,a,1,0\n";
    refuses("e.csv", file, ":2", "`7` here and `2` on line 1; choose with --repeats");
    for (rule, there, back) in [
        ("first", "2", 1),
        ("last", "4", 1),
        ("latest", "7", 1),
        ("sum", "10", 2),
        ("mean", "5/2", 1),
        ("min", "-3", 1),
        ("max", "7", 1),
    ] {
        reads(&format!("e.csv --repeats {rule}"), file, &format!("a,b: a>b {there}, b>a {back}"));
    }
    refuses("e.csv --repeats latest", "a,b,2\n", "", "fourth column");
}

#[test]
fn columns_are_found_by_title() {
    reads("e.csv", "Note,Rating,To,From\nhi,2,b,a\n,3,a,b\n", "a,b: a>b 2, b>a 3");
    reads("e", "i j w\n3 28 2\n3 7 1\n", "3,7,28: 3=7 1, 3=28 2");
    reads("e", "a b {}\nb c {'weight': 2}\n", "a,b,c: a=b 1, b=c 2");
    let two = "from,to,hours,calls\na,b,2,3\n";
    refuses("e.csv", two, ":1", "`hours`, `calls`; choose with --weight");
    reads("e.csv --weight calls", two, "a,b: a=b 3");
    reads("e.csv --weight none", two, "a,b: a=b 1");
    refuses("e.csv", "from,to,kind\na,b,enemy\n", ":2", "--weight");
    // Unknown titles could say that the pairs are enemies.
    refuses("e.csv", "wer,wen\na,b\nb,c\n", ":1", "--column 2=ROLE");
    refuses("e.csv", "wer,wen\na,b\nb,c\n", ":1", "--header no");
    reads("e.csv --header no", "wer,wen\na,b\nb,c\n", "wer,wen,a,b,c: wer=wen 1, a=b 1, b=c 1");
    reads("e.csv", "wer,wen\na,b\nc,d\n", "wer,wen,a,b,c,d: wer=wen 1, a=b 1, c=d 1").notes("--header yes");
    reads("e.csv --header yes", "wer,wen\na,b\na,c\n", "a,b,c: a=b 1, a=c 1");
    refuses("e.csv", "Project,Capacity\n1,24\n2,8\n3,8\n", ":1", "one row for each `Project`");
}

#[test]
fn a_broken_row_is_never_dropped() {
    refuses("e.csv", "a,b,n/a\nb,c,2\nc,a,3\n", ":1", "--missing");
    reads("e.csv --missing N/A", "a,b,n/a\nb,c,2\n", "a,b,c: b=c 2");
    refuses("e.csv", "a,b,1\nb,c,\n", ":2", "no value");
    refuses("e.csv", "a,b,1\nb,c,0,5\nc,d,1\n", ":2", "4 cells");
    refuses("e.csv", "a,b,1\nb,c,1\nTotal,,2\n", ":3", "if it is a total");
    refuses("e.csv", "from,to,value\n,b,1\n,c,2\n", ":2", "column 1 is empty in every row");
    refuses("e.csv", "from,to,value\na,,1\nb,c,2\n", ":2", "this row has none in column 2");
    refuses("e.csv", "a,b,1\n\"b,c,1\nc,d,1\n", ":2", "not closed");
    refuses("e.csv", "from,to\n", ":1", "no rows below");
    reads("e.csv", "a,b\n#c,a\n", "a,b: a=b 1").notes("line 2 was skipped as a comment");
    // Found by fuzzing: a byte-order mark alone made an agent without a name.
    refuses("e.csv", "a,b\nb,\u{feff}\n", ":2", "two names");
}

#[test]
fn names_in_an_edge_list_are_tidied_and_slips_are_pointed_out() {
    let cases = "ZOË ,Bo\nZoe\u{308},Cy\nZoë,Di\n";
    reads("e.csv", [cases, "Zoë,Bo\n"].concat(), "Zoë,Bo,Cy,Di: Zoë=Bo 1, Zoë=Cy 1, Zoë=Di 1").notes("--exact-names");
    reads("e.csv --exact-names", "aB,Ab\n", "aB,Ab: aB=Ab 1");
    reads("e", "1.000e+00 1.200e+01\n12 3.0\n1 3\n", "1,3,12: 1=3 1, 1=12 1, 3=12 1");
    reads("e", "a -2\na b\n", "a,-2,b: a=-2 1, a=b 1").notes("`-2` is read as an agent");
    let slip = "Alice,Bo\nAlice,Cy\nAlcie,Di\n";
    reads("e.csv", slip, "Alice,Bo,Cy,Alcie,Di: Alice=Bo 1, Alice=Cy 1, Alcie=Di 1").notes("if it means `Alice`");
    reads("e.csv --unknown-names nearest", slip, "Alice,Bo,Cy,Di: Alice=Bo 1, Alice=Cy 1, Alice=Di 1");
}

#[test]
fn a_decimal_mark_is_never_guessed() {
    reads("e.csv", "a;b;1,250\nb;c;−1.234,5\n", "a,b,c: a=b 5/4, b=c -2469/2");
    reads("e.txt", "a b 0,5\nb c 1\n", "a,b,c: a=b 1/2, b=c 1");
    reads("e.csv", "a,b,1.250\n", "a,b: a=b 5/4");
    refuses("e.csv", "a;b;1.250\n", ":1", "--decimal");
    refuses("e.csv", "a,b,\"1,250\"\n", ":1", "--decimal");
    reads("e.csv --decimal comma", "a;b;1.250\n", "a,b: a=b 1250");
    reads("e.csv --decimal point", "a;b;1.250\n", "a,b: a=b 5/4");
    refuses("e.csv --decimal comma", "a;b;1.5\n", ":1", "decimal mark");
}

#[test]
fn a_square_of_numbers_may_need_its_format() {
    let square = "0 1 5\n1 0 3\n2 1 0\n";
    refuses("t", square, ":1", "pass --format matrix or --format edges");
    reads("t --format matrix", square, "1,2,3: 1>2 1, 1>3 5, 2>1 1, 2>3 3, 3>1 2, 3>2 1");
    reads("t --format edges", square, "0,1,2: 0>1 5, 1>0 3");
    let counted = "4 3\n1 2\n2 3\n3 4\n";
    refuses("t", counted, ":1", "--skip-lines 1");
    reads("t --skip-lines 1", counted, "1,2,3,4: 1=2 1, 2=3 1, 3=4 1");
    let numbered = ",1,2\n1,,3\n2,4,\n";
    refuses("t", numbered, ":1", "--header yes");
    reads("t --header yes", numbered, "1,2: 1>2 3, 2>1 4");
    refuses("t", "0 1 0 0 1\n1 0 0 0 0\n1 1 0 0 1\n1 1 1 0 0\n", ":1", "no square matrix");
}

#[test]
fn a_matrix_may_be_laid_out_in_many_ways() {
    for file in [
        "a,b,c\na,0,1,2\nb,3,0,0\nc,0,4,0\n",
        "   a b c\na  x 1 2\nb  3 x 0\nc  0 4 x\n",
        "a,b,c\n,1,2\n3,,0\n0,4,\n",
        "a,0,1,2\nb,3,0,0\nc,0,4,0\n",
        "sep=;\nWho;Likes;;\n;A ;B;C;Remarks\nc;;4;;new\n;;;\na;;1,0;2\nb;3;;\n",
        "c,b,a,name\n2,1,0,a\n0,0,3,b\n0,4,0,c\n",
    ] {
        reads("m.csv", file, "a,b,c: a>b 1, a>c 2, b>a 3, c>b 4");
    }
    let triangle = ",a,b,c\na,,1,2\nb,,,0\nc,,,\n";
    reads("m.csv", triangle, "a,b,c: a=b 1, a=c 2").notes("one triangle");
    reads("m.csv --directed", triangle, "a,b,c: a>b 1, a>c 2");
    let absent = "0 1 10\n-1 0 10\n10 10 10\n";
    reads("m.dat --missing 10", absent, "1,2,3: 1>2 1, 2>1 -1");
    crate::convert("m.dat", absent).exits(0).notes("--missing=10");
}

#[test]
fn a_matrix_needs_the_same_names_on_both_sides() {
    let slip = ",Ann,Bob,Cyrli\nAnn,0,1,2\nBob,0,0,0\nCyril,3,0,0\n";
    refuses("m.csv", slip, ":1", "`Cyrli` has no row (did you mean `Cyril`?)");
    reads("m.csv --unknown-names nearest", slip, "Ann,Bob,Cyril: Ann>Bob 1, Ann>Cyril 2, Cyril>Ann 3");
    let absent = ",a,b,c\na,0,1,2\nb,3,0,0\n";
    reads("m.csv --unknown-names add", absent, "a,b,c: a>b 1, a>c 2, b>a 3");
    reads("m.csv --unknown-names ignore", absent, "a,b: a>b 1, b>a 3");
    refuses("m.csv", ",a,b\na,0,1\nb,3,0\nTotal,3,1\n", ":4", "`Total` has no column");
    refuses("m.csv", ",a,b\na,0,1\nb,3,0\na,0,2\n", ":4", "listed twice");
    refuses("m.csv", ",a,b,c\na,0,1,2\nb,3\nc,1,1,0\n", ":3", "ends before the last column");
    refuses("m.csv", ",a,b\na,0,1,5\nb,3,0\n", ":2", "column 4, which has no name");
    refuses("m.csv", ",a,b\na,0,NA\nb,3,0\n", ":2", "in column `b`");
}

#[test]
fn a_wish_list_states_its_values_and_takes_others() {
    let file = "Timestamp,Your name,Diet preference,Who would you like to sit with?,Don't want to sit with\n\
                9:00,\"Lee, Ann\",vegan,bo and Cy,none\n9:05,Bo,,\"Lee, Ann; Cy\",\n9:10,Cy,,-,Bo\n";
    let game = |wish, objection| {
        format!(
            "Lee, Ann,Bo,Cy: Lee, Ann>Bo {wish}, Lee, Ann>Cy {wish}, Bo>Lee, Ann {wish}, Bo>Cy {wish}, Cy>Bo {objection}"
        )
    };
    reads("w.csv", file, &game("1", "-1"))
        .notes("`Diet preference` is not read")
        .notes("1 (--wish-value)")
        .notes("-1 (--objection-value)");
    reads("w.csv --wish-value 2 --objection-value -7/2", file, &game("2", "-7/2"));
    crate::convert("w.csv --objection-value 3", file).fails_with("write -3");
}

#[test]
fn a_wish_list_is_refused_where_it_is_unclear() {
    let slip = "Name,Friends\nAlice,Bob\nBob,Alcie\n";
    refuses("w.csv", slip, ":3", "did you mean `Alice`?); mend the spelling, or pass --unknown-names");
    reads("w.csv --unknown-names nearest", slip, "Alice,Bob: Alice=Bob 1").notes("`Alcie` read as `Alice`");
    reads("w.csv --unknown-names add", slip, "Alice,Bob,Alcie: Alice>Bob 1, Bob>Alcie 1");
    reads("w.csv --unknown-names ignore", slip, "Alice,Bob: Alice>Bob 1");
    let twice = "Name,Friends,Foes\na,b,\nb,,\nc,,\na,c,\n";
    refuses("w.csv", twice, ":5", "on line 2");
    reads("w.csv --repeats last", twice, "a,b,c: a>c 1");
    refuses("w.csv", "Name,Friends,Foes\na,b,b\nb,,\n", ":2", "--repeats");
    refuses("w.csv", "Name,Friends,Foes\na,b,c,d\nb,,\nc,,\nd,,\n", ":2", "in quotes");
    refuses("w.csv", "Name,Friends,Spouse\na,b,c\nb,,\nc,,a\n", ":1", "column 3, `Spouse` (`c`, `a`)");
    reads("w.csv", "```csv\nName,Friends\na,b\nb,\n```\n", "a,b: a>b 1");
    reads("w.csv", "Name,Friends\na,\nTotal: 1,\n", "a,Total: 1: ").notes("if it is a remark");
    let finnish = "Lapsi;Kyllä;Ei\na;b;c\nb;a;\nc;;\n";
    refuses("w.csv", finnish, ":1", "--column 2=ROLE");
    reads("w.csv --friend-columns Kyllä --foe-columns 3", finnish, "a,b,c: a>b 1, a>c -1, b>a 1");
    reads("w.csv --friend-columns 2,3", "a,b,c\nb,a,\nc,,\n", "a,b,c: a>b 1, a>c 1, b>a 1");
}

#[test]
fn an_option_without_effect_is_pointed_out() {
    reads("e --wish-value 5", "a b\n", "a,b: a=b 1").notes("--wish-value has no effect");
}
