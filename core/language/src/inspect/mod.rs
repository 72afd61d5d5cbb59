//! A run, in the terms of the program's source. Every view sees the machine through this module.
//!
//! The compiler records what each instruction stands for, and the machine reports the calls and jumps that it makes.
//! From those, this module gives:
//!
//! - one stream of [`Event`]s, and the calls that they are about, in a [`Run`];
//! - one reader of frames, the [`Log`], and of the calls in progress and their pending work, [`Active`];
//! - one account of what a value is, its [`Class`], and of its parts.
//!
//! Invariant: nothing here changes a result or forces a suspension, and no instruction or register gets past it.

mod active;
mod events;
mod frames;
pub mod interpreted;
mod left;
mod names;
mod primitives;
mod route;
mod run;
mod steps;
pub mod text;
pub mod values;

pub use active::Active;
pub use events::{Call, CallId, CallKind, Entry, Event, Fate, Jump, Leap, Passage, Search, Valued};
pub use frames::{Log, Opening, Record};
pub use names::{Mention, free_names, names_relied_on};
pub use run::{History, Run};
pub use values::Class;
