//! The means of drawing. Nothing here knows of the machine, or of any one view.

pub mod canvas;
pub mod lanes;
pub mod player;
pub mod svg;
pub mod table;
