//! The latest cells that have been run, by number. A kernel remembers only its own.

use std::collections::{HashSet, VecDeque};

use jupyter_protocol::{HistoryEntry, HistoryReply, HistoryRequest};
use wildmatch::WildMatch;

/// The number of the only session. A request may also call it 0, "the current one".
const SESSION: usize = 1;
/// A value longer than this is not remembered.
const LONGEST_VALUE: usize = 4096;
/// The oldest cells are forgotten, so that history cannot fill the memory.
const MOST_BYTES: usize = 8 << 20;

#[derive(Default)]
pub struct History {
    cells: VecDeque<PastCell>,
    count: usize,
    bytes: usize,
}

struct PastCell {
    number: usize,
    code: String,
    value: String,
}

impl History {
    pub fn count(&self) -> usize {
        self.count
    }

    /// Adds a cell, unless it is very long, and returns its number.
    pub fn record(&mut self, code: &str) -> usize {
        self.count += 1;
        if code.len() <= MOST_BYTES / 2 {
            self.keep(PastCell { number: self.count, code: code.to_owned(), value: String::new() });
        }
        self.count
    }

    /// Gives the newest cell its value.
    pub fn record_value(&mut self, value: &str) {
        let newest = self.cells.back_mut().filter(|cell| cell.number == self.count);
        if let Some(cell) = newest.filter(|_| value.len() <= LONGEST_VALUE) {
            cell.value = value.to_owned();
            self.bytes += value.len();
        }
    }

    fn keep(&mut self, cell: PastCell) {
        self.bytes += cell.size();
        self.cells.push_back(cell);
        while self.bytes > MOST_BYTES
            && let Some(oldest) = self.cells.pop_front()
        {
            self.bytes -= oldest.size();
        }
    }

    pub fn answer(&self, request: &HistoryRequest) -> HistoryReply {
        let natural = |number: i32| usize::try_from(number).unwrap_or(0);
        let newest_first = self.cells.iter().rev();
        let (cells, with_values): (Vec<_>, _) = match *request {
            HistoryRequest::Tail { n, output, .. } => (newest_first.take(natural(n)).collect(), output),
            HistoryRequest::Range { session, start, stop, output, .. } => {
                let is_ours = session.is_none_or(|session| session == 0 || natural(session) == SESSION);
                let numbers = natural(start)..natural(stop);
                (newest_first.filter(|cell| is_ours && numbers.contains(&cell.number)).collect(), output)
            }
            HistoryRequest::Search { ref pattern, unique, n, output, .. } => {
                let (pattern, mut seen) = (WildMatch::new(pattern), HashSet::new());
                let matching = newest_first.filter(|cell| pattern.matches(&cell.code));
                (
                    matching.filter(|cell| !unique || seen.insert(&cell.code)).take(natural(n)).collect(),
                    output,
                )
            }
        };
        HistoryReply::new(cells.iter().rev().map(|cell| cell.entry(with_values)).collect())
    }
}

impl PastCell {
    fn size(&self) -> usize {
        size_of::<Self>() + self.code.len() + self.value.len()
    }

    fn entry(&self, with_value: bool) -> HistoryEntry {
        if with_value {
            HistoryEntry::InputOutput(SESSION, self.number, (self.code.clone(), self.value.clone()))
        } else {
            HistoryEntry::Input(SESSION, self.number, self.code.clone())
        }
    }
}
