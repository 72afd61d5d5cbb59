//! Answers control requests, at once and whatever the interpreter is doing.

use jupyter_protocol::{InterruptReply, JupyterMessageContent as Content};
use lithp_protocol::{announce_shutdown, kernel_info};

use crate::debugger::Desk;
use crate::interrupts::{Interruption, Interrupts};
use crate::mailbox::Publisher;
use crate::wire::{self, Incoming, Outgoing};

pub struct Control {
    pub publisher: Publisher,
    pub interrupts: Interrupts,
    pub desk: Desk,
}

impl Control {
    pub fn answer(&self, request: Incoming) -> Option<Outgoing> {
        if request.body.kind == "debug_request" {
            self.desk.take(request);
            return None;
        }
        let request = &request;
        let reply = self.publisher.while_busy(request, || match &request.body.content {
            Ok(Content::KernelInfoRequest(_)) => Some(kernel_info(true)),
            Ok(Content::InterruptRequest(_)) => {
                self.interrupts.raise(Interruption::Message(request.moment));
                Some(InterruptReply::new().into())
            }
            Ok(Content::ShutdownRequest(asked)) => {
                Some(announce_shutdown(asked, |news| self.publisher.publish(news, request)))
            }
            Err(error) if Self::serves(&request.body.kind) => Some(request.body.refusal(error)),
            _ => None,
        });
        reply.map(|reply| wire::message(reply, Some(request)))
    }

    fn serves(kind: &str) -> bool {
        ["kernel_info_request", "interrupt_request", "shutdown_request"].contains(&kind)
    }
}
