//! The broadcast socket: output and status for every client, and a welcome for each new one.

use std::time::Duration;

use jupyter_protocol::{IoPubWelcome, Status};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::time::timeout;

use super::port::Port;
use crate::wire::{self, Outgoing};

/// How long the first output waits for a subscriber, without whom it would be lost.
const SUBSCRIBER_PATIENCE: Duration = Duration::from_secs(1);
/// The first byte of a subscription. Its topic follows.
const SUBSCRIBE: u8 = 1;

pub async fn serve(mut iopub: Port, mut broadcasts: UnboundedReceiver<Outgoing>) {
    let first = tokio::select! {
        () = welcome_next(&mut iopub) => None,
        Some(first) = broadcasts.recv() => {
            let _ = timeout(SUBSCRIBER_PATIENCE, welcome_next(&mut iopub)).await;
            Some(first)
        }
    };
    iopub.send(&wire::broadcast(Status::starting(), None));
    first.iter().for_each(|message| iopub.send(message));
    loop {
        tokio::select! {
            Some(message) = broadcasts.recv() => iopub.send(&message),
            () = welcome_next(&mut iopub) => {}
        }
    }
}

/// The welcome goes out under the subscriber's own topic, or its filter would hide it.
async fn welcome_next(iopub: &mut Port) {
    loop {
        if let [frame] = &iopub.receive_frames().await.into_vec()[..]
            && let [SUBSCRIBE, topic @ ..] = &frame[..]
        {
            let subscription = String::from_utf8_lossy(topic).into();
            let mut welcome = wire::message(IoPubWelcome { subscription }, None);
            welcome.route = vec![frame.slice(1..)];
            return iopub.send(&welcome);
        }
    }
}
