//! Sixteen `f32` lanes, on the widest instructions that the processor turns out to have.
//!
//! A [`Kernel`] is written once against [`Vector`] and compiled for each instruction set. The x86 vector types are
//! private, and [`Isa::run`] names one only after detecting its features: that is what makes their intrinsics sound.
//! Kernels mark their helpers `#[inline(always)]` and avoid closures, which would be compiled without the features.

mod isa;
mod portable;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use self::isa::Isa;
pub(crate) use self::vector::{Bits, Kernel, Lanes, Mask, Vector, WIDTH};
