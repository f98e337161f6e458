//! How the table of [`Parameters`](super::Parameters) becomes a struct whose fields can be set by name.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::{Error, Result};

/// Each row is a doc comment and `name: type = default, least..=most;`. A switch is a `bool`, on by default.
macro_rules! parameter_table {
    (
        switches { $($(#[doc = $switch_doc:literal])+ $switch:ident;)* }
        numbers { $($(#[doc = $doc:literal])+ $name:ident: $type:ty = $default:expr, $range:expr;)* }
    ) => {
        /// The solver's switches and numbers. None of them changes an optimum, only the way to it.
        #[derive(Clone, Debug)]
        pub(crate) struct Parameters {
            $($(#[doc = $switch_doc])+ pub $switch: bool,)*
            $($(#[doc = $doc])+ pub $name: $type,)*
        }

        impl Default for Parameters {
            fn default() -> Self {
                Self { $($switch: true,)* $($name: $default,)* }
            }
        }

        impl Parameters {
            /// Each parameter on a line, with its value, its range and its meaning, and tabs between them.
            pub(crate) fn listing(&self) -> String {
                let line = |name: &str, value: &dyn std::fmt::Display, range: String, doc: &[&str]| {
                    format!("{name}\t{value}\t{range}\t{}\n", doc.concat().trim())
                };
                [
                    $(line(stringify!($switch), &self.$switch, "true or false".into(), &[$($switch_doc),+]),)*
                    $(line(stringify!($name), &self.$name, stringify!($range).replace("..=", " to "), &[$($doc),+]),)*
                ]
                .concat()
            }

            pub(crate) fn set(&mut self, name: &str, text: &str) -> crate::Result<()> {
                use super::parameter_table::parse;
                match name {
                    $(stringify!($switch) => self.$switch = parse(name, text, false..=true)?,)*
                    $(stringify!($name) => self.$name = parse(name, text, $range)?,)*
                    _ => return Err(super::parameter_table::unknown(name)),
                }
                Ok(())
            }

            /// Settings for the oracle tests. They make small games take the paths that are meant for large ones.
            #[cfg(test)]
            pub(crate) fn random(seed: u64) -> Self {
                use rand::RngExt;
                use super::parameter_table::draw;
                let rng = &mut crate::testing::rng(!seed);
                let share = [0.1, 0.3, 0.6][seed as usize % 3];
                Self {
                    $($switch: !rng.random_bool(share / 2.0),)*
                    $($name: {
                        let range: std::ops::RangeInclusive<$type> = $range;
                        let drawn = draw(rng, *range.start() as f64, *range.end() as f64) as $type;
                        if rng.random_bool(share) { drawn.clamp(*range.start(), *range.end()) } else { $default }
                    },)*
                }
            }
        }
    };
}
pub(super) use parameter_table;

pub(super) fn parse<T: FromStr + PartialOrd + Display>(name: &str, text: &str, range: RangeInclusive<T>) -> Result<T> {
    text.parse().ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let (text, (least, most)) = (text.escape_debug(), range.into_inner());
        Error::Invalid(format!("`{text}` is no value for the parameter {name}; write one from {least} to {most}"))
    })
}

pub(super) fn unknown(name: &str) -> Error {
    Error::Invalid(format!("the solver has no parameter `{}`; `--set list` names them all", name.escape_debug()))
}

/// Half of the draws are the least value, which is what small games need. The others are even on a logarithmic scale.
#[cfg(test)]
pub(super) fn draw(rng: &mut impl rand::RngExt, least: f64, most: f64) -> f64 {
    let share: f64 = rng.random_range(-1.0..1.0);
    least + (share.max(0.0) * (most - least).ln_1p()).exp_m1()
}
