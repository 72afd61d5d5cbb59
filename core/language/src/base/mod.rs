//! What every other module may use: the host, the limits, and small ways with words.

pub mod debugger;
pub mod host;
pub mod index;
pub mod limits;
pub mod numbered;
pub mod options;
pub mod platform;
pub mod svg;
pub mod tally;
pub mod text;
pub mod track;
pub mod wording;
