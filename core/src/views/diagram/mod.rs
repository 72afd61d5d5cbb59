//! `%%diagram`, `%diagram` and `(DIAGRAM)`: environment diagrams.

pub mod capture;
pub mod draw;
pub mod model;

pub use capture::{Diagram, Plain, draw_top_level};
pub use model::{FILM_SETTINGS, Options, SETTINGS};
