//! `%%compare`: one cell in several dialects.

mod capture;
mod draw;
mod model;

pub use capture::{Columns, Original, Trial, compare, try_privately};
pub use model::{Column, Verdict};
