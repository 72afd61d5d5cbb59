//! The ink and the outline of each kind of row. Its words say the same.

use super::rows::Row;
use crate::render::svg::palette::*;
use crate::views::trace::model::{End, Kind};

/// A picture with no margin round it.
pub struct Picture {
    pub width: i32,
    pub height: i32,
    pub body: String,
}

pub struct Look {
    pub ink: &'static str,
    /// The attributes of its box.
    pub outline: String,
    pub ending_ink: &'static str,
}

impl Look {
    pub fn of(row: &Row) -> Look {
        let (ink, wash, radius) = match row.line.map(|line| line.kind) {
            Some(Kind::Call) => (BLUE, BLUE_WASH, 3),
            Some(Kind::Force | Kind::Expand) => (PURPLE, PURPLE_WASH, 11),
            Some(Kind::Jump | Kind::Resume) => (RED, RED_WASH, 11),
            Some(Kind::Process) | None => (GREY, GREY_WASH, 3),
        };
        let end = row.line.map(|line| &line.end);
        let (wash, stroke) = match end {
            _ if row.is_repeat => (YELLOW_WASH, r#" stroke-width="2.2""#),
            Some(End::Abandoned | End::Unfinished) => (PAPER, r#" stroke-dasharray="4 3""#),
            _ => (wash, ""),
        };
        Look {
            ink: if ink == BLUE { INK } else { ink },
            outline: format!(r#"rx="{radius}" fill="{wash}" stroke="{ink}"{stroke}"#),
            ending_ink: match end {
                Some(End::Value(_)) => GREEN,
                Some(End::Error) => RED,
                _ => GREY,
            },
        }
    }
}
