//! Help while typing. Jupyter counts positions in code points, and the core in bytes.

use jupyter_protocol::{
    CompleteReply, CompleteRequest, InspectReply, InspectRequest, IsCompleteReply, IsCompleteRequest,
    ReplyStatus,
};
use lithp_core::{Completeness, Session};

use crate::{guarded, media};

pub fn complete(session: &Session, CompleteRequest { code, cursor_pos }: &CompleteRequest) -> CompleteReply {
    match guarded(|| session.complete(code, byte_offset(code, *cursor_pos))) {
        Ok(found) => CompleteReply {
            matches: found.matches,
            cursor_start: code_points_before(code, found.range.start),
            cursor_end: code_points_before(code, found.range.end),
            ..CompleteReply::default()
        },
        Err(bug) => {
            CompleteReply { status: ReplyStatus::Error, error: Some(bug.into()), ..Default::default() }
        }
    }
}

pub fn inspect(session: &Session, InspectRequest { code, cursor_pos, .. }: &InspectRequest) -> InspectReply {
    match guarded(|| session.inspect(code, byte_offset(code, *cursor_pos))) {
        Ok(Some(help)) => InspectReply { found: true, data: media(help), ..InspectReply::default() },
        Ok(None) => InspectReply::default(),
        Err(bug) => {
            InspectReply { status: ReplyStatus::Error, error: Some(bug.into()), ..Default::default() }
        }
    }
}

pub fn is_complete(session: &Session, request: &IsCompleteRequest) -> IsCompleteReply {
    match guarded(|| session.completeness(&request.code)) {
        Ok(Completeness::Complete) => IsCompleteReply::complete(),
        Ok(Completeness::Incomplete { indent }) => IsCompleteReply::incomplete(indent),
        Ok(Completeness::Invalid) => IsCompleteReply::invalid(),
        Err(_) => IsCompleteReply::unknown(),
    }
}

/// A position past the end means the end.
pub fn byte_offset(code: &str, code_points: usize) -> usize {
    code.char_indices().nth(code_points).map_or(code.len(), |(offset, _)| offset)
}

pub fn code_points_before(code: &str, offset: usize) -> usize {
    code.char_indices().take_while(|&(start, _)| start < offset).count()
}
