//! Where each definition came from and what it read, so that a notebook can tell which values are stale.

pub(super) mod definition;
pub(super) mod expansion;
pub(super) mod fingerprint;
pub(super) mod late;
pub(super) mod proxies;
mod react;
