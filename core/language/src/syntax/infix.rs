//! The operators that other languages write between their operands.

pub fn is_comparison(name: &str) -> bool {
    matches!(name, "=" | "<" | ">" | "<=" | ">=")
}

pub fn is_operator(name: &str) -> bool {
    is_comparison(name) || matches!(name, "+" | "-" | "*" | "/")
}
