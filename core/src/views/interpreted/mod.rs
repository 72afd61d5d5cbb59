//! Any view of a run, turned on the program that a user's interpreter is running.

mod capture;

pub use capture::{mirror_of_top_level, show};
