//! Workbooks, written by other libraries or spelt out.

use std::io::{Cursor, Write};

use itertools::Itertools;
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use crate::command::Scratch;
use crate::limits::is_refused_under_a_cap;
use crate::{reads, refuses};

/// Sheets given as name and CSV text, each starting at cell B3. What parses as a number is stored as one.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    edited(sheets, |_| {})
}

/// The same, with a change to the last sheet.
fn edited(sheets: &[(&str, &str)], edit: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (line, row) in text.lines().zip(2..) {
            for (cell, column) in line.split(',').zip(1..) {
                match (cell.parse::<f64>(), cell) {
                    (Ok(number), _) => sheet.write(row, column, number),
                    (_, "DATE") => {
                        let date = ExcelDateTime::from_ymd(2024, 1, 2).unwrap();
                        sheet.write_with_format(row, column, &date, &Format::new().set_num_format("d/m"))
                    }

                    _ => sheet.write(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    edit(book.worksheet_from_index(sheets.len() - 1).unwrap());
    book.save_to_buffer().unwrap()
}

const MATRIX: &str = "Class 5b\n\n,a,b\nb,0.30000000000000004,\na,,-2";
const WISHES: &str = "Name,Friends,Foes\na,b\nb,,a";

#[test]
fn the_only_sheet_with_a_game_is_read() {
    let notes = ("Notes", "Collected in May\nAsk before sharing");
    reads("w.xlsx", workbook(&[notes, ("Data", MATRIX), ("Empty", "")]), "a,b: a>b -2, b>a 3/10").notes("sheet `Data`");
    reads("misnamed.csv", workbook(&[("Ties", "from,to,value\n1,2,0.1")]), "1,2: 1=2 1/10");
}

#[test]
fn one_of_several_games_must_be_chosen() {
    let book = workbook(&[("May", MATRIX), ("June", WISHES)]);
    refuses("w.xlsx", &book, "", "`May`, `June` could each be the game; choose one with --sheet");
    reads("w.xlsx --sheet june", &book, "a,b: a>b 1, b>a -1");
    refuses("w.xlsx --sheet July", &book, "", "`May`, `June`");
}

#[test]
fn a_fault_names_the_sheet_and_row_even_if_a_smaller_sheet_could_be_read() {
    let book = workbook(&[("About", "Teacher,Kim"), ("Data", "Name,Friends\nAnn,Bob\nBob,Anne")]);
    refuses("w.xlsx", book, ":5", "in sheet `Data`: `Anne` has no row");
}

#[test]
fn a_fraction_that_became_a_date_is_no_value() {
    refuses("w.xlsx", workbook(&[("Data", "from,to,value\na,b,DATE")]), ":4", "D4 holds a date");
}

#[test]
fn a_date_is_no_name() {
    refuses("w.xlsx", workbook(&[("Data", "from,to,value\na,DATE,2")]), ":4", "C4 holds a date");
    refuses(
        "w.xlsx",
        workbook(&[("Data", "First name,Last name,Friends\nJo,Day\nJo,DATE,Jo Day")]),
        ":5",
        "C5 holds a date",
    );
    refuses("w.xlsx", workbook(&[("Data", "Name,Friends\n1,DATE\n2,1")]), ":4", "C4 holds a date");
    reads("w.xlsx", workbook(&[("Data", "from,to,value,date\na,b,2,DATE")]), "a,b: a=b 2");
    for stored in ["'date' office:date-value='2024-01-02'", "'time' office:time-value='PT01H02M00S'"] {
        let cell = format!("<c office:value-type={stored}><p>1/2</p></c>");
        refuses("w.ods", ods(&[&format!("<c><p>a</p></c>{cell}")]), ":10", "B10 holds a date");
        refuses("w.ods", ods(&[&format!("<c><p>a</p></c><c><p>b</p></c>{cell}")]), ":10", "C10 holds a date");
    }
}

/// An xlsx workbook with these rows and further parts.
fn xlsx(rows: &str, parts: &[(&str, &str)]) -> Vec<u8> {
    let link = |kind: &str, target: &str| {
        let kind = format!("http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}");
        format!(r#"<Relationships><Relationship Id="s" Type="{kind}" Target="{target}"/></Relationships>"#)
    };
    let own = [
        ("_rels/.rels", &*link("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", r#"<workbook xmlns:r="r"><sheets><sheet name="Data" r:id="s"/></sheets></workbook>"#),
        ("xl/_rels/workbook.xml.rels", &link("worksheet", "worksheets/data.xml")),
        ("xl/worksheets/data.xml", &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")),
    ];
    archive(&[&own, parts].concat())
}

/// The table as xlsx, with an error for each cell that starts with `#`.
fn with_errors(table: &str) -> Vec<u8> {
    let cell = |text: &str| format!(r#"<c t="{}"><v>{text}</v></c>"#, if text.starts_with('#') { "e" } else { "str" });
    xlsx(&table.lines().map(|line| format!("<row>{}</row>", line.split(',').map(cell).join(""))).join(""), &[])
}

#[test]
fn no_error_passes_for_a_name_a_value_or_an_answer() {
    for error in ["#N/A", "#DIV/0!", "#SPILL!", "#CALC!", "#BUSY!", "#TIMEOUT!"] {
        for (arguments, table, cell) in [
            ("w.xlsx", "from,to\na,?", "B2"),
            ("w.xlsx", "from,to,value\na,b,?", "C2"),
            ("w.xlsx", ",a,b\na,0,?\nb,1,0", "C2"),
            ("w.xlsx", "Name,Friends\na,?\nb,a\nc,a", "B2"),
            ("w.xlsx", "First name,Last name,Friends\nJo,?,Jo Day\nJo,Day", "B2"),
            ("w.xlsx --same day", "Name,Friends,Day\na,b,?\nb,a,Mon", "C2"),
            ("w.xlsx --same 3", "Name,Friends,Day\na,b,?\nb,a,Mon", "C2"),
        ] {
            let book = with_errors(&table.replace('?', error));
            refuses(arguments, book, ":2", &format!("{cell} holds the error `{error}`"));
        }
    }
    refuses("w.xlsx", workbook(&[("Data", "from,to\na,#SPILL!")]), ":4", "C4 holds the error");
    refuses("w.csv", "from,to\na,b\nb,#CALC!\n", ":3", "`#CALC!` is a spreadsheet's error");
    reads("w.csv --exact-names", "from,to\nb,#CALC!\n", "b,#CALC!: b=#CALC! 1");
    for cell in [
        "<c table:formula='f' office:value-type='string' office:string-value='' calcext:value-type='error'><p>#NV</p></c>",
        "<c table:formula='f' office:value-type='float' office:value='0'><p>Err:502</p></c>",
        "<c table:formula='f' office:value-type='error'><p>#WERT!</p></c>",
    ] {
        refuses("w.ods", ods(&[&format!("<c><p>a</p></c>{cell}")]), ":10", "B10 holds the error");
        refuses("w.ods", ods(&[&format!("<c><p>a</p></c><c><p>b</p></c>{cell}")]), ":10", "C10 holds the error");
    }
}

#[test]
fn an_error_may_stand_beside_the_game_or_for_no_answer() {
    reads("w.xlsx", with_errors("from,to,value,note\na,b,2,#REF!"), "a,b: a=b 2").notes("D2 holds the error");
    let run = reads("w.xlsx --missing '#N/A'", with_errors("from,to,value\na,b,2\nb,c,#N/A"), "a,b,c: a=b 2");
    assert!(!run.stderr.contains("warning"), "{run:?}");
}

#[test]
fn a_small_xlsx_cannot_take_much_memory() {
    let long = "y".repeat(900_000);
    let strings = format!("<sst><si><t>{long}</t></si></sst>");
    let font = format!(r#"<fonts><font><name val="{long}"/></font></fonts>"#);
    let styles = format!("<styleSheet>{font}<cellXfs>{}</cellXfs></styleSheet>", r#"<xf fontId="0"/>"#.repeat(5000));
    let rows = r#"<row><c t="s"><v>0</v></c></row>"#.repeat(5000);
    for (book, unit) in [
        (xlsx(&rows, &[("xl/sharedStrings.xml", &strings)]), "text in a workbook's cells"),
        (xlsx("", &[("xl/Styles.xml", &styles)]), "styles"),
    ] {
        is_refused_under_a_cap(Scratch::new().write("w.xlsx", book), "w.xlsx", unit);
    }
}

/// An xls workbook of one sheet with these records, and with two shared texts: `a`, and this many wide letters.
fn xls(letters: usize, cells: &[(u16, Vec<u8>)]) -> Vec<u8> {
    let record = |kind: u16, data: &[u8]| [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat();
    let (begin, end) = (record(0x809, &[0, 6, 0, 0]), record(0xa, &[]));
    // The first letter takes one byte. The others follow in records of their own, and take two.
    let mut texts =
        record(0xfc, &[&[0; 8][..], &[1, 0, 0, b'a'], &(letters as u16).to_le_bytes(), &[0, b'b']].concat());
    for piece in b"\x36\x04".repeat(letters - 1).chunks(8000) {
        texts.extend(record(0x3c, &[&[1], piece].concat()));
    }
    let sheet = |start: usize| record(0x85, &[&(start as u32).to_le_bytes()[..], &[0, 0, 1, 0, b'S']].concat());
    let globals = |start| [begin.clone(), sheet(start), texts.clone(), end.clone()].concat();
    let cells = cells.iter().flat_map(|(kind, data)| record(*kind, data)).collect();
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [globals(globals(0).len()), begin.clone(), cells, end.clone()].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.into_inner().into_inner()
}

#[test]
fn xls_has_shared_texts_within_the_limit_and_errors() {
    let cell =
        |kind, row: u16, column, content: &[u8]| (kind, [&row.to_le_bytes(), &[column, 0, 0, 0][..], content].concat());
    let text = |row, column, index| cell(0xfd, row, column, &[index, 0, 0, 0]);
    reads("w.xls", xls(3, &[text(0, 0, 0), text(0, 1, 1)]), "a,bжж: a=bжж 1");
    refuses("w.xls", xls(3, &[text(0, 0, 0), cell(0x205, 0, 1, &[0x2b, 1])]), ":1", "B1 holds the error");
    let book = xls(30_000, &(0..60_000).map(|row| text(row, 0, 1)).collect_vec());
    is_refused_under_a_cap(Scratch::new().write("w.xls", book), "w.xls", "text in a workbook's cells");
}

#[test]
fn a_formula_without_its_result_is_no_empty_cell() {
    // Its one row is `a`, `b` and `=1+1`.
    refuses("w.xlsx", include_bytes!("uncalculated.xlsx"), ":1", "not yet calculated");
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    let book = workbook(&[("Data", WISHES)]);
    refuses("w.xlsx", &book[..book.len() / 2], "", "no readable xlsx or ods workbook");
}

#[test]
fn a_hidden_sheet_is_read_only_by_name() {
    let hide = |sheet: &mut Worksheet| _ = sheet.set_hidden(true);
    reads("w.xlsx", edited(&[("New", WISHES), ("Old", MATRIX)], hide), "a,b: a>b 1, b>a -1").notes("`Old`");
    let book = edited(&[("New", "from,to,value\na,b,x"), ("Old", MATRIX)], hide);
    refuses("w.xlsx", &book, ":4", "hidden and not read: `Old`; see --sheet");
    reads("w.xlsx --sheet old", &book, "a,b: a>b -2, b>a 3/10");
}

#[test]
fn a_merged_cell_fills_its_area_unless_it_is_a_banner() {
    let merged = |table, areas: &[([u32; 2], [u16; 2], &str)]| {
        edited(&[("Data", table)], |sheet| {
            for &([top, bottom], [left, right], text) in areas {
                sheet.merge_range(top, left, bottom, right, text, &Format::new()).unwrap();
            }
        })
    };
    let banner = ([0, 1], [1, 3], "Survey");
    reads("w.xlsx", merged("from,to,value\na,b,2\n,c,3", &[banner, ([3, 4], [1, 1], "a")]), "a,b,c: a=b 2, a=c 3");
    reads("w.xlsx", merged(",a,b\na,0,1\nb,2,0", &[banner]), "a,b: a>b 1, b>a 2");
    let two_rows = [([1, 2], [1, 1], "Rater"), ([1, 1], [2, 3], "Rated")];
    reads("w.xlsx", merged(",a,b\na,0,1\nb,2,0", &two_rows), "a,b: a>b 1, b>a 2");
    let title = ([2, 2], [2, 3], "Friends");
    reads("w.xlsx", merged("Name\n1,2,3\n2,3\n3", &[title]), "1,2,3: 1>2 1, 1>3 1, 2>3 1");
}

#[test]
fn a_placeholder_is_not_taken_for_a_formulas_result() {
    let with_results = |results: [&str; 2]| {
        edited(&[("Data", "from,to,value\na,b\nb,c")], |sheet| {
            for (row, result) in (3..).zip(results) {
                sheet.write_formula(row, 3, Formula::new("=F1").set_result(result)).unwrap();
            }
        })
    };
    refuses("w.xlsx", with_results(["0", "0"]), ":4", "the formula in D4 is not yet calculated");
    reads("w.xlsx", with_results(["2", "0"]), "a,b,c: a=b 2").notes("D5 may never have been calculated");
    let name = edited(&[("Data", "from,to\na")], |sheet| _ = sheet.write_formula(3, 2, "=F1").unwrap());
    refuses("w.xlsx", name, ":4", "C4 is not yet calculated");
}

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        packer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(content.as_bytes()).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

/// An ods workbook with a hidden sheet, and one that has these rows from the tenth on. `<c>` is a cell.
fn ods(rows: &[&str]) -> Vec<u8> {
    let rows: String = rows.iter().map(|cells| format!("<table:table-row>{cells}</table:table-row>")).collect();
    let content = format!(
        "<doc><style:style style:name='off'><style:table-properties table:display='false'/></style:style>\
             <table:table table:name='Old' table:style-name='off'>{rows}</table:table><table:table table:name='New'>\
             <table:table-row table:number-rows-repeated='9'/>{rows}</table:table></doc>"
    );
    let content = content.replace("<c", "<table:table-cell").replace("</c>", "</table:table-cell>");
    archive(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)])
}

#[test]
fn ods_has_repeats_merges_comments_and_hidden_sheets() {
    let ann = "<c table:number-rows-spanned='2'><office:annotation><p>new</p></office:annotation><p>A<s/><span>L</span></p></c>";
    let twos = "<c office:value-type='float' office:value='2' table:number-columns-repeated='2'><p>2.00</p></c>";
    let second = "<table:covered-table-cell/><c><p>b</p></c><c office:value-type='percentage' office:value='0.5'/>";
    reads("w.ods", ods(&[&[ann, twos].concat(), second]), "A L,2,b: A L=2 2, A L=b 1/2").notes("sheet `New`");
    let long_span = "<c table:number-rows-spanned='4'><p>a</p></c><c><p>b</p></c>";
    let rows = [long_span, "<c/><c><p>c</p></c>", "<c><p>b</p></c><c><p>c</p></c>"];
    reads("w.ods", ods(&rows), "a,b,c: a=b 1, a=c 1, b=c 1");
    refuses("w.ods", ods(&["<c><p>a</p></c><c><p>b</p></c><c table:formula='of:=1+1'/>"]), ":10", "C10 is not yet");
    refuses("w.ods", ods(&["<c table:number-columns-repeated='999999999'><p>a</p></c>"]), "", "w.ods: this is over");
}

#[test]
fn xls_has_merged_cells_hidden_sheets_and_formulas() {
    // Written by xlwt. `Ties` has `a` merged over two rows, `Old` is hidden, and `Sums`, also hidden, has `=1+1`.
    let book = include_bytes!("ties.xls");
    reads("w.xls", book, "a,b,Zoë: a=b 1/10, a=Zoë -2");
    reads("w.xls --sheet Old", book, "x,y: x=y 1");
    refuses("w.xls --sheet Sums", book, ":1", "C1 is not yet calculated");
}

#[test]
fn a_damaged_xls_record_is_no_crash() {
    let mut book = include_bytes!("ties.xls").to_vec();
    // The record of merged cells has the type 0xe5, and starts with their number.
    let record = book.windows(6).position(|bytes| bytes == [0xe5, 0, 10, 0, 1, 0]).unwrap();
    book[record + 4] = 9;
    let run = crate::convert("w.xls", book).fails_with("no readable xls workbook");
    assert!(!run.stderr.contains("panic"), "{run:?}");
}

#[test]
fn other_archives_are_refused_by_name() {
    refuses("w.zip", archive(&[("ties.csv", "a,b")]), "", "a zip archive");
    refuses("w.xlsb", archive(&[("xl/workbook.bin", "")]), "", "xlsb");
}

#[test]
fn a_partition_may_be_a_workbook() {
    let scratch = Scratch::new();
    scratch.write("g.csv", "a,b,2\n").write("p.xlsx", workbook(&[("Teams", "agent,group\na,1\nb,1")]));
    assert_eq!(scratch.run("check g.csv p.xlsx --json").exits(0).json()["product"], "4");
    scratch.write("p.xlsx", with_errors("agent,group\na,#N/A\nb,#N/A"));
    scratch.run("check g.csv p.xlsx").fails_with("p.xlsx:2: `a` has no group").notes("B2 holds the error");
    scratch.write("p.xlsx", with_errors("agent,group,note\na,1,#REF!\nb,1"));
    scratch.run("check g.csv p.xlsx").exits(0);
    scratch.write("p.csv", "agent,group\na,#N/A\nb,#N/A");
    scratch.run("check g.csv p.csv").fails_with("p.csv:2: `a` has no group");
}
