//! Turns bytes into text whose lines end in `\n`, and finds the way around in it.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use quick_xml::events::Event;

use super::fault::{Fault, Parsed, quoted};
use super::limits::{BYTES, TEXT_LINES};
use super::options::ReadOptions;
use crate::message::{Message, message};
use crate::option;

/// The text, and a warning if its encoding had to be guessed.
pub(super) fn decode(bytes: Vec<u8>, options: &ReadOptions) -> Parsed<(String, Option<Message>)> {
    let named = options.text_encoding()?.or_else(|| declared_in_xml(&bytes));
    // A byte-order mark overrides the encoding.
    let (text, encoding, is_damaged) = named.unwrap_or_else(|| guess(&bytes)).decode(&bytes);
    BYTES.check(text.len())?;
    let mut text = with_plain_line_ends(text);
    let at = |offset: usize, message: Message| Fault::at(1 + count_line_ends(&text.as_bytes()[..offset]), message);
    if let Some(offset) = text.find('\0') {
        let mend = message!(
            "save it as CSV, xlsx or UTF-8 text, or for UTF-16 without its mark pass {}",
            option::ENCODING.to("utf-16")
        );
        return Err(at(offset, message!("a NUL byte: this is not a text file; {}", mend)));
    }
    if is_damaged {
        let mend = message!("save the whole file as UTF-8, or name its encoding with {}", option::ENCODING);
        return Err(at(text.find('\u{fffd}').unwrap_or(0), message!("this is not {} text; {}", encoding.name(), mend)));
    }
    TEXT_LINES.check(count_line_ends(text.as_bytes()))?;
    let is_guess = named.is_none() && encoding != UTF_8 && Encoding::for_bom(&bytes).is_none();
    let warning =
        is_guess.then(|| text.split([' ', '\t', '\n', ',', ';', '"']).find(|word| !word.is_ascii())).flatten();
    let warning = warning.map(|word| {
        let (name, line) = (encoding.name(), LineFinder::new(&text).line_of(word));
        message!(
            "not UTF-8, so read as {name}; if {} on line {line} looks wrong, pass {}",
            quoted(word),
            option::ENCODING
        )
    });
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\x1a').len());
    // Skipped lines stay as empty ones, so that messages count as an editor does.
    let skipped = text.split_inclusive('\n').take(options.skip_lines);
    let (count, length) = skipped.fold((0, 0), |(count, length), line| (count + 1, length + line.len()));
    text.replace_range(..length, &"\n".repeat(count));
    Ok((text, warning))
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut reader = quick_xml::Reader::from_reader(&bytes[..bytes.len().min(200)]);
    let Ok(Event::Decl(declaration)) = reader.read_event() else { return None };
    Encoding::for_label(declaration.encoding()?.ok()?.as_bytes()).map(Encoding::output_encoding)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let plain = Encoding::ascii_valid_up_to(bytes);
    // A code page would garble whatever is UTF-8. So a file that mixes the two is taken for UTF-8, and refused.
    if bytes[plain..].split(u8::is_ascii).any(|letters| !letters.is_empty() && str::from_utf8(letters).is_ok()) {
        return UTF_8;
    }
    // The detector is slow, so it gets a sample. A Western domain makes it prefer Windows-1252 where the names are few.
    let (mut detector, end) = (EncodingDetector::new(Iso2022JpDetection::Deny), bytes.len().min(plain + (1 << 18)));
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(Some(b"fr"), Utf8Detection::Allow)
}

/// CR, CR LF and the CR CR LF of a twice converted file each end one line.
fn with_plain_line_ends(text: Cow<str>) -> String {
    if !text.contains('\r') {
        return text.into_owned();
    }
    let mut plain = String::with_capacity(text.len());
    for line in text.split('\n') {
        for part in line.trim_end_matches('\r').split('\r') {
            plain.push_str(part);
            plain.push('\n');
        }
    }
    plain.pop();
    plain
}

pub(super) fn count_line_ends(bytes: &[u8]) -> usize {
    count_byte(bytes, b'\n')
}

#[inline]
pub(super) fn count_byte(bytes: &[u8], wanted: u8) -> usize {
    // Sums that fit a byte are what the compiler vectorises well.
    bytes.chunks(240).map(|chunk| usize::from(chunk.iter().map(|&byte| u8::from(byte == wanted)).sum::<u8>())).sum()
}

/// Every line, trimmed, with its number.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

/// The lines that are neither empty nor comments, which start with `%` or `#`.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
}

/// Splits at characters for which `separates` holds, except inside double quotes.
pub(super) fn words(line: &str, separates: impl Fn(char) -> bool + Copy) -> impl Iterator<Item = &str> + Clone {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = Some(rest.trim_start_matches(separates)).filter(|rest| !rest.is_empty())?;
        let in_quotes = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let word;
        (word, rest) = in_quotes.unwrap_or_else(|| rest.split_at(rest.find(separates).unwrap_or(rest.len())));
        Some(word)
    })
}

/// Finds the lines of places in a text, in time linear in the distance between them.
pub(super) struct LineFinder<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> LineFinder<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1 }
    }

    pub fn line_at(&mut self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        let between = count_line_ends(&self.text.as_bytes()[offset.min(self.offset)..offset.max(self.offset)]);
        self.line = if offset < self.offset { self.line - between } else { self.line + between };
        self.offset = offset;
        self.line
    }

    /// The line on which `part`, a slice of the text, starts.
    pub fn line_of(&mut self, part: &str) -> usize {
        self.line_at(part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()))
    }
}
