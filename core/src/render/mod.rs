//! The means of drawing. Nothing here knows of the machine, or of any one view.

pub mod lanes;
pub mod player;
pub mod table;

pub use crate::base::svg;
