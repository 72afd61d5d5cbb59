//! Reference counting (Collins), alone and in front of a tracer (Deutsch and Bobrow).

use super::Poll;
use super::heap::{Address, Cell, Header, Heap};
use super::marking;
use super::phase::{Phase, cells_in_words};
use crate::fault::Fault;

/// Two bits hold the counts 0, 1 and 2, and one pattern for "too many".
const STICKS_AT: usize = 3;
/// How many waves of a cascade get a picture of their own.
const WAVES_SHOWN: usize = 2;

pub fn count_references(heap: &mut Heap, poll: Poll) -> Result<Vec<Phase>, Fault> {
    count(heap, usize::MAX);
    let caption = "Each cell counts the pointers to it. A count of 0 means that the program has let go.";
    let mut phases = vec![Phase::of(heap, "Count", caption)];
    cascade(heap, &mut phases, poll)?;
    Ok(phases)
}

pub fn count_then_trace(heap: &mut Heap, poll: Poll) -> Result<Vec<Phase>, Fault> {
    count(heap, STICKS_AT);
    let caption = format!(
        "Each cell counts the pointers to it, in two bits: at {STICKS_AT} the count sticks for good."
    );
    let mut phases = vec![Phase::of(heap, "Count", caption)];
    cascade(heap, &mut phases, poll)?;

    marking::mark(heap, poll)?;
    let caption = "Counts cannot free a cycle or a stuck cell, so a tracer marks all that the roots reach.";
    phases.push(Phase::of(heap, "Mark", caption));

    let before = in_use(heap);
    let free = marking::sweep(heap, poll)?;
    count(heap, STICKS_AT);
    let caption = match before - in_use(heap) {
        0 => "The sweep finds that counting missed nothing, and counts the survivors afresh.".to_owned(),
        missed => format!(
            "The sweep frees the {} that counting missed, and counts the survivors afresh.",
            cells_in_words(missed)
        ),
    };
    phases.push(Phase::of(heap, "Sweep", caption).with_register("free", free));
    Ok(phases)
}

fn in_use(heap: &Heap) -> usize {
    heap.cells.iter().filter(|cell| cell.header != Header::Free).count()
}

fn count(heap: &mut Heap, sticks_at: usize) {
    let mut counts = vec![0; heap.cells.len()];
    let from_cells = heap.cells.iter().flat_map(Cell::targets);
    for target in heap.roots.iter().map(|root| root.target).chain(from_cells) {
        counts[target] += 1;
    }
    for (cell, count) in heap.cells.iter_mut().zip(counts) {
        if cell.header != Header::Free {
            cell.header = if count < sticks_at { Header::Count(count) } else { Header::Stuck };
        }
    }
}

/// Frees every cell whose count is zero, and every cell whose count then falls to zero.
fn cascade(heap: &mut Heap, phases: &mut Vec<Phase>, poll: Poll) -> Result<(), Fault> {
    let is_dead = |address: &Address| heap.cells[*address].header == Header::Count(0);
    let mut wave: Vec<Address> = (0..heap.cells.len()).filter(is_dead).collect();
    if wave.is_empty() {
        phases.push(Phase::of(heap, "Release", "No count is 0, so counting frees nothing."));
    }
    let (mut waves, mut freed) = (0, 0);
    while !wave.is_empty() {
        waves += 1;
        freed += wave.len();
        wave = release(heap, &wave, poll)?;
        if waves <= WAVES_SHOWN || wave.is_empty() {
            let cells = cells_in_words(std::mem::take(&mut freed));
            let caption = match wave.len() {
                0 => format!("{cells} freed. No count is 0 now, so counting has done all it can."),
                more => format!("{cells} freed. A freed cell lets go of its fields: {more} more at 0."),
            };
            phases.push(Phase::of(heap, if waves == 1 { "Release" } else { "Cascade" }, caption));
        }
    }
    Ok(())
}

/// Frees the cells, and returns those that nothing else held.
fn release(heap: &mut Heap, dead: &[Address], poll: Poll) -> Result<Vec<Address>, Fault> {
    let mut orphans = Vec::new();
    for &address in dead {
        poll()?;
        let cell = std::mem::replace(&mut heap.cells[address], Cell::empty(Header::Free));
        for target in cell.targets() {
            if let Header::Count(count) = &mut heap.cells[target].header {
                *count -= 1;
                if *count == 0 {
                    orphans.push(target);
                }
            }
        }
    }
    Ok(orphans)
}
