//! The tally of a cell's checks. Its model is `base::tally`.

mod capture;
mod draw;

pub use capture::{conclude, mark};
