//! The requests that need a machine at rest: calls, scopes, variables and evaluation.

use std::collections::HashMap;

use lithp_core::Host;
use lithp_core::debugger::{Call, Scene};
use lithp_protocol::{guarded, media};
use serde_json::{Value, json};

use super::Desk;
use super::message::{Asked, Reply};
use super::onlooker::Onlooker;

pub const COMMANDS: [&str; 6] =
    ["stackTrace", "scopes", "variables", "inspectVariables", "richInspectVariables", "evaluate"];

/// The path to the top level's scope, where there is no call.
const TOP_LEVEL: [usize; 1] = [0];

/// A call, and the path of a row that it sees.
type RowPlace = (Option<usize>, Vec<usize>);

/// Numbers for the rows that open. None is used again once the machine has run on.
#[derive(Default)]
pub struct Handles {
    spent: usize,
    places: Vec<RowPlace>,
    numbers: HashMap<RowPlace, usize>,
}

impl Handles {
    pub fn clear(&mut self) {
        *self = Handles { spent: self.spent + self.places.len(), ..Handles::default() };
    }

    fn number(&mut self, place: RowPlace) -> usize {
        *self.numbers.entry(place).or_insert_with_key(|place| {
            self.places.push(place.clone());
            self.spent + self.places.len()
        })
    }

    fn place(&self, number: &Value) -> Option<RowPlace> {
        self.places.get(usize::try_from(number.as_u64()?).ok()?.checked_sub(self.spent + 1)?).cloned()
    }
}

impl Desk {
    pub(super) fn answer(&self, asked: &Asked, scene: &mut dyn Scene, interrupted: &dyn Fn() -> bool) {
        let answer = guarded(|| self.inquire(asked, scene, &mut Onlooker::new(self, interrupted)));
        self.0.line.reply(asked, answer.unwrap_or_else(|bug| Err(bug.evalue)));
    }

    fn inquire(&self, asked: &Asked, scene: &mut dyn Scene, host: &mut dyn Host) -> Reply {
        // A frame's id is its call's index, plus one.
        let call = asked.argument("frameId").as_u64().and_then(|id| usize::try_from(id).ok()?.checked_sub(1));
        if call.is_some_and(|call| (1..=call).contains(&scene.calls().len())) {
            return Err("There is no such frame.".into());
        }
        Ok(match asked.command() {
            "stackTrace" => {
                let frames =
                    Vec::from_iter(scene.calls().into_iter().zip(1..).map(|(call, id)| self.frame(call, id)));
                json!({"totalFrames": frames.len(), "stackFrames": frames})
            }
            "scopes" => json!({"scopes": self.rows(scene, (call, Vec::new()))}),
            "inspectVariables" => json!({"variables": self.rows(scene, (None, TOP_LEVEL.into()))}),
            "variables" => {
                let place = self.state().handles.place(asked.argument("variablesReference"));
                json!({"variables": place.map(|place| self.rows(scene, place)).unwrap_or_default()})
            }
            "richInspectVariables" => {
                json!({"data": media(scene.diagram(call, asked.text("variableName")?, host)), "metadata": {}})
            }
            "evaluate" => evaluated(&scene.evaluate(call, asked.text("expression")?, host)),
            _ => json!({}),
        })
    }

    fn frame(&self, Call { name, origin, text, line, column }: Call, id: usize) -> Value {
        let file = Some(&*origin).filter(|origin| !origin.starts_with("In ["));
        let path = self.state().sources.keep(&text, file);
        json!({"id": id, "name": name, "line": line, "column": column, "source": {"path": path}})
    }

    /// They have no `type`, since JupyterLab would show that in place of the value.
    fn rows(&self, scene: &dyn Scene, (call, path): RowPlace) -> Vec<Value> {
        let (rows, mut state) = (scene.rows(call, &path), self.state());
        let rows = rows.into_iter().enumerate().map(|(index, row)| {
            let number = row.opens.then(|| state.handles.number((call, [&path[..], &[index]].concat())));
            json!({"name": row.name, "value": row.value, "variablesReference": number.unwrap_or(0)})
        });
        rows.collect()
    }
}

/// Its rows do not open, so it can be shown while the machine runs.
pub fn top_level_in_brief(scene: &dyn Scene) -> Vec<Value> {
    let rows = guarded(|| scene.rows(None, &TOP_LEVEL)).unwrap_or_default().into_iter();
    rows.map(|row| json!({"name": row.name, "value": row.value, "variablesReference": 0})).collect()
}

pub fn while_running(asked: &Asked, top_level: &[Value]) -> Reply {
    const RUNNING: &str = "A cell is running. Pause it to look at its variables.";
    Ok(match asked.command() {
        "stackTrace" => json!({"stackFrames": [], "totalFrames": 0}),
        "scopes" => json!({"scopes": []}),
        "inspectVariables" => json!({"variables": top_level}),
        "variables" => json!({"variables": []}),
        "richInspectVariables" => json!({"data": {"text/plain": RUNNING}, "metadata": {}}),
        "evaluate" => evaluated(RUNNING),
        _ => json!({}),
    })
}

/// JupyterLab shows no failure's message, so an error is a result too.
fn evaluated(result: &str) -> Value {
    json!({"result": result, "variablesReference": 0})
}
