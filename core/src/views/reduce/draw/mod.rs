//! A trace as text and as HTML, with a plot of its size.

mod page;
mod plot;
