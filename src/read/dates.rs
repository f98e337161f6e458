//! The dates of a workbook, which it stores as numbers of days.

/// Stands before a date's serial number, so that a `1/2` that became a date is not read as a value.
pub(super) const DATE_MARK: &str = "the date ";

/// The cell as it is, or if it is a workbook's date, that date as in `2025-03-04 18:00`.
pub(super) fn shown_as_typed(cell: &str) -> String {
    let serial = cell.strip_prefix(DATE_MARK).and_then(|serial| serial.parse::<f64>().ok());
    let Some(serial) = serial.filter(|serial| (0.0..3e6).contains(serial)) else {
        return cell.strip_prefix(DATE_MARK).unwrap_or(cell).into();
    };
    let date = calamine::ExcelDateTime::new(serial, calamine::ExcelDateTimeType::DateTime, false);
    match date.to_ymd_hms_milli() {
        (_, _, _, hour, minute, ..) if serial < 1.0 => format!("{hour:02}:{minute:02}"),
        (year, month, day, 0, 0, ..) => format!("{year}-{month:02}-{day:02}"),
        (year, month, day, hour, minute, ..) => format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}"),
    }
}
