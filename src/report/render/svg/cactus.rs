//! A cactus plot: for each run, how many games it solved within each time.

use std::io::{self, Write};

use itertools::Itertools;

use super::canvas::{Canvas, MUTED, point, text_width};
use super::page::write_page;
use crate::words::text::shortened;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 320.0;
const LEFT: f64 = 44.0;
const TOP: f64 = 40.0;
/// The axis starts here at the latest, as shorter times are noise.
const SHORTEST: f64 = 1e-3;
/// Okabe and Ito's colours, which the colour-blind can tell apart. Further runs repeat them in dashes.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/// Each run has a name, and the rising times of the games that it solved. `games` is the most that any run had.
pub(crate) fn write_cactus(out: &mut dyn Write, runs: &[(&str, &[f64])], games: usize) -> io::Result<()> {
    let powers = runs.iter().flat_map(|(_, times)| *times).map(|time| time.max(SHORTEST).log10());
    let (least, most) = powers.minmax().into_option().unwrap_or((0.0, 0.0));
    let (first, last) = (least.floor() as i32, (most.ceil() as i32).max(least.floor() as i32 + 1));
    let x = |time: f64| LEFT + WIDTH * (time.max(SHORTEST).log10() - f64::from(first)) / f64::from(last - first);
    let y = |count: usize| TOP + HEIGHT * (1.0 - count as f64 / games.max(1) as f64);
    let (mut canvas, title) = (Canvas::default(), "Games solved against time");
    let (label, grid) = (|anchor| format!(r#"fill="{MUTED}" text-anchor="{anchor}""#), r##"fill="#dde2e7""##);
    canvas.text(point(0.0, 10.0), 20.0, r#"font-weight="bold""#, title);
    for time in (first..=last).map(|power| 10f64.powi(power)) {
        canvas.rectangle(point(x(time), TOP), point(1.0, HEIGHT), grid);
        canvas.text(point(x(time), TOP + HEIGHT + 14.0), 12.0, label("middle"), &time.to_string());
    }
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    for count in (0..=games).step_by(steps.into_iter().find(|step| games / step <= 8).unwrap_or(1)) {
        canvas.rectangle(point(LEFT, y(count)), point(WIDTH, 1.0), grid);
        canvas.text(point(LEFT - 8.0, y(count)), 12.0, label("end"), &count.to_string());
    }
    canvas.text(point(LEFT + WIDTH / 2.0, TOP + HEIGHT + 34.0), 13.0, label("middle"), "seconds for one game");
    canvas.size = point(LEFT + WIDTH + 16.0, TOP + HEIGHT + 44.0);
    for (at, (name, times)) in runs.iter().enumerate() {
        let (colour, dashes) = (COLOURS[at % COLOURS.len()], 4 * (at / COLOURS.len()));
        let stroke = format!(r#"fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}""#);
        // Of the steps within one pixel, the last stands for all.
        let stairs = times
            .iter()
            .map(|&time| x(time).round())
            .zip(1..)
            .coalesce(|a, b| if a.0 == b.0 { Ok(b) } else { Err((a, b)) });
        let stairs = stairs.map(|(x, count)| format!("H{x}V{:.1}", y(count))).join("");
        canvas.add(format_args!(r#"<path d="M{}{stairs}H{}" {stroke}/>"#, point(LEFT, y(0)), LEFT + WIDTH));
        let (entry, start) = (format!("{} ({})", shortened(name, 60), times.len()), point(LEFT, canvas.size.y + 12.0));
        canvas.add(format_args!(r#"<path d="M{start}h24" {stroke}/>"#));
        canvas.text(start + point(32.0, 0.0), 13.0, "", &entry);
        canvas.size = point(canvas.size.x.max(LEFT + 32.0 + text_width(&entry, 13.0)), canvas.size.y + 20.0);
    }
    write_page(out, title, &canvas)
}
