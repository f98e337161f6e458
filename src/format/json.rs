//! Walks a JSON text piece by piece. Numbers stay as they are spelt, and every piece knows its line.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{self, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::fault::{Fault, Parsed, printable, quoted};
use super::limits::NESTING;
use super::text::LineFinder;

/// A well-formed JSON value, as a slice of the file's text.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a>(pub &'a str);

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
    pub fn is_null(self) -> bool {
        self.0 == "null"
    }

    /// The content of a string, or the spelling of a number.
    #[inline]
    pub fn text(self) -> Option<Cow<'a, str>> {
        match self.0.as_bytes() {
            [b'"', inner @ .., b'"'] if !inner.contains(&b'\\') => Some(self.0[1..self.0.len() - 1].into()),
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

    /// Visits the items of a list. `expected` describes the list, for a piece that is none.
    pub fn for_each(self, expected: &str, visit: impl FnMut(Piece<'a>) -> Parsed<()>) -> Parsed<()> {
        let mut visit = visit;
        self.walk(|item: &'a RawValue| visit(Piece(item.get()))).unwrap_or_else(|| Err(self.is_not(expected)))
    }

    /// Visits the items of a list of lists of `N`. An item of another shape is blamed with its line.
    pub fn for_each_tuple<const N: usize>(
        self,
        expected: &str,
        lines: &mut LineFinder,
        mut visit: impl FnMut([Piece<'a>; N], usize) -> Parsed<()>,
    ) -> Parsed<()>
    where
        [&'a RawValue; N]: de::Deserialize<'a>,
    {
        let walked = self.walk(|items: [&'a RawValue; N]| {
            let line = lines.line_of(items[0].get());
            super::fault::AtLine::at(visit(items.map(|item| Piece(item.get())), line), line)
        });
        walked.unwrap_or_else(|| {
            self.for_each(&format!("a list of {expected}"), |item| {
                match serde_json::from_str::<[&RawValue; N]>(item.0) {
                    Ok(_) => Ok(()),
                    Err(_) => Err(Fault::at(lines.line_of(item.0), item.is_not(expected).message)),
                }
            })?;
            Err(self.is_not(expected))
        })
    }

    /// `None` if this is no list of `T`.
    fn walk<T: de::Deserialize<'a>>(self, mut visit: impl FnMut(T) -> Parsed<()>) -> Option<Parsed<()>> {
        struct Items<T, F>(F, std::marker::PhantomData<T>);
        impl<'a, T: de::Deserialize<'a>, F: FnMut(T) -> bool> Visitor<'a> for Items<T, F> {
            type Value = ();

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<S: SeqAccess<'a>>(mut self, mut items: S) -> Result<(), S::Error> {
                while let Some(item) = items.next_element()? {
                    if !self.0(item) {
                        return Err(de::Error::custom("stopped"));
                    }
                }
                Ok(())
            }
        }
        let mut fault = None;
        let go_on = |item| visit(item).map_err(|found| fault = Some(found)).is_ok();
        let walked = serde_json::Deserializer::from_str(self.0).deserialize_seq(Items(go_on, std::marker::PhantomData));
        fault.map(Err).or(walked.ok().map(Ok))
    }
}
