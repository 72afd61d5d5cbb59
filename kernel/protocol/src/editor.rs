//! The requests of Lithp's extension for JupyterLab. Their shapes are in `web/editor/messages.d.ts`.

use jupyter_protocol::{
    ExecuteReply, JupyterMessageContent as Content, ReplyError, ReplyStatus, UnknownMessage,
};
use lithp_core::editor::{Cell, Meant, Rehearsed, Standing};
use serde_json::{Value, json};

use crate::assist::{byte_offset, code_points_before};
use crate::client::{Audience, Client, Notebook};
use crate::execute::{INTERRUPTED, origin};
use crate::request::Cells;
use crate::{Request, Shell, error, guarded, media};

const MOST_CELLS: usize = 10_000;
const MOST_BYTES: usize = 4 << 20;

impl Shell {
    /// `None` if the request is not one of the editor's.
    pub(crate) fn serve_editor(
        &mut self,
        request: &Request,
        asked: &Value,
        client: &mut dyn Client,
    ) -> Option<Content> {
        let answer = match request.kind.as_str() {
            "lithp_survey_request" => Self::survey,
            "lithp_rehearse_request" => Self::rehearse,
            "lithp_vocabulary_request" => Self::vocabulary,
            "lithp_definition_request" => Self::definition,
            _ => return None,
        };
        let (kernel, cells) = (&self.name.clone(), &Cells::default());
        client.begin_run();
        let mut host = Notebook { client, kernel, cells, audience: Audience::ValueOnly, allow_stdin: false };
        Some(match guarded(|| answer(self, asked, &mut host)).flatten() {
            Ok(mut content) => {
                if request.kind == "lithp_survey_request" {
                    self.marks = content.clone();
                }
                content["status"] = "ok".into();
                let msg_type = request.kind.replace("_request", "_reply");
                Content::UnknownMessage(UnknownMessage { msg_type, content })
            }
            Err(error) => request.refusal(&error),
        })
    }

    /// If a cell's run has changed no mark, its reply says so, and the editor need not ask.
    pub(crate) fn vouch_for_marks(
        &mut self,
        reply: ExecuteReply,
        cells: &Cells,
        client: &mut dyn Client,
    ) -> Content {
        let is_it =
            |cell: &Value| reply.status == ReplyStatus::Ok && cell["id"].as_str() == cells.running.as_deref();
        let Some(place) = self.cells.as_array().and_then(|all| all.iter().position(is_it)) else {
            return reply.into();
        };
        self.cells[place]["count"] = json!(reply.execution_count);
        let (kernel, mut content) = (&self.name.clone(), json!(reply));
        let mut host = Notebook { client, kernel, cells, audience: Audience::ValueOnly, allow_stdin: false };
        let marks = guarded(|| self.survey(&json!({"changed": []}), &mut host)).flatten();
        content["lithp"] =
            json!({"place": place, "hasSameMarks": marks.is_ok_and(|marks| marks == self.marks)});
        Content::UnknownMessage(UnknownMessage { msg_type: "execute_reply".into(), content })
    }

    /// Takes what a page says of itself, and tells it what to mark. A console says nothing of cells.
    fn survey(&mut self, asked: &Value, host: &mut Notebook) -> Result<Value, ReplyError> {
        let told = asked.get("changed").map(|changed| amended(self.cells.clone(), changed)).transpose()?;
        let told = told.or_else(|| asked.get("cells").cloned());
        let cells = told.as_ref().map(read_cells).transpose()?;
        if let Some(width) = asked.get("width") {
            self.session
                .set_page_width(width.as_u64().ok_or_else(|| bad("`width` is not a number of pixels"))?);
        }
        if cells.is_some() || asked["withdraws"] == true {
            self.session.hold(cells.clone(), host);
            self.cells = told.unwrap_or_default();
        }
        let survey = self.session.survey();
        let standings = cells.iter().flatten().zip(survey.cells).zip(0..);
        let standings =
            standings.filter_map(|((cell, it), index)| standing(cell, it, &self.cells[index]["live"]));
        Ok(json!({
            "dialect": survey.dialect, "row": survey.row, "isFirst": survey.is_first, "ownDialects": survey.own_dialects,
            "cells": standings.collect::<Vec<_>>(),
        }))
    }

    fn rehearse(&mut self, asked: &Value, host: &mut Notebook) -> Result<Value, ReplyError> {
        let results = self.session.rehearse(&read_cells(&asked["cells"])?, host);
        if results.last().and_then(|last| last.failure.as_ref()).is_some_and(|it| it.kind == INTERRUPTED) {
            host.client.spend_interrupt();
        }
        let result = |Rehearsed { printed, displays, value, failure, doubt }| {
            let error = failure.map(|failure| json!({"kind": failure.kind, "message": failure.message}));
            json!({"printed": printed, "displays": displays, "value": value, "error": error, "doubt": doubt})
        };
        Ok(json!({"results": results.into_iter().map(result).collect::<Vec<_>>()}))
    }

    fn vocabulary(&mut self, asked: &Value, _: &mut Notebook) -> Result<Value, ReplyError> {
        let words = asked["dialect"].as_str().and_then(|dialect| self.session.vocabulary(dialect));
        let words = words.ok_or_else(|| bad("`dialect` names no dialect"))?;
        Ok(json!({
            "magics": words.magics, "dialects": words.dialects, "modifiers": words.modifiers,
            "keywords": words.keywords, "notation": words.notation,
        }))
    }

    fn definition(&mut self, asked: &Value, _: &mut Notebook) -> Result<Value, ReplyError> {
        let cell = read_cell(&asked["cell"])?;
        let cursor = asked["cursor"].as_u64().ok_or_else(|| bad("`cursor` is not a position"))?;
        let cursor = byte_offset(&cell.code, cursor.try_into().unwrap_or(usize::MAX));
        Ok(match self.session.meant(&cell, cursor) {
            Some(Meant::Definition { origin, text }) => json!({"origin": origin, "text": text}),
            meant => json!({"isLocal": meant.is_some()}),
        })
    }
}

/// `None` if there is nothing to mark. A live output is sent only if its heading is not the one that the page `shows`.
fn standing(cell: &Cell, it: Standing, shows: &Value) -> Option<Value> {
    let is_plain = !it.is_edited && it.cause.is_none() && it.ghost.is_none() && it.dialects.is_empty();
    if is_plain && it.error.is_none() && it.live.is_none() && it.unknown.is_none() {
        return None;
    }
    let error =
        it.error.map(|bytes| [bytes.start, bytes.end].map(|offset| code_points_before(&cell.code, offset)));
    let is_live = it.live.is_some();
    let output =
        it.live.filter(|live| shows.is_string() && live.text.lines().next() != shows.as_str()).map(media);
    Some(json!({
        "id": cell.id, "isEdited": it.is_edited, "cause": it.cause, "ghost": it.ghost, "dialects": it.dialects,
        "isUnsure": it.is_unsure, "unknown": it.unknown, "error": error, "isLive": is_live, "output": output,
    }))
}

/// Each change is a place, and the cell that is there as it now is.
fn amended(mut cells: Value, changed: &Value) -> Result<Value, ReplyError> {
    for change in changed.as_array().ok_or_else(|| bad("`changed` is not a list"))? {
        let old = change[0].as_u64().and_then(|place| cells.get_mut(usize::try_from(place).ok()?));
        *old.filter(|old| old["id"] == change[1]["id"]).ok_or_else(|| bad("no such cell is there"))? =
            change[1].clone();
    }
    Ok(cells)
}

fn read_cells(cells: &Value) -> Result<Vec<Cell>, ReplyError> {
    let cells = cells.as_array().ok_or_else(|| bad("`cells` is not a list"))?;
    let length = |text: &Value| text.as_str().map_or(0, str::len);
    let bytes: usize = cells.iter().map(|it| length(&it["id"]) + length(&it["code"])).sum();
    if cells.len() > MOST_CELLS || bytes > MOST_BYTES {
        let most = format!("{MOST_CELLS} cells, and {} MB of code", MOST_BYTES >> 20);
        return Err(error("TooLarge", format!("The editor can follow at most {most}.")));
    }
    cells.iter().map(read_cell).collect()
}

fn read_cell(cell: &Value) -> Result<Cell, ReplyError> {
    let text = |field: &str| {
        cell[field].as_str().map(str::to_owned).ok_or_else(|| bad(&format!("a cell's `{field}` is not text")))
    };
    Ok(Cell { id: text("id")?, code: text("code")?, origin: cell["count"].as_u64().map(origin) })
}

fn bad(why: &str) -> ReplyError {
    error("BadRequest", format!("This request cannot be read: {why}."))
}
