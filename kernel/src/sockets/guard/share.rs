//! The memory that connections hold between them, so that many cannot do what one may not.

use std::sync::atomic::{AtomicUsize, Ordering};

/// What a connection may hold each way, whatever the others do.
const OWN_BYTES: usize = 256 << 10;
/// What all may hold each way, beyond their own.
const POOL_BYTES: usize = 256 << 20;

static INWARD: AtomicUsize = AtomicUsize::new(0);
static OUTWARD: AtomicUsize = AtomicUsize::new(0);

/// One connection's part of a pool. Dropping it gives that back.
pub struct Share {
    pool: &'static AtomicUsize,
    taken: usize,
}

impl Share {
    pub fn inward() -> Self {
        Self { pool: &INWARD, taken: 0 }
    }

    pub fn outward() -> Self {
        Self { pool: &OUTWARD, taken: 0 }
    }

    /// Whether the connection may hold this much. If so, that is its share from now on.
    pub fn resize(&mut self, bytes: usize) -> bool {
        let wanted = bytes.saturating_sub(OWN_BYTES);
        let change = |in_use: usize| Some(in_use - self.taken + wanted).filter(|&sum| sum <= POOL_BYTES);
        let is_granted = self.pool.fetch_update(Ordering::Relaxed, Ordering::Relaxed, change).is_ok();
        if is_granted {
            self.taken = wanted;
        }
        is_granted
    }
}

impl Drop for Share {
    fn drop(&mut self) {
        self.resize(0);
    }
}
