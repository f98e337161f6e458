//! The key to the symbols of a picture.

use super::canvas::{Canvas, MUTED, Point, point, text_width};

/// A key to the symbols, filled from left to right and wrapped at a given width.
pub(super) struct Legend {
    pub canvas: Canvas,
    next: Point,
    width: f64,
}

impl Legend {
    const FONT: f64 = 12.0;
    const LINE: f64 = 22.0;

    pub fn new(width: f64) -> Self {
        Self { canvas: Canvas::default(), next: point(0.0, Self::LINE / 2.0), width }
    }

    /// Adds a symbol, which `draw` makes from the middle of its left edge, and its meaning.
    pub fn entry(&mut self, symbol_width: f64, meaning: &str, draw: impl FnOnce(&mut Canvas, Point)) {
        let indent = if symbol_width > 0.0 { symbol_width + 6.0 } else { 0.0 };
        let width = indent + text_width(meaning, Self::FONT);
        if self.next.x > 0.0 && self.next.x + width > self.width {
            self.next = point(0.0, self.next.y + Self::LINE);
        }
        draw(&mut self.canvas, self.next);
        self.canvas.text(self.next + point(indent, 0.0), Self::FONT, format_args!(r#"fill="{MUTED}""#), meaning);
        self.canvas.size = point(self.canvas.size.x.max(self.next.x + width), self.next.y + Self::LINE / 2.0);
        self.next.x += width + 10.0;
    }

    pub fn remark(&mut self, text: &str) {
        self.entry(0.0, text, |_, _| {});
    }
}
