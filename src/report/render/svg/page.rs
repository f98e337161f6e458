//! Makes a canvas a whole SVG file.

use std::io::{self, Write};

use super::canvas::{Canvas, INK, escape};

const MARGIN: f64 = 24.0;

pub(super) fn write_page(out: &mut dyn Write, title: &str, page: &Canvas) -> io::Result<()> {
    let (width, height) = ((page.size.x + 2.0 * MARGIN).ceil(), (page.size.y + 2.0 * MARGIN).ceil());
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}""#)?;
    writeln!(out, r#" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" fill="{INK}">"#)?;
    writeln!(out, "<title>{}</title>", escape(title))?;
    writeln!(out, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
    writeln!(out, "<g transform=\"translate({MARGIN} {MARGIN})\">\n{}</g>\n</svg>", page.body)
}
