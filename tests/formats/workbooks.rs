//! Workbooks, written by other libraries or spelt out.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

use crate::command::Scratch;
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
    refuses("w.xlsx", workbook(&[("Data", "from,to,value\na,b,DATE")]), ":4", "`the date 45293` is not a number");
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
    refuses("w.xlsx", &book, ":4", "hidden, and read only with --sheet: `Old`");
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

#[test]
fn ods_has_repeats_merges_comments_and_hidden_sheets() {
    let ods = |rows: &[&str]| {
        let rows: String = rows.iter().map(|cells| format!("<table:table-row>{cells}</table:table-row>")).collect();
        let content = format!(
            "<doc><style:style style:name='off'><style:table-properties table:display='false'/></style:style>\
             <table:table table:name='Old' table:style-name='off'>{rows}</table:table><table:table table:name='New'>\
             <table:table-row table:number-rows-repeated='9'/>{rows}</table:table></doc>"
        );
        let content = content.replace("<c", "<table:table-cell").replace("</c>", "</table:table-cell>");
        archive(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", &content)])
    };
    let ann = "<c table:number-rows-spanned='2'><office:annotation><p>new</p></office:annotation><p>A<s/><span>L</span></p></c>";
    let twos = "<c office:value-type='float' office:value='2' table:number-columns-repeated='2'><p>2.00</p></c>";
    let second = "<table:covered-table-cell/><c><p>b</p></c><c office:value-type='percentage' office:value='0.5'/>";
    reads("w.ods", ods(&[&[ann, twos].concat(), second]), "A L,2,b: A L=2 2, A L=b 1/2").notes("sheet `New`");
    let long_span = "<c table:number-rows-spanned='4'><p>a</p></c><c><p>b</p></c>";
    let rows = [long_span, "<c/><c><p>c</p></c>", "<c><p>b</p></c><c><p>c</p></c>"];
    reads("w.ods", ods(&rows), "a,b,c: a=b 1, a=c 1, b=c 1");
    refuses("w.ods", ods(&["<c><p>a</p></c><c><p>b</p></c><c table:formula='of:=1+1'/>"]), ":10", "C10 is not yet");
    refuses("w.ods", ods(&["<c table:number-columns-repeated='999999999'><p>a</p></c>"]), "", "over the limit");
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
}
