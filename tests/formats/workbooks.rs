//! xlsx workbooks, written by another library.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::{reads, refuses};

/// Sheets given as name and CSV text, each starting at cell B3. What parses as a number is stored as one.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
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
    refuses("w.xlsx", &book[..book.len() / 2], "", "no readable xlsx workbook");
}
