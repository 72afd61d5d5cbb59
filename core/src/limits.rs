//! The caps that keep a cell from ending the kernel.

/// The settings that `%limit` and `--limit` change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes of stack and heap together.
    pub(crate) memory: u64,
    /// Bytes of output from one cell.
    pub(crate) output: u64,
    /// Elements shown of any one suspended list.
    pub(crate) print: u64,
    /// Calls in one cell.
    pub(crate) steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory: 1 << 30, output: 4 << 20, print: 30, steps: u64::MAX }
    }
}

impl Limits {
    /// Applies a setting such as `memory=256M`. The error is a sentence for the user.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        Err(format!("{setting} is not a limit."))
    }
}
