//! The values as a matrix, ordered so that each group is a block on the diagonal.
//!
//! In a very large game a cell stands for a run of agents, which bounds the size of the file.

use std::collections::BTreeMap;
use std::fmt::Write;

use itertools::Itertools;

use super::canvas::{Canvas, INK, MUTED, Point, point, text_width};
use super::legend::Legend;
use crate::report::render::Scene;
use crate::report::render::ties::{Feeling, GROUP_FILLS, Ties};
use crate::words::number::{brief, readable};
use crate::words::text::shortened;
use crate::{Agent, Value};

const MOST_ROWS: usize = 300;
const SHADES: u8 = 6;
const NAME_COLUMNS: usize = 24;
const BAR_LENGTH: f64 = 70.0;
/// About what names and bars add to the width of the cells.
const MARGINS: f64 = 260.0;

struct Matrix<'a> {
    scene: &'a Scene<'a>,
    ties: &'a Ties<'a>,
    order: Vec<Agent>,
    agents_per_row: usize,
    rows: usize,
    /// The side of a cell.
    cell: f64,
    /// The top left corner of the cells.
    corner: Point,
}

/// Draws the matrix, with cells that fill `width` where their limits allow.
pub(super) fn draw(scene: &Scene, ties: &Ties, width: f64) -> Canvas {
    let order = scene.partition.coalitions().concat();
    let agents_per_row = order.len().div_ceil(MOST_ROWS);
    let rows = order.len().div_ceil(agents_per_row);
    let side = (width - MARGINS).max(14.0 * rows.min(64) as f64) as usize;
    let cell = (side / rows).clamp(if agents_per_row == 1 { 11 } else { 3 }, 26) as f64;
    let mut matrix = Matrix { scene, ties, order, agents_per_row, rows, cell, corner: Point::default() };
    let names = matrix.names();
    let margin = names.iter().map(|name| text_width(name, matrix.font()) + 8.0).fold(0.0, f64::max).ceil();
    let labels = (0..scene.partition.coalitions().len()).map(|at| text_width(&shortened(&scene.label(at), 24), 11.0));
    let groups = labels.fold(0.0, f64::max).ceil() + 14.0;
    matrix.corner = point(groups + margin, margin.max(20.0));

    let size = matrix.corner + point(matrix.side() + BAR_LENGTH + 56.0, matrix.side());
    let mut canvas = Canvas { size, ..Canvas::default() };
    matrix.draw_bands(&mut canvas);
    matrix.draw_cells(&mut canvas);
    matrix.draw_blocks(&mut canvas);
    matrix.draw_names(&mut canvas, &names);
    matrix.draw_utilities(&mut canvas);
    canvas.stack(12.0, &matrix.legend(size.x));
    canvas
}

impl Matrix<'_> {
    fn side(&self) -> f64 {
        self.cell * self.rows as f64
    }

    fn font(&self) -> f64 {
        (0.85 * self.cell).min(12.0)
    }

    /// A name per row, or none where rows are shared.
    fn names(&self) -> Vec<String> {
        let named = self.order.iter().filter(|_| self.agents_per_row == 1);
        named.map(|&agent| shortened(self.scene.game.name(agent), NAME_COLUMNS)).collect()
    }

    /// Each group that is large enough to see: its position, and the offset and side of its block.
    fn blocks(&self) -> impl Iterator<Item = (usize, f64, f64)> {
        let (mut offset, per_agent) = (0.0, self.cell / self.agents_per_row as f64);
        self.scene.partition.coalitions().iter().enumerate().filter_map(move |(position, members)| {
            let side = members.len() as f64 * per_agent;
            offset += side;
            (side >= 3.0).then_some((position, offset - side, side))
        })
    }

    /// A tinted band behind each group's names, with its number.
    fn draw_bands(&self, canvas: &mut Canvas) {
        for (position, offset, side) in self.blocks() {
            let fill = format!(r#"fill="{}""#, GROUP_FILLS[position % GROUP_FILLS.len()]);
            canvas.rectangle(point(0.0, self.corner.y + offset), point(self.corner.x, side), &fill);
            canvas.rectangle(point(self.corner.x + offset, 0.0), point(side, self.corner.y), &fill);
            if side >= 10.0 {
                let (at, style) = (point(6.0, self.corner.y + offset + side / 2.0), r#"font-weight="bold""#);
                canvas.text(
                    at,
                    side.min(11.0),
                    format_args!(r#"{style} fill="{MUTED}""#),
                    &shortened(&self.scene.label(position), 24),
                );
            }
        }
    }

    fn draw_cells(&self, canvas: &mut Canvas) {
        let mut row_of = vec![0; self.order.len()];
        self.order.iter().enumerate().for_each(|(at, agent)| row_of[agent.index()] = at / self.agents_per_row);
        let mut totals = vec![(0.0, 0u32); self.rows * self.rows];
        for (from, to, value) in self.ties.values() {
            let (sum, count) = &mut totals[row_of[from.index()] * self.rows + row_of[to.index()]];
            *sum += self.ties.strength(value).max(1e-9) * f64::from(value.cmp(&Value::ZERO) as i8);
            *count += 1;
        }
        // One path per colour is far smaller than an element per cell.
        let mut paths = BTreeMap::<String, String>::new();
        for (at, &(sum, count)) in totals.iter().enumerate() {
            let (row, column) = (at / self.rows, at % self.rows);
            if count > 0 || row == column && self.agents_per_row == 1 {
                let path = paths.entry(shade(sum / f64::from(count.max(1)))).or_default();
                write!(path, "M{column} {row}h1v1h-1z").expect("a string takes any text");
            }
        }
        let square = point(self.side(), self.side());
        canvas.rectangle(self.corner, square, format_args!(r#"fill="{}""#, self.background()));
        canvas.add(format_args!(
            r#"<g transform="translate({}) scale({})" shape-rendering="crispEdges">"#,
            self.corner, self.cell
        ));
        for (colour, path) in paths {
            canvas.add(format_args!(r#"<path fill="{colour}" d="{path}"/>"#));
        }
        canvas.add("</g>");
        canvas.rectangle(self.corner, square, r##"fill="none" stroke="#c5ccd4""##);
    }

    /// Outlines the groups, and veils what lies between them, so that what counts stands out.
    fn draw_blocks(&self, canvas: &mut Canvas) {
        let square = |offset: f64, side: f64| {
            format!("M{}h{side:.1}v{side:.1}h-{side:.1}z", self.corner + point(offset, offset))
        };
        let blocks: String = self.blocks().map(|(_, offset, side)| square(offset, side)).collect();
        if self.agents_per_row == 1 {
            let whole = square(0.0, self.side());
            canvas.add(format_args!(r#"<path d="{whole}{blocks}" fill="white" fill-rule="evenodd" opacity="0.45"/>"#));
        }
        canvas.add(format_args!(r#"<path d="{blocks}" fill="none" stroke="{INK}" stroke-width="1.2"/>"#));
    }

    fn draw_names(&self, canvas: &mut Canvas, names: &[String]) {
        let middle = |row: usize| (row as f64 + 0.5) * self.cell;
        for (row, name) in names.iter().enumerate() {
            canvas.text(self.corner + point(-4.0, middle(row)), self.font(), r#"text-anchor="end""#, name);
        }
        canvas.add(format_args!(r#"<g transform="translate({}) rotate(-90)">"#, self.corner));
        for (column, name) in names.iter().enumerate() {
            canvas.text(point(4.0, middle(column)), self.font(), "", name);
        }
        canvas.add("</g>");
    }

    fn draw_utilities(&self, canvas: &mut Canvas) {
        let Some(all) = self.scene.utilities else { return };
        let left = self.corner + point(self.side() + 8.0, 0.0);
        canvas.text(left - point(0.0, 10.0), 11.0, format_args!(r#"font-weight="bold" fill="{MUTED}""#), "Utility");
        let log_size = |value: &Value| value.ln().max((-value).ln());
        let longest = all.iter().map(log_size).fold(f64::MIN, f64::max);
        for (row, agents) in self.order.chunks(self.agents_per_row).enumerate() {
            let utilities = agents.iter().map(|agent| &all[agent.index()]).collect_vec();
            let share = utilities.iter().map(|utility| (log_size(utility) - longest).exp()).sum::<f64>();
            let length = BAR_LENGTH * share / agents.len() as f64;
            let is_negative = utilities.iter().any(|utility| utility.is_negative());
            let fill = if is_negative { Feeling::Dislike.colour() } else { "#9aa7b5" };
            let top = left + point(0.0, (row as f64 + 0.15) * self.cell);
            canvas.rectangle(top, point(length, 0.7 * self.cell), format_args!(r#"fill="{fill}""#));
            if self.agents_per_row == 1 {
                canvas.text(top + point(length + 3.0, 0.35 * self.cell), self.font(), "", &brief(utilities[0]));
            }
        }
    }

    fn background(&self) -> &'static str {
        match Feeling::of(&self.ties.background) {
            Feeling::Like => "#e4eefa",
            Feeling::Neutral => "white",
            Feeling::Dislike => "#fdf0ec",
        }
    }

    fn legend(&self, width: f64) -> Canvas {
        let mut legend = Legend::new(width);
        let mut swatches = |meaning: &str, colours: &[String]| {
            legend.entry(12.0 * colours.len() as f64, meaning, |canvas, at| {
                for (step, colour) in colours.iter().enumerate() {
                    let style = format_args!(r##"fill="{colour}" stroke="#c5ccd4" stroke-width="0.5""##);
                    canvas.rectangle(at + point(12.0 * step as f64, -6.0), point(12.0, 12.0), style);
                }
            });
        };
        for (extreme, sign) in self.ties.range.iter().zip([-1.0, 1.0]).rev().filter(|(end, _)| !end.is_zero()) {
            let colours = (1..=SHADES).map(|step| shade(sign * f64::from(step) / f64::from(SHADES))).collect_vec();
            swatches(&format!("{}, to {}", Feeling::of(extreme).name(), readable(extreme)), &colours);
        }
        swatches(&self.ties.background_in_words(), &[self.background().into()]);
        legend.remark(&match self.agents_per_row {
            1 => "A cell is the row's value for the column; paler between groups.".into(),
            many => format!("A row stands for {many} agents, and a cell for the mean of their listed values."),
        });
        legend.canvas
    }
}

/// The colour for a signed strength from −1 to 1: white at zero, and full in the top step.
fn shade(strength: f64) -> String {
    let step = (strength.abs() * f64::from(SHADES) - 1e-12).ceil().max(0.0) / f64::from(SHADES);
    let full = if strength > 0.0 { Feeling::Like } else { Feeling::Dislike }.colour();
    let [_, channels @ ..] = u32::from_str_radix(&full[1..], 16).expect("colours are hexadecimal").to_be_bytes();
    let [red, green, blue] = channels.map(|channel| 255 - (f64::from(255 - channel) * step) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
