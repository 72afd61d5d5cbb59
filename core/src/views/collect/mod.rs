//! `%%collect`: the collector lab.

mod capture;
mod draw;
mod model;
#[cfg(test)]
mod tests;

pub use capture::{COLLECTOR, Collecting};
