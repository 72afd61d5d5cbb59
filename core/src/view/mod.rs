//! Pictures and tables. A view reads plain data, and never touches the heap.

pub mod collect;
pub mod svg;
pub mod diagram;
pub mod snapshot;
