//! The run-time halves of rules that only some dialects have. None of this is needed to understand the machine proper.

pub(super) mod alarm;
pub(super) mod cells;
pub(super) mod property_list;
pub(super) mod reference;
pub(super) mod reflection;
pub(super) mod snapshot;
