//! Walking along a list that may be very long, or may never end.

use crate::heap::Value;
use crate::inspect::Class;
use crate::machine::Machine;

/// The most pairs that one snapshot walks past to count them.
pub const MOST_WALKED: usize = 4_000_000;

/// A longer stretch of a list keeps only its first and last few pairs.
const LONGEST: usize = 10;
const FIRST: usize = 4;
const LAST: usize = 2;

/// The next pair of a list, or of a stream as far as it has been forced.
pub fn next(machine: &Machine, pair: Value) -> Option<Value> {
    let rest = match machine.heap.peek(machine.heap.cdr(pair)) {
        rest if rest.is_pair() => rest,
        other => match Class::of(machine, other) {
            Class::Forced(rest) => rest,
            _ => return None,
        },
    };
    matches!(Class::of(machine, rest), Class::Pair).then_some(rest)
}

/// The pairs to draw of the list at `head`, up to the first that `is_drawn` already. Each pair that is passed
/// comes out of `allowance`.
pub fn pairs_to_draw(
    machine: &Machine,
    head: Value,
    is_drawn: impl Fn(Value) -> bool,
    allowance: &mut usize,
) -> Vec<Value> {
    let pairs = || std::iter::successors(Some(head), |&pair| next(machine, pair));
    // Brent's way to find a cycle: a marker waits at each power of two to be met again.
    let (mut length, mut marker, mut period, mut joins) = (0_usize, None, None, false);
    let mut last = [head; LAST];
    for pair in pairs() {
        joins = is_drawn(pair);
        period = marker.filter(|&(marked, _)| marked == pair).map(|(_, at)| length - at);
        if joins || period.is_some() {
            break;
        }
        if length > LONGEST.max(*allowance) {
            *allowance = 0;
            return pairs().take(FIRST).collect();
        }
        if (length + 1).is_power_of_two() {
            marker = Some((pair, length));
        }
        last[length % LAST] = pair;
        length += 1;
    }
    *allowance = allowance.saturating_sub(length);
    let mut junction = None;
    if let Some(period) = period {
        let before = pairs().zip(pairs().skip(period)).take_while(|(behind, ahead)| behind != ahead).count();
        (length, junction) = (before + period, pairs().nth(before));
        last.iter_mut().zip(pairs().skip(length.saturating_sub(LAST))).for_each(|(last, pair)| *last = pair);
    }
    match (length <= LONGEST, joins) {
        (true, _) => pairs().take(length).collect(),
        // The end is drawn already, as when each call of a recursion points further down one list.
        (false, true) => vec![head],
        (false, false) => pairs().take(FIRST).chain(junction).chain(last).collect(),
    }
}
