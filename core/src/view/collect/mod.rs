//! The collector lab: six garbage collectors, each run on a model heap and drawn phase by phase.
//!
//! They follow section 4 of Wise's *Interpreters for Functional Programming* and section 3.6 of
//! Queinnec's *Lisp, Almost a Whole Truth*. Each takes time in proportion to the heap.

mod compacting;
mod copying;
mod counting;
mod draw;
mod heap;
mod marking;
mod phase;
#[cfg(test)]
mod tests;
mod text;

pub use heap::{Cell, Field, Heap, Root};
use phase::Phase;

use super::svg;
use crate::Display;
use crate::fault::Fault;

/// Fails if the user has interrupted. Whatever follows pointers asks it at each cell.
pub type Poll<'p> = &'p mut dyn FnMut() -> Result<(), Fault>;

pub struct Collector {
    pub name: &'static str,
    title: &'static str,
    run: fn(&mut Heap, Poll) -> Result<Vec<Phase>, Fault>,
}

pub static COLLECTORS: [Collector; 6] = [
    Collector { name: "refcount", title: "Reference counting", run: counting::count_references },
    Collector {
        name: "mark-sweep",
        title: "Mark and sweep, by pointer reversal",
        run: marking::mark_and_sweep,
    },
    Collector { name: "compact", title: "Mark and compact", run: compacting::mark_and_compact },
    Collector { name: "copy", title: "Stop and copy", run: copying::stop_and_copy },
    Collector { name: "incremental", title: "Incremental copying", run: copying::copy_incrementally },
    Collector { name: "hybrid", title: "Small counts, then tracing", run: counting::count_then_trace },
];

/// What became of the pairs. Other objects are collected too, but not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Tally {
    live: usize,
    freed: usize,
    leaked: usize,
}

impl Collector {
    fn collect(&self, heap: &mut Heap, poll: Poll) -> Result<(Vec<Phase>, Tally), Fault> {
        if heap.cells.is_empty() {
            return Ok((Vec::new(), Tally { live: 0, freed: 0, leaked: 0 }));
        }
        let made = heap.pairs_in_use();
        let mut phases = (self.run)(heap, poll)?;
        let kept = heap.pairs_in_use();
        let leaked = heap.label_leaks(poll)?;
        if leaked > 0 {
            let caption = "No root reaches these cells, but a cycle keeps their counts above 0 for ever.";
            phases.push(Phase::of(heap, "Leak", caption));
        }
        Ok((phases, Tally { live: kept - leaked, freed: made - kept, leaked }))
    }

    pub fn show(&self, mut heap: Heap, poll: Poll) -> Result<Display, Fault> {
        let (phases, Tally { live, freed, leaked }) = self.collect(&mut heap, poll)?;
        let heading = match live + freed + leaked {
            0 => format!("{}: the program made no pairs. CONS and LIST make them.", self.title),
            1 => format!("{}, on the one pair that the program made", self.title),
            pairs => format!("{}, on the {pairs} pairs that the program made", self.title),
        };
        let verdict = format!("{live} live, {freed} freed, {leaked} leaked");

        let width = draw::width(&phases);
        let mut text = format!("{heading}\n\n");
        let mut html = format!(r#"<div class="lithp-collect"><div style="font-weight:bold">{heading}</div>"#);
        for (phase, number) in phases.iter().zip(1..) {
            let told = text::phase(number, phase);
            html += &format!(
                r#"<div style="margin:0.9em 0 0.3em"><b>{number}. {}.</b> {}</div><div>{}</div>"#,
                phase.title,
                svg::escape(&phase.caption),
                svg::image(&draw::phase(phase, width), &told),
            );
            text += &(told + "\n");
        }
        html += &format!(r#"<div style="margin-top:0.6em;font-weight:bold">{verdict}</div></div>"#);
        Ok(Display { text: text + &verdict, html: Some(html), svg: None })
    }
}
