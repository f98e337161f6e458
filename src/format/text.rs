//! Turns bytes into text whose lines end in `\n`, and finds the way around in it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::fault::{Fault, Parsed, quoted};
use super::limits::{BYTES, TEXT_LINES};
use super::options::ReadOptions;

/// The text, and a warning if its encoding had to be guessed.
pub(super) fn decode(bytes: Vec<u8>, options: &ReadOptions) -> Parsed<(String, Option<String>)> {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (text, warning) = match marked.or(options.text_encoding()?).or_else(|| evident_encoding(&bytes)) {
        Some(encoding) if encoding != UTF_8 => (decode_as(&bytes, encoding)?, None),
        _ => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) if options.encoding.is_some() => (decode_as(error.as_bytes(), UTF_8)?, None),
            Err(error) => decode_western(error.as_bytes()).map(|(text, warning)| (text, Some(warning)))?,
        },
    };
    let mut text = with_plain_line_ends(text);
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\x1a').len());
    if let Some(at) = text.find('\0') {
        return Err(binary(text.as_bytes(), at));
    }
    BYTES.check(text.len())?;
    TEXT_LINES.check(count_line_ends(text.as_bytes()))?;
    // Skipped lines stay as empty ones, so that messages count as an editor does.
    let skipped = text.split_inclusive('\n').take(options.skip_lines);
    let (count, length) = skipped.fold((0, 0), |(count, length), line| (count + 1, length + line.len()));
    text.replace_range(..length, &"\n".repeat(count));
    Ok((text, warning))
}

fn binary(bytes: &[u8], at: usize) -> Fault {
    Fault::at(line_at(bytes, at), "a NUL byte: this is not a text file; save it as CSV, xlsx or UTF-8 text")
}

/// UTF-16 by its zero bytes, or what an XML declaration says.
fn evident_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => return Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => return Some(UTF_16BE),
        _ => {}
    }
    let declaration = bytes.strip_prefix(b"<?xml")?;
    let declaration = String::from_utf8_lossy(&declaration[..declaration.len().min(100)]);
    let label = declaration.split('>').next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Parsed<String> {
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged {
        let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        return Err(Fault::at(
            line,
            format!("this is not {} text; name the right one with --encoding", encoding.name()),
        ));
    }
    Ok(text.into_owned())
}

/// Reads what is not UTF-8 as Windows-1252, unless it looks like another script.
fn decode_western(bytes: &[u8]) -> Parsed<(String, String)> {
    if let Some(at) = bytes.iter().position(|&byte| byte == 0) {
        return Err(binary(bytes, at));
    }
    let (mut text, mut first_guess) = (String::with_capacity(bytes.len()), None);
    let mut at = 0usize;
    for run in bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        if let Ok(valid) = std::str::from_utf8(run) {
            text.push_str(valid);
        } else {
            let is_letter = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_alphabetic);
            let in_word = is_letter(at.wrapping_sub(1)) || is_letter(at + run.len());
            let unused = run.iter().any(|byte| matches!(byte, 0x81 | 0x83 | 0x8d | 0x8f | 0x90 | 0x9d));
            if unused || run.len() > if in_word { 3 } else { 1 } {
                return Err(unknown_encoding(bytes, at));
            }
            first_guess.get_or_insert(at);
            text.push_str(&WINDOWS_1252.decode_without_bom_handling(run).0);
        }
        at += run.len();
    }
    let at = first_guess.unwrap_or(0);
    let word = quoted(&WINDOWS_1252.decode_without_bom_handling(word_at(bytes, at)).0);
    let line = line_at(bytes, at);
    Ok((text, format!("not UTF-8, so read as windows-1252; if {word} on line {line} looks wrong, pass --encoding")))
}

fn unknown_encoding(bytes: &[u8], at: usize) -> Fault {
    let labels = ["windows-1251", "windows-1253", "windows-1255", "windows-1256", "shift_jis", "gbk", "big5", "euc-kr"];
    let readings = labels.into_iter().chain(["windows-1250", "windows-1252"]).filter_map(|label| {
        let encoding = Encoding::for_label(label.as_bytes())?;
        let word = encoding.decode_without_bom_handling_and_without_replacement(word_at(bytes, at))?;
        Some(format!("{label} gives {}", quoted(&word)))
    });
    let readings = readings.collect::<Vec<_>>().join(", ");
    Fault::at(line_at(bytes, at), format!("this is not UTF-8; name the code page with --encoding ({readings})"))
}

/// A few letters around the byte. No code page uses bytes below `@` inside a letter.
fn word_at(bytes: &[u8], at: usize) -> &[u8] {
    let before = bytes[..at].iter().rev().take(12).take_while(|&&byte| byte >= b'@').count();
    let after = bytes[at..].iter().take(24).take_while(|&&byte| byte >= b'@').count();
    &bytes[at - before..at + after]
}

/// CR, CR LF and the CR CR LF of a twice converted file each end one line.
fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') {
        return text;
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

fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + count_line_ends(&bytes[..offset.min(bytes.len())])
}

/// Every line, trimmed, with its number.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().map(str::trim))
}

/// The lines that are neither empty nor comments, which start with `%` or `#`.
pub(super) fn content_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with(['%', '#']))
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
