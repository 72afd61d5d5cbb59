//! `%%compare`: one cell in several dialects.

mod capture;
mod draw;
mod model;

pub use capture::{Columns, Original, Trial, compare, is_light, try_privately};
pub use model::{Column, Verdict};
