//! `%%live`: a cell whose output follows the top level.

mod draw;
mod model;

pub use draw::{list, panel};
pub use model::{Cause, MOST_LIVE, Panel, Pause, Piece, State};
