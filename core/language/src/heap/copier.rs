//! Cheney's copying algorithm.
//!
//! Roots are copied to a second array, which is then scanned from the bottom, copying whatever it points
//! to. The array is its own queue, so no depth of data needs any stack.

use super::value::tag;
use super::{Address, Header, Kind, Symbol, Symbols, Value};

/// Most objects have no more words than this.
const SHORT: usize = 6;

/// The low byte of the word left behind by a move. The rest of it is the new address.
const MOVED: u64 = 0xf0 | tag::HEADER;

/// The names that have been reached, for their holders to follow.
#[derive(Default)]
pub struct NamesReached {
    /// Each comes here once.
    pub symbols: Vec<Symbol>,
    /// The headers of frames, which say what names they bind.
    pub frames: Vec<Header>,
}

/// The parts of a collection, borrowed one by one so that they can stay in the processor's registers.
pub(super) struct Copier<'c> {
    pub from: &'c mut [u64],
    pub to: &'c mut [u64],
    pub top: usize,
    pub symbols: &'c mut Symbols,
    pub code_seen: &'c mut [bool],
    pub code_reached: &'c mut Vec<usize>,
    pub names: &'c mut Option<NamesReached>,
}

impl Copier<'_> {
    /// Forwards the copied words from `at` up to about `end`, and returns how far it came.
    #[inline(always)]
    pub fn scan(&mut self, mut at: usize, end: usize) -> usize {
        while at < self.top.min(end) {
            let word = self.to[at];
            if word & tag::MASK != tag::HEADER {
                self.to[at] = self.forward(Value(word)).0;
            } else if Header(word).kind().is_raw() {
                at += Header(word).length();
            } else if let Some(names) = self.names.as_mut().filter(|_| Header(word).is(Kind::Frame)) {
                names.frames.push(Header(word));
            }
            at += 1;
        }
        at
    }

    /// A value's new place. It is copied there the first time.
    #[inline(always)]
    pub fn forward(&mut self, value: Value) -> Value {
        let tag = value.0 & tag::MASK;
        if tag & 1 == 0 {
            return value;
        }
        if tag > tag::SOURCE_PAIR {
            self.reach(value);
            return value;
        }
        let from = &mut self.from[value.address()..];
        let first = from[0];
        if first & 0xff == MOVED {
            return Value::pointer(tag, (first >> 8) as usize);
        }
        let size = match tag {
            tag::PAIR | tag::CLOSURE => 2,
            tag::OBJECT => 1 + Header(first).length(),
            tag::THUNK if first == Value::FORCED.0 => 2,
            tag::THUNK => 4,
            _ => 3,
        };
        let address = self.top;
        // A copy of unknown length would be a call. What a short one writes too much, the next overwrites.
        match (from.first_chunk::<SHORT>(), self.to[address..].first_chunk_mut::<SHORT>()) {
            (Some(words), Some(place)) if size <= SHORT => *place = *words,
            _ => self.to[address..address + size].copy_from_slice(&from[..size]),
        }
        from[0] = (address as u64) << 8 | MOVED;
        self.top += size;
        Value::pointer(tag, address)
    }

    /// Notes a symbol, or a place in the code.
    #[inline(always)]
    fn reach(&mut self, value: Value) {
        if let Some(symbol) = value.as_symbol() {
            if self.symbols.reach(symbol)
                && let Some(names) = self.names
            {
                names.symbols.push(symbol);
            }
        } else if value.0 & tag::MASK == tag::CODE {
            let pc = Address::of(value).pc();
            if !std::mem::replace(&mut self.code_seen[pc], true) {
                self.code_reached.push(pc);
            }
        }
    }
}
