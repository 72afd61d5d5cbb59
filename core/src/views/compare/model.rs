//! What one cell did in one dialect.

use crate::Display;

pub struct Column {
    pub dialect: String,
    pub verdict: Verdict,
    pub printed: String,
    pub displays: Vec<Display>,
}

pub enum Verdict {
    Value(Option<String>),
    Error { kind: String, message: String },
    RanAway(String),
}
