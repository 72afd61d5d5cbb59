//! Runs a cell, and reports its value or its failure.

use std::collections::{BTreeMap, HashMap};

use jupyter_protocol::{
    ErrorOutput, ExecuteInput, ExecuteReply, ExecuteRequest, ExecuteResult, ExpressionResult, ReplyError,
    ReplyStatus, Transient,
};
use lithp_core::{Display, Session};

use crate::client::{Audience, Client, Notebook};
use crate::request::Cells;
use crate::{Shell, coloured, error, guarded, media};

/// The kind of failure that an interrupt causes.
pub const INTERRUPTED: &str = "Interrupted";

/// What errors and notes call the run with this number.
pub fn origin(count: impl std::fmt::Display) -> String {
    format!("In [{count}]")
}

impl Shell {
    pub(crate) fn execute(
        &mut self,
        cell: &ExecuteRequest,
        cells: &Cells,
        client: &mut dyn Client,
    ) -> ExecuteReply {
        let is_numbered = cell.store_history && !cell.silent;
        let origin = if is_numbered { origin(self.history.record(&cell.code)) } else { "input".into() };
        let execution_count = self.history.count().into();
        let audience = if cell.silent { Audience::None } else { Audience::Everything };
        let mut host =
            Notebook { client, kernel: &self.name, cells, audience, allow_stdin: cell.allow_stdin };
        let publish = |host: &mut Notebook, content| {
            if !cell.silent {
                host.client.publish(content);
            }
        };

        publish(&mut host, ExecuteInput { code: cell.code.clone(), execution_count }.into());
        match run(&mut self.session, &cell.code, &origin, &mut host) {
            Ok(value) => {
                if let Some(value) = value {
                    if is_numbered {
                        self.history.record_value(&value.text);
                    }
                    let result = ExecuteResult::new(execution_count, media(value));
                    publish(
                        &mut host,
                        ExecuteResult { transient: Some(Transient::default()), ..result }.into(),
                    );
                }
                let host = Notebook { audience: Audience::ValueOnly, allow_stdin: false, ..host };
                let user_expressions = Some(evaluate_user_expressions(&mut self.session, cell, host));
                ExecuteReply { user_expressions, ..self.reply_with(ReplyStatus::Ok) }
            }
            Err(error) => {
                publish(&mut host, error_output(&error).into());
                ExecuteReply { error: Some(Box::new(error)), ..self.reply_with(ReplyStatus::Error) }
            }
        }
    }

    /// Answers a request that could not be read, where its sender will look for a cell's error.
    pub(crate) fn refuse(&self, error: &ReplyError, client: &mut dyn Client) -> ExecuteReply {
        client.publish(error_output(error).into());
        ExecuteReply { error: Some(Box::new(error.clone())), ..self.reply_with(ReplyStatus::Error) }
    }

    fn reply_with(&self, status: ReplyStatus) -> ExecuteReply {
        ExecuteReply {
            status,
            execution_count: self.history.count().into(),
            user_expressions: Some(HashMap::new()),
            ..ExecuteReply::default()
        }
    }
}

fn run(
    session: &mut Session,
    code: &str,
    origin: &str,
    host: &mut Notebook,
) -> Result<Option<Display>, ReplyError> {
    host.client.begin_run();
    let outcome = match guarded(|| session.run(code, origin, host))? {
        Ok(_) if host.client.is_cut_short() => {
            Err(error(INTERRUPTED, "The cell was interrupted while it printed.".into()))
        }
        outcome => outcome.map_err(|failure| ReplyError {
            traceback: coloured(&failure.kind, &failure.report),
            ename: failure.kind,
            evalue: failure.message,
        }),
    };
    if outcome.as_ref().is_err_and(|error| error.ename == INTERRUPTED) {
        host.client.spend_interrupt();
    }
    outcome
}

/// Evaluates them in the order of their names, so that side effects are repeatable.
fn evaluate_user_expressions(
    session: &mut Session,
    cell: &ExecuteRequest,
    mut host: Notebook,
) -> HashMap<String, ExpressionResult> {
    let expressions: BTreeMap<_, _> = cell.user_expressions.iter().flatten().collect();
    let evaluate = |(name, code): (&String, &String)| {
        let result = match run(session, code, name, &mut host) {
            Ok(value) => {
                ExpressionResult::Ok { data: media(value.unwrap_or_default()), metadata: Default::default() }
            }
            Err(ReplyError { ename, evalue, traceback }) => {
                ExpressionResult::Error { ename, evalue, traceback }
            }
        };
        (name.clone(), result)
    };
    expressions.into_iter().map(evaluate).collect()
}

fn error_output(error: &ReplyError) -> ErrorOutput {
    let ReplyError { ename, evalue, traceback } = error.clone();
    ErrorOutput { ename, evalue, traceback }
}
