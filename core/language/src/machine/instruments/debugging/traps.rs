//! Breakpoints. They are in the code only while the inner loop runs, so nothing else need know of them.

use rustc_hash::FxHashMap;

use super::{Debugging, Stride};
use crate::base::debugger::Debugger;
use crate::code::{Code, Op};
use crate::console::Console;
use crate::machine::{Machine, Pause};
use crate::syntax::{Source, Span};

#[derive(Clone, Default)]
pub struct Traps {
    /// The edition of the breakpoints, and the count of collections, that these hold for.
    edition: u64,
    collections: u64,
    /// The lines that have breakpoints, by the offset of their source.
    lines: FxHashMap<u32, Vec<WatchedLine>>,
    all: Vec<Trap>,
}

/// A line, and the next if this one leaves a list open.
type WatchedLine = (Span, Option<Span>);

#[derive(Clone)]
struct Trap {
    pc: usize,
    lines: Vec<Span>,
    /// Whichever of the instruction and `Op::Trap` is not in the code.
    spare: Op,
}

impl Traps {
    pub fn lines_at(&self, pc: usize) -> &[Span] {
        self.all.iter().find(|trap| trap.pc == pc).map_or(&[], |trap| &trap.lines)
    }

    pub fn are_current(&self, edition: u64, code: &Code) -> bool {
        self.edition == edition && code.added.as_ref().is_some_and(Vec::is_empty)
    }

    fn exchange(&mut self, ops: &mut [Op]) {
        self.all.iter_mut().for_each(|trap| std::mem::swap(&mut trap.spare, &mut ops[trap.pc]));
    }
}

impl Machine {
    /// Takes account of new breakpoints, new code, and code that a collection has freed.
    pub(super) fn update_traps(&mut self, debugger: &mut dyn Debugger) {
        let (edition, traps) = (debugger.orders().edition, &mut self.instruments.debugging.traps);
        let starts = match self.code.added.replace(Vec::new()) {
            Some(added) if traps.edition == edition => added,
            _ => {
                *traps = Traps { edition, ..Traps::default() };
                self.code.starts_of_blocks()
            }
        };
        if std::mem::replace(&mut traps.collections, self.instruments.counts.collections)
            != self.instruments.counts.collections
        {
            traps.all.retain(|trap| self.code.live_block(trap.pc).is_some());
            traps.lines.retain(|&start, _| self.sources.find(Span { start, end: start + 1 }).is_some());
        }
        starts.into_iter().for_each(|start| self.set_traps(start, debugger));
    }

    fn set_traps(&mut self, start: usize, debugger: &mut dyn Debugger) {
        let Some(block) = self.code.live_block(start) else { return };
        let Traps { lines, all, .. } = &mut self.instruments.debugging.traps;
        all.retain(|trap| !block.range.contains(&trap.pc));
        // A macro may have brought in lines from another cell.
        let mut sources: Vec<_> =
            block.starts.iter().filter_map(|start| self.sources.find(start.span)).collect();
        sources.sort_unstable_by_key(|source| source.offset);
        sources.dedup_by_key(|source| source.offset);
        for source in sources.into_iter().filter(|_| !block.context.is_library) {
            let marked = lines
                .entry(source.offset)
                .or_insert_with(|| marks(source, &debugger.breakpoints(&source.text)));
            for &(line, next) in &*marked {
                for pc in
                    self.code.arrivals(block, line).into_iter().chain(self.code.stand_in(block, line, next))
                {
                    match all.iter_mut().find(|trap| trap.pc == pc) {
                        Some(trap) => trap.lines.push(line),
                        None => all.push(Trap { pc, lines: vec![line], spare: Op::Trap }),
                    }
                }
            }
        }
    }

    /// Runs the inner loop no further than the next place where there may be cause to stop.
    #[inline(never)]
    pub(in crate::machine) fn dispatch_to_trap(&mut self, is_followed: bool, console: &mut Console) -> Pause {
        if self.instruments.debugging.traps.collections != self.instruments.counts.collections {
            match console.host.debugger() {
                Some(debugger) => self.update_traps(debugger),
                None => self.look_for_debugger(console),
            }
        }
        let Debugging { floor, traps, stride, passing, is_pausing, .. } = &mut self.instruments.debugging;
        let pause = if !traps.lines_at(self.stack.pc).is_empty() || passing.is_some() || *is_pausing {
            *floor = Some(i64::MAX);
            self.dispatch::<true>()
        } else {
            *floor = stride.as_ref().map(Stride::floor);
            traps.exchange(&mut self.code.ops);
            let is_followed = is_followed || floor.is_some();
            let pause = if is_followed { self.dispatch::<true>() } else { self.dispatch::<false>() };
            self.instruments.debugging.traps.exchange(&mut self.code.ops);
            pause
        };
        self.instruments.debugging.floor = None;
        pause
    }
}

fn marks(source: &Source, numbers: &[usize]) -> Vec<WatchedLine> {
    let lines =
        Vec::from_iter(source.lines().take(numbers.iter().max().map_or(0, |last| last.saturating_add(1))));
    let mark = |&number: &usize| {
        let line = *lines.get(number.checked_sub(1)?)?;
        let count = |brackets: [char; 2]| source.text[source.range(line)].matches(brackets).count();
        Some((line, lines.get(number).copied().filter(|_| count(['(', '[']) > count([')', ']']))))
    };
    numbers.iter().filter_map(mark).collect()
}
