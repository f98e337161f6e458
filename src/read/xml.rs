//! Walks an XML text element by element. Entities that a document defines are never expanded.

use std::borrow::Cow;

pub(super) use quick_xml::events::BytesStart as Tag;
use quick_xml::events::Event;
use quick_xml::{Reader, XmlVersion};

use super::fault::{AtLine, Fault, Parsed, printable, quoted};
use super::limits::NESTING;
use super::text::LineFinder;

/// What a format does with the elements. Every start is followed by its end, also that of an empty element.
pub(super) trait Visitor {
    /// `name` is without its namespace prefix.
    fn start(&mut self, name: &str, tag: &Tag, line: usize) -> Parsed<()>;
    /// A piece of the text of the innermost open element.
    fn text(&mut self, piece: &str);
    fn end(&mut self) -> Parsed<()>;
}

pub(super) fn walk(text: &str, visitor: &mut impl Visitor) -> Parsed<()> {
    let (mut reader, mut lines, mut depth) = (Reader::from_str(text), LineFinder::new(text), 0usize);
    reader.config_mut().expand_empty_elements = true;
    loop {
        let line = lines.line_at(reader.buffer_position() as usize);
        match reader.read_event().map_err(malformed).at(line)? {
            Event::Start(tag) => {
                depth = NESTING.check(depth + 1).at(line)?;
                visitor.start(tag.local_name().into_inner(), &tag, line).at(line)?;
            }
            Event::End(_) => {
                depth = depth.saturating_sub(1);
                visitor.end().at(line)?;
            }
            Event::Text(piece) => visitor.text(&piece),
            Event::CData(piece) => visitor.text(&piece),
            Event::GeneralRef(name) => {
                visitor.text(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(malformed).at(line)?);
            }
            Event::Eof if depth > 0 => return Err(Fault::at(line, "the file ends inside an element; it is cut short")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

fn malformed(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("malformed XML: {}", printable(&error.to_string(), 160)))
}

pub(super) fn attribute(tag: &Tag, name: &str) -> Parsed<Option<String>> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found
        .map(|found| found.normalized_value(XmlVersion::Explicit1_0).map(Cow::into_owned).map_err(malformed))
        .transpose()
}

/// An attribute whose value is one of `yes` or one of `no`.
pub(super) fn flag(tag: &Tag, name: &str, yes: &[&str], no: &[&str]) -> Parsed<Option<bool>> {
    match attribute(tag, name)?.as_deref() {
        None => Ok(None),
        Some(value) if yes.contains(&value) || no.contains(&value) => Ok(Some(yes.contains(&value))),
        Some(value) => Err(Fault::new(format!("`{name}` is {}; write {} or {}", quoted(value), yes[0], no[0]))),
    }
}
