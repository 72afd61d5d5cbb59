//! Copying a cell's pairs to the model heap, with whatever else leads to them.

use rustc_hash::FxHashMap;

use super::Quotation;
use crate::console::Console;
use crate::fault::Fault;
use crate::heap::{Kind, Sort, Value};
use crate::inspect::values;
use crate::machine::Machine;
use crate::print::brief;
use crate::views::collect::model::{Cell, Field, Memory, Root};

const MOST_OBJECTS: usize = 2_500_000;

/// What an object may take in the copy and in the phases that are made of it.
const BYTES_PER_OBJECT: usize = 640;

/// Objects of the real heap, numbered in the order that they were met.
#[derive(Default)]
struct Objects {
    objects: Vec<Value>,
    numbers: FxHashMap<Value, u32>,
    /// Every pointer, as the numbers of its target and its holder.
    pointers: Vec<(u32, u32)>,
}

impl Objects {
    fn add(&mut self, object: Value) -> u32 {
        *self.numbers.entry(object).or_insert_with(|| {
            self.objects.push(object);
            self.objects.len() as u32 - 1
        })
    }

    /// For each object, whether it is garbage that is in no cycle and that no cycle leads to. The first `kept` are not.
    fn plain_garbage(&self, kept: usize, parts: impl Fn(Value) -> Vec<Value>) -> Vec<bool> {
        let targets = |object| {
            parts(object)
                .into_iter()
                .filter_map(|part| self.numbers.get(&part))
                .map(|&number| number as usize)
        };
        let mut counts = vec![0_u32; self.objects.len()];
        self.objects.iter().flat_map(|&object| targets(object)).for_each(|target| counts[target] += 1);
        let mut waiting: Vec<_> = (kept..counts.len()).filter(|&number| counts[number] == 0).collect();
        let mut is_garbage = vec![false; counts.len()];
        while let Some(number) = waiting.pop() {
            is_garbage[number] = true;
            for target in targets(self.objects[number]) {
                counts[target] -= 1;
                waiting.extend((counts[target] == 0 && target >= kept).then_some(target));
            }
        }
        is_garbage
    }

    /// For each object, whether it is one of the first `pairs`, or leads to one.
    fn leading_to(&mut self, pairs: usize, console: &mut Console) -> Result<Vec<bool>, Fault> {
        self.pointers.sort_unstable();
        let mut leads: Vec<bool> = (0..self.objects.len()).map(|number| number < pairs).collect();
        let mut waiting: Vec<u32> = (0..pairs as u32).collect();
        while let Some(target) = waiting.pop() {
            console.check_interrupt()?;
            let first = self.pointers.partition_point(|&(other, _)| other < target);
            for &(_, holder) in self.pointers[first..].iter().take_while(|&&(other, _)| other == target) {
                if !std::mem::replace(&mut leads[holder as usize], true) {
                    waiting.push(holder);
                }
            }
        }
        Ok(leads)
    }
}

/// The cell's pairs come first, in the order that they were made. There is no copy if too much would have to be looked at.
pub fn memory(
    machine: &Machine,
    made: Vec<Value>,
    first_address: usize,
    quotations: &[Quotation],
    roots: Vec<(String, Value)>,
    console: &mut Console,
) -> Result<Option<Memory>, Fault> {
    let heap = &machine.heap;
    let most_objects = MOST_OBJECTS.min(heap.cap() / BYTES_PER_OBJECT);
    if made.len() > most_objects {
        return Ok(None);
    }
    let mut graph = Objects::default();
    graph.numbers.reserve(made.len() + roots.len());
    for pair in made {
        console.check_interrupt()?;
        graph.add(pair);
    }
    let pairs = graph.objects.len();
    for (_, root) in &roots {
        graph.add(heap.peek(*root));
    }
    // A cycle that the program has dropped still holds its pairs, and to count references one must see it.
    let rooted = graph.objects.len();
    let is_programs = |object: &Value| match heap.kind(*object) {
        _ if object.is_closure() => {
            // The closure that a `DO` loop is made of is in a frame that the program never asked for.
            let frame = heap.field(*object, crate::heap::layout::closure::ENVIRONMENT);
            let is_made_up = frame.is_object() && machine.code.shape_of(heap, frame).is_hidden(&heap.symbols);
            !is_made_up && !machine.code.block_of(heap, *object).context.is_library
        }
        kind => {
            kind == Some(Kind::Vector) || matches!(heap.sort(*object), Some(Sort::Instance | Sort::Table))
        }
    };
    for object in heap
        .pointers_since(first_address)
        .filter(|object| object.address() >= first_address)
        .filter(is_programs)
    {
        graph.add(object);
    }
    let mut holder = 0;
    while let Some(&object) = graph.objects.get(holder) {
        console.check_interrupt()?;
        for part in parts(machine, object, quotations) {
            let target = graph.add(part);
            if holder >= pairs {
                graph.pointers.push((target, holder as u32));
            }
        }
        if graph.objects.len() > most_objects {
            return Ok(None);
        }
        holder += 1;
    }

    let is_garbage = graph.plain_garbage(rooted, |object| parts(machine, object, quotations).collect());
    let leads = graph.leading_to(pairs, console)?;
    let kept: Vec<usize> = (0..leads.len()).filter(|&number| leads[number] && !is_garbage[number]).collect();
    let address = |value: Value| {
        let object = Some(heap.peek(value)).filter(|object| object.is_in_heap())?;
        let number = *graph.numbers.get(&object)? as usize;
        if number < pairs { Some(number) } else { kept.binary_search(&number).ok() }
    };
    let mut atoms = FxHashMap::default();
    let mut field = |value: Value| {
        let value = heap.peek(value);
        let atom = || Field::Atom(brief(heap, &machine.code, value, &machine.dialect).into());
        match (address(value), value.as_fixnum()) {
            (Some(address), _) => Field::Pointer(address),
            (_, Some(number)) => Field::Integer(number),
            _ if machine.dialect.is_empty_list(value) => Field::Nil,
            _ => atoms.entry(value).or_insert_with(atom).clone(),
        }
    };
    let mut cells = Vec::with_capacity(kept.len());
    for &number in &kept {
        console.check_interrupt()?;
        let object = graph.objects[number];
        cells.push(match number < pairs {
            true => Cell::pair(field(heap.car(object)), field(heap.cdr(object))),
            false => {
                let noun = match object.is_pair() {
                    true if object.address() < first_address => "older pair",
                    true => "system pair",
                    false => values::noun(heap, object),
                };
                Cell::object(noun, parts(machine, object, quotations).filter_map(address))
            }
        });
    }
    let roots = roots.into_iter().filter_map(|(name, value)| Some(Root { name, target: address(value)? }));
    Ok(Some(Memory { cells, roots: roots.collect() }))
}

/// The objects that one points to. A closure or a suspension also holds the lists that its code quotes.
fn parts(machine: &Machine, object: Value, quotations: &[Quotation]) -> impl Iterator<Item = Value> {
    let heap = &machine.heap;
    let text = (object.is_closure() || object.is_thunk()).then(|| machine.code.block_of(heap, object).span);
    let quoted = text.into_iter().flat_map(move |text| {
        quotations.iter().filter(move |(_, span)| text.encloses(*span)).map(|(list, _)| *list)
    });
    values::parts(heap, object).chain(quoted)
}
