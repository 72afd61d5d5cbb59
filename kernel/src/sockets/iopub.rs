//! The broadcast socket: output and status for every client, and a welcome for each new one.

use jupyter_protocol::{IoPubWelcome, JupyterMessage};
use jupyter_zmq_client::{KernelIoPubXPubConnection, SubscriptionEvent};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio::sync::oneshot;

use crate::{report, wire};

pub async fn serve(
    mut iopub: KernelIoPubXPubConnection,
    mut broadcasts: UnboundedReceiver<JupyterMessage>,
    on_first_subscription: oneshot::Sender<()>,
) {
    let mut on_first_subscription = Some(on_first_subscription);
    loop {
        tokio::select! {
            Some(message) = broadcasts.recv() => send(&mut iopub, message).await,
            event = iopub.recv_subscription() => if let Ok(SubscriptionEvent::Subscribe(topic)) = event {
                send(&mut iopub, welcome(topic)).await;
                if let Some(waiting) = on_first_subscription.take() {
                    let _ = waiting.send(());
                }
            },
        }
    }
}

/// The welcome goes out under the subscriber's own topic, or its filter would hide it.
fn welcome(topic: String) -> JupyterMessage {
    wire::message(IoPubWelcome { subscription: topic.clone() }, None).with_zmq_identities(vec![topic.into()])
}

async fn send(iopub: &mut KernelIoPubXPubConnection, message: JupyterMessage) {
    if let Err(error) = iopub.send(message).await {
        report::complain(format_args!("output was not delivered: {error}"));
    }
}
