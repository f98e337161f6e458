//! Walks a JSON text piece by piece. Numbers stay as they are spelt, and every piece knows its line.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{self, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::fault::{AtLine, Fault, Parsed, printable, quoted};
use super::limits::NESTING;
use super::text::LineFinder;

/// A well-formed JSON value, as a slice of the file's text.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a>(&'a str);

/// Checks the whole text and gives the members of its object, each as key and value.
pub(super) fn members(text: &str) -> Parsed<Vec<(Piece<'_>, Piece<'_>)>> {
    struct Members;
    impl<'a> Visitor<'a> for Members {
        type Value = Vec<(Piece<'a>, Piece<'a>)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object in braces")
        }

        fn visit_map<M: MapAccess<'a>>(self, mut map: M) -> Result<Self::Value, M::Error> {
            let mut members = Vec::new();
            while let Some((key, value)) = map.next_entry::<&RawValue, &RawValue>()? {
                if members.len() == 1000 {
                    return Err(de::Error::custom("the object has over 1000 keys"));
                }
                members.push((Piece(key.get()), Piece(value.get())));
            }
            Ok(members)
        }
    }
    check_opening(text)?;
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.deserialize_map(Members).and_then(|members| parser.end().map(|()| members)).map_err(syntax)
}

/// Checks the whole text and gives its value.
pub(super) fn whole(text: &str) -> Parsed<Piece<'_>> {
    check_opening(text)?;
    serde_json::from_str::<&RawValue>(text).map(|value| Piece(value.get())).map_err(syntax)
}

/// Refuses a text that opens with deep nesting. Later nesting costs no stack, and fails as a value of the wrong shape.
fn check_opening(text: &str) -> Parsed<()> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    for (at, byte) in text.bytes().enumerate().take(1 << 14) {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        NESTING.check(depth).map_err(|fault| Fault::at(LineFinder::new(text).line_at(at), fault.message))?;
    }
    Ok(())
}

fn syntax(error: serde_json::Error) -> Fault {
    let complaint = error.to_string();
    let complaint = printable(complaint.rsplit_once(" at line ").map_or(&complaint, |(words, _)| words), 120);
    let hint = if error.is_eof() { "; the file is cut short, or a bracket or quote is not closed" } else { "" };
    Fault::at(error.line().max(1), format!("malformed JSON at column {}: {complaint}{hint}", error.column()))
}

impl<'a> Piece<'a> {
    /// The piece as it is written.
    pub fn raw(self) -> &'a str {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    /// The content of a string, or the spelling of a number.
    #[inline]
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self.0.as_bytes() {
            [b'"', inner @ .., b'"'] if inner.iter().all(|&byte| byte != b'\\') => {
                Some(self.0[1..self.0.len() - 1].into())
            }
            [b'"', ..] => serde_json::from_str::<String>(self.0).ok().map(Into::into),
            [b'-' | b'0'..=b'9', ..] => Some(self.0.into()),
            _ => None,
        }
    }

    /// The complaint that this is not what `expected` describes.
    pub fn is_not(self, expected: &str) -> Fault {
        let start: String = self.0.chars().take(400).collect();
        let start: Vec<_> = start.split_whitespace().collect();
        Fault::new(format!("expected {expected}, but found {}", quoted(&start.join(" "))))
    }

    /// The items of a list. `expected` describes the list, for a piece that is none.
    pub fn items(self, expected: &str) -> Parsed<Items<'a>> {
        if self.0.starts_with('[') { Ok(Items { text: self.0, at: 1 }) } else { Err(self.is_not(expected)) }
    }

    /// Visits the items of a list of lists of `N`, each with its line.
    pub fn for_each_tuple<const N: usize>(
        self,
        expected: &str,
        lines: &mut LineFinder,
        mut visit: impl FnMut([Piece<'a>; N], usize) -> Parsed<()>,
    ) -> Parsed<()> {
        let mut items = self.items(&format!("a list of {expected}"))?;
        while items.has_next() {
            let (line, mut start) = (lines.line_of(&items.text[items.at..]), items.clone());
            let misshapen = || start.next().unwrap_or(self).is_not(expected);
            items.next_tuple().ok_or_else(misshapen).and_then(|tuple| visit(tuple, line)).at(line)?;
        }
        Ok(())
    }
}

/// A place inside a list. The text is known to be well-formed, so finding where an item ends is all that is left.
#[derive(Clone)]
pub(super) struct Items<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Items<'a> {
    /// Moves to the next item, or to the closing bracket.
    #[inline]
    fn has_next(&mut self) -> bool {
        let bytes = self.text.as_bytes();
        while matches!(bytes[self.at], b',' | ..=b' ') {
            self.at += 1;
        }
        bytes[self.at] != b']'
    }

    /// The next item, if it is a list of `N`.
    #[inline]
    fn next_tuple<const N: usize>(&mut self) -> Option<[Piece<'a>; N]> {
        self.text[self.at..].starts_with('[').then(|| self.at += 1)?;
        let mut tuple = [Piece(""); N];
        for piece in &mut tuple {
            *piece = self.next()?;
        }
        (!self.has_next()).then(|| self.at += 1)?;
        Some(tuple)
    }

    /// Moves past the string that opens here.
    #[inline]
    fn skip_string(&mut self) {
        let bytes = self.text.as_bytes();
        self.at += 1;
        while bytes[self.at] != b'"' {
            self.at += if bytes[self.at] == b'\\' { 2 } else { 1 };
        }
        self.at += 1;
    }
}

impl<'a> Iterator for Items<'a> {
    type Item = Piece<'a>;

    #[inline]
    fn next(&mut self) -> Option<Piece<'a>> {
        let start = self.has_next().then_some(self.at)?;
        let mut depth = 0usize;
        loop {
            match self.text.as_bytes()[self.at] {
                b',' | b']' | ..=b' ' if depth == 0 => return Some(Piece(&self.text[start..self.at])),
                b'"' => {
                    self.skip_string();
                    continue;
                }
                b'[' | b'{' => depth += 1,
                b']' | b'}' => depth -= 1,
                _ => {}
            }
            self.at += 1;
        }
    }
}
