//! The socket by which a running cell asks its client for a line.

use std::time::Duration;

use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::{Instant, sleep_until};

use super::peers::Peer;
use super::port::Port;
use crate::mailbox::Question;
use crate::wire::Incoming;

/// The pause before each look for a connection to ask. The first lets a printed prompt, which goes by
/// iopub, arrive ahead of the question.
const PAUSE: Duration = Duration::from_millis(20);
/// How long a client's stdin may take to connect, and how long the likeliest of several is alone in being asked.
const PATIENCE: Duration = Duration::from_secs(2);

/// A question that has not been answered or withdrawn. Dropping it tells the cell that no answer will come.
struct Inquiry {
    question: Question,
    /// The shell connection that sent the cell.
    client: Peer,
    asked: Vec<Peer>,
    began: Instant,
    next_look: Instant,
}

pub async fn serve(mut stdin: Port, mut questions: UnboundedReceiver<Option<Question>>) {
    let mut inquiry: Option<Inquiry> = None;
    loop {
        let next_look = inquiry.as_ref().map(|inquiry| inquiry.next_look);
        tokio::select! {
            biased;
            Some(question) = questions.recv() => inquiry = question.and_then(Inquiry::new),
            () = sleep_until(next_look.unwrap_or_else(Instant::now)), if next_look.is_some() => {
                inquiry = inquiry.and_then(|inquiry| inquiry.pursue(&stdin));
            }
            message = stdin.receive() => {
                if let Some(answered) = inquiry.take_if(|inquiry| inquiry.is_answered_by(&message)) {
                    let _ = answered.question.answer.send(message);
                }
            }
        }
    }
}

impl Inquiry {
    fn new(question: Question) -> Option<Self> {
        let (client, began) = (Peer::at_start_of(&question.message.route)?, Instant::now());
        Some(Self { question, client, asked: Vec::new(), began, next_look: began + PAUSE })
    }

    /// Asks the stdin that connected at about the same time as the cell's shell, under the same identity.
    /// That is a guess if there are several, so in time the others are asked too.
    fn pursue(mut self, stdin: &Port) -> Option<Self> {
        let is_late = self.began.elapsed() > PATIENCE;
        for peer in stdin.roster.namesakes(self.client) {
            if self.asked.is_empty() || is_late && !self.asked.contains(&peer) {
                stdin.send_to(peer, &mut self.question.message);
                self.asked.push(peer);
            }
        }
        self.next_look = Instant::now() + if self.asked.is_empty() { PAUSE } else { PATIENCE };
        (!is_late || !self.asked.is_empty()).then_some(self)
    }

    /// Clients name the question as the parent, or the cell, or nothing.
    fn is_answered_by(&self, message: &Incoming) -> bool {
        let was_asked = Peer::at_start_of(&message.route).is_some_and(|peer| self.asked.contains(&peer));
        let parent = &message.parent_id;
        message.body.kind == "input_reply"
            && match parent.is_null() {
                true => was_asked,
                false => *parent == self.question.message.id || *parent == self.question.cell_id,
            }
    }
}
