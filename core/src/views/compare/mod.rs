//! `%%compare`: one cell in several dialects.

mod capture;
mod draw;
mod model;

pub use capture::{Columns, Heading, Original, Trial, compare};
