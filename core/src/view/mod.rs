//! Pictures and tables. A view reads plain data, and never touches the heap.

pub mod collect;
pub mod comparison;
pub mod diagram;
pub mod family;
pub mod history;
mod indent;
pub mod reduce;
pub mod snapshot;
pub mod stepper;
pub mod svg;
pub mod table;
