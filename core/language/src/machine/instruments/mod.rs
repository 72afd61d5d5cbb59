//! Ways of following and measuring a run from outside. None of them changes a result.

pub(super) mod checks;
pub(super) mod costs;
pub(super) mod debugging;
pub(super) mod force_for_comparison;
pub(super) mod force_for_print;
pub(super) mod watch;

#[derive(Clone, Default)]
pub struct Instruments {
    pub(super) watch: watch::Watch,
    pub(super) debugging: debugging::Debugging,
    pub counts: watch::Counts,
    pub(super) overhead: costs::Overhead,
    /// How many more allocations are each to start a collection. Tests use this to find a missing root.
    pub stress: u32,
    /// The machine is a copy whose values are held outside it, so a run fails if it needs a collection.
    pub is_never_collected: bool,
    /// In a machine that mirrors an interpreted program, where that program stands. Only `inspect` knows the type.
    pub moment: Option<std::rc::Rc<dyn std::any::Any>>,
}
