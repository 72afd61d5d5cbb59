//! The caps that keep a cell from ending the kernel.

use crate::base::platform::{MEMORY, MOST_MEMORY};
use crate::base::wording::{did_you_mean, in_prose};

/// What one part of a form may take while it is read, and while it is compiled.
pub const BYTES_PER_PART_READ: usize = 256;
pub const BYTES_PER_PART_COMPILED: usize = 1024;

/// What the printer may take for each pair on its path.
pub const BYTES_PER_PAIR_PRINTED: usize = 128;

/// The settings that `%limit` and `--limit` change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    pub memory: u64,
    pub output: u64,
    pub print: u64,
    pub steps: u64,
    /// The most that a cell may raise `memory` to.
    pub most_memory: u64,
}

pub struct Limit {
    pub name: &'static str,
    pub help: &'static str,
    least: u64,
    most: u64,
    is_size: bool,
    field: fn(&mut Limits) -> &mut u64,
}

#[rustfmt::skip]
pub const LIMITS: [Limit; 4] = [
    Limit { name: "memory", help: "Data, calls in progress, names, code and source text together.",
        least: 8 << 20, most: MOST_MEMORY, is_size: true, field: |limits| &mut limits.memory },
    Limit { name: "output", help: "What one cell may print and draw.",
        least: 1 << 10, most: 1 << 30, is_size: true, field: |limits| &mut limits.output },
    Limit { name: "print", help: "Elements shown of any one suspended list.",
        least: 1, most: 10_000, is_size: false, field: |limits| &mut limits.print },
    Limit { name: "steps", help: "Calls in one cell.",
        least: 1, most: u64::MAX, is_size: false, field: |limits| &mut limits.steps },
];

impl Default for Limits {
    fn default() -> Self {
        Self { memory: MEMORY, output: 2 << 20, print: 30, steps: u64::MAX, most_memory: MOST_MEMORY }
    }
}

impl Limits {
    /// Applies a setting such as `memory=256M`. The error is a sentence for the user.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, amount) = setting.split_once('=').unwrap_or((setting, ""));
        let limit = Limit::named(name.trim())?;
        let example = if limit.is_size { "256M" } else { "100" };
        let amount = parse(amount.trim(), limit.is_size).ok_or_else(|| {
            format!("`{setting}` is not a setting. It is written like `{}={example}`.", limit.name)
        })?;
        if !(limit.least..=limit.most).contains(&amount) {
            return Err(format!(
                "`{}` can be from {} to {}.",
                limit.name,
                limit.spell(limit.least),
                limit.spell(limit.most)
            ));
        }
        *(limit.field)(self) = amount;
        if limit.name == "memory" {
            self.most_memory = amount;
        }
        Ok(())
    }

    /// Lowers the cap on memory, for good, to what a process with only so many bytes of addresses can keep to.
    #[doc(hidden)]
    pub fn fit_addresses(&mut self, bytes: u64) {
        /// What the program itself and its threads take.
        const PROGRAM: u64 = 512 << 20;
        /// The collector's spaces, the stack and a private copy have addresses for this many times the cap between them.
        const SPREAD: u64 = 5;
        let most = ((bytes.saturating_sub(PROGRAM) / SPREAD) >> 20 << 20).max(LIMITS[0].least);
        self.most_memory = self.most_memory.min(most);
        self.memory = self.memory.min(most);
    }

    pub fn memory_bytes(&self) -> usize {
        usize::try_from(self.memory).unwrap_or(usize::MAX)
    }

    /// The most parts that a form may have, as it is written.
    pub fn most_parts_read(&self) -> usize {
        self.memory_bytes() / BYTES_PER_PART_READ
    }

    /// The bytes of the text of past cells that are kept, to show places in.
    pub fn most_past_text(&self) -> usize {
        self.memory_bytes() / 16
    }

    /// The bytes of all source text, with the cell that is running and the files that it is loading.
    pub fn most_text(&self) -> usize {
        self.memory_bytes() / 3
    }

    /// The bytes of one value in print, however much output is allowed.
    pub fn most_printed(&self) -> usize {
        self.memory_bytes() / 8
    }

    pub fn prefix(&self) -> usize {
        self.print as usize
    }
}

impl Limit {
    pub fn named(name: &str) -> Result<&'static Limit, String> {
        let names = || LIMITS.iter().map(|limit| limit.name);
        LIMITS.iter().find(|limit| limit.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            format!(
                "There is no limit `{name}`.{} They are {}.",
                did_you_mean(name, names()),
                in_prose(names())
            )
        })
    }

    /// Its setting, as it would be typed.
    pub fn setting(&self, limits: &Limits) -> String {
        self.spell(*(self.field)(&mut limits.clone()))
    }

    fn spell(&self, amount: u64) -> String {
        match amount {
            u64::MAX => "none".to_owned(),
            _ if self.is_size => in_bytes(amount),
            _ => amount.to_string(),
        }
    }
}

/// Reads `none`, `1000`, `1_000`, `64k`, `1.5G` or `256MiB`. A size counts in 1024s.
fn parse(text: &str, is_size: bool) -> Option<u64> {
    let text = text.to_ascii_lowercase().replace(['_', ','], "");
    if ["none", "off"].contains(&text.as_str()) {
        return Some(u64::MAX);
    }
    let (digits, unit) = text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let unit = unit.trim_end_matches('b').trim_end_matches('i');
    let power = ["", "k", "m", "g"].iter().position(|&prefix| prefix == unit)?;
    let amount = digits.trim().parse::<f64>().ok().filter(|amount| *amount >= 0.0)?;
    Some((amount * if is_size { 1024_f64 } else { 1000_f64 }.powi(power as i32)) as u64)
}

/// `256M`, in the largest unit that is exact.
pub fn in_bytes(bytes: u64) -> String {
    let exact =
        [(30, "G"), (20, "M"), (10, "K")].into_iter().find(|(bits, _)| bytes.trailing_zeros() >= *bits);
    exact.map_or_else(|| bytes.to_string(), |(bits, unit)| format!("{}{unit}", bytes >> bits))
}
