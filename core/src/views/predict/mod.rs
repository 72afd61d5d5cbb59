//! `%%predict`: a guess, the real outcome, and the rules under which the guess would be right.

mod capture;
mod draw;
mod model;

pub use capture::{Copies, explain, read_guess};
pub use draw::question;
pub use model::{Ending, Happened};
