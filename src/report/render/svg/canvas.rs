//! A piece of SVG with its size. All text passes through here and is escaped.

use std::fmt::{Display, Write};
use std::ops::{Add, Mul, Sub};

use unicode_width::UnicodeWidthChar;

use crate::words::text::printable;

pub(super) const INK: &str = "#1d2733";
pub(super) const MUTED: &str = "#5d6874";

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub(super) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub(super) fn unit(self) -> Self {
        self * (1.0 / self.length())
    }

    /// Turned by a right angle.
    pub(super) fn normal(self) -> Self {
        point(self.y, -self.x)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        point(self.x * factor, self.y * factor)
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.1} {:.1}", self.x, self.y)
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    pub body: String,
    pub size: Point,
}

impl Canvas {
    /// Adds markup, which must hold no unescaped name.
    pub(super) fn add(&mut self, markup: impl Display) {
        writeln!(self.body, "{markup}").expect("a string takes any text");
    }

    pub(super) fn rectangle(&mut self, corner: Point, size: Point, style: impl Display) {
        let (Point { x, y }, Point { x: width, y: height }) = (corner, size);
        self.add(format_args!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {style}/>"#));
    }

    /// A line of text whose middle height is at `at`.
    pub(super) fn text(&mut self, at: Point, font: f64, style: impl Display, text: &str) {
        let (x, y) = (at.x, at.y + 0.35 * font);
        self.add(format_args!(r#"<text x="{x:.1}" y="{y:.1}" font-size="{font:.1}" {style}>{}</text>"#, escape(text)));
    }

    /// Gives what `draw` adds a tooltip.
    pub(super) fn titled(&mut self, title: &str, draw: impl FnOnce(&mut Self)) {
        self.add(format_args!("<g><title>{}</title>", escape(title)));
        draw(self);
        self.add("</g>");
    }

    /// Puts another canvas below this one's content.
    pub(super) fn stack(&mut self, gap: f64, below: &Self) {
        let top = self.size.y + gap;
        self.add(format_args!("<g transform=\"translate(0 {top:.1})\">\n{}</g>", below.body));
        self.size = point(self.size.x.max(below.size.x), top + below.size.y);
    }
}

pub(super) fn escape(text: &str) -> String {
    quick_xml::escape::escape(printable(text)).into_owned()
}

/// A generous estimate, as the viewer chooses the font.
pub(super) fn text_width(text: &str, font: f64) -> f64 {
    let ems = |character: char| match character {
        'i' | 'j' | 'l' | 'I' | 'f' | 't' | 'r' | ' ' | '.' | ',' | ':' | '\'' => 0.38,
        'm' | 'w' | 'M' | 'W' | '…' | '@' => 0.98,
        _ if character.is_uppercase() => 0.74,
        _ => 0.63 * character.width().unwrap_or(1) as f64,
    };
    text.chars().map(ems).sum::<f64>() * font
}
