//! What is different in WebAssembly.

const IS_WASM: bool = cfg!(target_family = "wasm");

/// Whether memory costs nothing until it is written, and can be given back. A module's memory only ever grows.
pub const HAS_PAGING: bool = !IS_WASM;

/// How many times data counts against the cap. The collector copies it, and without paging it leaves holes too.
pub const COPIES: usize = if HAS_PAGING { 2 } else { 3 };

/// The cap on memory: at first, and at most.
pub const MEMORY: u64 = if IS_WASM { 256 << 20 } else { 1 << 30 };
pub const MOST_MEMORY: u64 = if IS_WASM { 1 << 30 } else { 16 << 30 };

/// How deeply source may nest, quotes included. Code that walks it recurses, and a browser's call stack is small.
pub const MAX_DEPTH: usize = if IS_WASM { 200 } else { 2000 };

/// Does some work with a stack that holds the deepest source.
#[cfg(not(target_family = "wasm"))]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    const NEEDED: usize = 32 << 20;
    stacker::maybe_grow(NEEDED, 2 * NEEDED, work)
}

#[cfg(target_family = "wasm")]
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    work()
}
