//! The prose of errors: what went wrong, where, and what may have been meant.

pub(super) mod diagnose;
pub(super) mod error;
pub(super) mod hint;
