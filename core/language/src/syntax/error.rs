//! Why a text could not be read.

use super::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    /// What is wrong and what to do about it, in sentences for a beginner.
    pub message: String,
    pub span: Span,
    /// The text stopped too soon, so more of it could mend the error.
    pub incomplete: bool,
    /// Whether the memory limit stopped the reading.
    pub is_too_large: bool,
}

impl ReadError {
    pub(super) fn new(message: impl Into<String>, span: Span) -> Self {
        Self { message: message.into(), span, incomplete: false, is_too_large: false }
    }

    pub(super) fn incomplete(message: impl Into<String>, span: Span) -> Self {
        Self { incomplete: true, ..Self::new(message, span) }
    }

    pub(super) fn too_large(span: Span) -> Self {
        Self {
            is_too_large: true,
            ..Self::new("It has more parts than the memory limit has room for.", span)
        }
    }
}

/// As much of a user's text as belongs in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
