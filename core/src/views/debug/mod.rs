//! What a debugger is shown of a stopped machine. Its model is in `base::debugger`, and its client draws that.

mod capture;

pub use capture::{Stopped, guide};
