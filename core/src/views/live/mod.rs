//! `%%live`: a cell whose output follows the top level.

mod capture;
mod draw;
mod model;

pub use capture::{MOST_LIVE, Original, run_privately};
pub use draw::{list, panel};
pub use model::{Cause, Panel, Pause, State};
