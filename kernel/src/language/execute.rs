//! Runs a cell, and reports its value or its failure.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::{Duration, Instant};

use jupyter_protocol::{
    ErrorOutput, ExecuteInput, ExecuteReply, ExecuteRequest, ExecuteResult, ExpressionResult,
    JupyterMessageContent, ReplyError, ReplyStatus, Transient,
};
use lithp_core::Display;

use super::host::{Audience, Notebook};
use super::pace::Pace;
use super::{Interpreter, guarded, media};
use crate::report;
use crate::wire::{self, Incoming};

/// The gap between requests that is taken for the end of a batch, such as "Run All Cells".
const BATCH_GAP: Duration = Duration::from_millis(50);
/// The longest that a failure's reply waits for the end of its batch.
const BATCH_PATIENCE: Duration = Duration::from_millis(300);
/// The kind of failure that an interrupt causes.
const INTERRUPTED: &str = "Interrupted";

impl Interpreter {
    pub(super) fn execute(&mut self, cell: &ExecuteRequest, request: &Arc<Incoming>) -> ExecuteReply {
        let is_numbered = cell.store_history && !cell.silent;
        let origin =
            if is_numbered { format!("In [{}]", self.history.record(&cell.code)) } else { "input".into() };
        let execution_count = self.history.count().into();
        let publisher = self.mailbox.publisher.clone();
        let publish = |content: JupyterMessageContent| {
            if !cell.silent {
                publisher.publish(content, request);
            }
        };

        publish(ExecuteInput { code: cell.code.clone(), execution_count }.into());
        let audience = if cell.silent { Audience::None } else { Audience::Everything };
        match self.run(&cell.code, &origin, request, audience, cell.allow_stdin) {
            Ok(value) => {
                if let Some(value) = value {
                    if is_numbered {
                        self.history.record_value(&value.text);
                    }
                    let result = ExecuteResult::new(execution_count, media(value));
                    publish(ExecuteResult { transient: Some(Transient::default()), ..result }.into());
                }
                let user_expressions = Some(self.evaluate_user_expressions(cell, request));
                ExecuteReply { user_expressions, ..self.reply_with(ReplyStatus::Ok) }
            }
            Err(error) => {
                publish(error_output(&error).into());
                if cell.stop_on_error && !cell.silent {
                    self.gather_rest_of_batch();
                }
                ExecuteReply { error: Some(Box::new(error)), ..self.reply_with(ReplyStatus::Error) }
            }
        }
    }

    /// Answers a request that could not be read, where its sender will look for a cell's error.
    pub(super) fn refuse(&self, error: &ReplyError, request: &Incoming) -> ExecuteReply {
        self.mailbox.publisher.publish(error_output(error), request);
        ExecuteReply { error: Some(Box::new(error.clone())), ..self.reply_with(ReplyStatus::Error) }
    }

    pub(super) fn reply_with(&self, status: ReplyStatus) -> ExecuteReply {
        ExecuteReply {
            status,
            execution_count: self.history.count().into(),
            user_expressions: Some(HashMap::new()),
            ..ExecuteReply::default()
        }
    }

    fn run(
        &mut self,
        code: &str,
        origin: &str,
        request: &Arc<Incoming>,
        audience: Audience,
        allow_stdin: bool,
    ) -> Result<Option<Display>, ReplyError> {
        let (mailbox, alarm, pace) = (&self.mailbox, &self.interrupts.begin(request.moment), Pace::new());
        let mut host = Notebook { mailbox, alarm, request, audience, allow_stdin, pace, is_cut_short: false };
        let outcome = match guarded(|| self.session.run(code, origin, &mut host))? {
            Ok(_) if host.is_cut_short => {
                Err(wire::error(INTERRUPTED, "The cell was interrupted while it printed.".into()))
            }
            outcome => outcome.map_err(|failure| ReplyError {
                traceback: report::coloured(&failure.kind, &failure.report),
                ename: failure.kind,
                evalue: failure.message,
            }),
        };
        if outcome.as_ref().is_err_and(|error| error.ename == INTERRUPTED) {
            self.interrupts.spend();
        }
        outcome
    }

    /// Evaluates them in the order of their names, so that side effects are repeatable.
    fn evaluate_user_expressions(
        &mut self,
        cell: &ExecuteRequest,
        request: &Arc<Incoming>,
    ) -> HashMap<String, ExpressionResult> {
        let expressions: BTreeMap<_, _> = cell.user_expressions.iter().flatten().collect();
        let evaluate = |(name, code): (&String, &String)| {
            let result = match self.run(code, name, request, Audience::ValueOnly, false) {
                Ok(value) => ExpressionResult::Ok {
                    data: media(value.unwrap_or_default()),
                    metadata: Default::default(),
                },
                Err(ReplyError { ename, evalue, traceback }) => {
                    ExpressionResult::Error { ename, evalue, traceback }
                }
            };
            (name.clone(), result)
        };
        expressions.into_iter().map(evaluate).collect()
    }

    /// A cell can fail before the cells behind it have arrived. They are collected before the reply
    /// is sent, so a request made in answer to the failure is never among them.
    fn gather_rest_of_batch(&mut self) {
        let start = Instant::now();
        while start.elapsed() < BATCH_PATIENCE
            && let Ok(request) = self.mailbox.requests.recv_timeout(BATCH_GAP)
        {
            self.behind_failure.push_back(request);
        }
        self.behind_failure.extend(self.mailbox.requests.try_iter());
    }
}

fn error_output(error: &ReplyError) -> ErrorOutput {
    let ReplyError { ename, evalue, traceback } = error.clone();
    ErrorOutput { ename, evalue, traceback }
}
