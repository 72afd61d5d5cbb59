//! Reference counting (Collins), alone and in front of a tracer (Deutsch and Bobrow).

use super::heap::{Address, Cell, Header, Heap};
use super::marking;
use super::phase::Lab;
use crate::base::wording::counted;
use crate::fault::Fault;

/// Two bits hold the counts 0, 1 and 2, and one pattern for "too many".
const STICKS_AT: usize = 3;
/// How many waves of a cascade get a picture of their own.
const WAVES_SHOWN: usize = 2;

pub fn count_references(lab: &mut Lab) -> Result<(), Fault> {
    count(lab.heap, usize::MAX);
    lab.record(
        "Count",
        "Each cell counts the pointers to it. A count of 0 means that the program has let go.",
        &[],
    );
    cascade(lab)
}

pub fn count_then_trace(lab: &mut Lab) -> Result<(), Fault> {
    count(lab.heap, STICKS_AT);
    let caption = format!(
        "Each cell counts the pointers to it, in two bits: at {STICKS_AT} the count sticks for good."
    );
    lab.record("Count", &caption, &[]);
    cascade(lab)?;

    marking::mark(lab, |_, _| {})?;
    let caption = "Counts cannot free a cycle or a stuck cell, so a tracer marks all that the roots reach.";
    lab.record("Mark", caption, &[]);

    let before = in_use(lab.heap);
    let free = marking::sweep(lab)?;
    count(lab.heap, STICKS_AT);
    let outcome = match before - in_use(lab.heap) {
        0 => "finds that counting missed nothing".to_owned(),
        missed => format!("frees the {} that counting missed", counted(missed, "cell")),
    };
    lab.record("Sweep", &format!("The sweep {outcome}, and counts the survivors afresh."), &[("free", free)]);
    Ok(())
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
fn cascade(lab: &mut Lab) -> Result<(), Fault> {
    let is_dead = |address: &Address| lab.heap.cells[*address].header == Header::Count(0);
    let mut wave: Vec<Address> = (0..lab.heap.cells.len()).filter(is_dead).collect();
    if wave.is_empty() {
        lab.record("Release", "No count is 0, so counting frees nothing.", &[]);
    }
    let (mut waves, mut freed) = (0, 0);
    while !wave.is_empty() {
        waves += 1;
        freed += wave.len();
        wave = release(lab, &wave)?;
        if waves <= WAVES_SHOWN || wave.is_empty() {
            let cells = counted(std::mem::take(&mut freed), "cell");
            let caption = match wave.len() {
                0 => format!("{cells} freed. No count is 0 now, so counting has done all it can."),
                more => format!("{cells} freed. A freed cell lets go of its fields: {more} more at 0."),
            };
            lab.record(if waves == 1 { "Release" } else { "Cascade" }, &caption, &[]);
        }
    }
    Ok(())
}

/// Frees the cells, and returns those that nothing else held.
fn release(Lab { heap, poll, .. }: &mut Lab, dead: &[Address]) -> Result<Vec<Address>, Fault> {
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
