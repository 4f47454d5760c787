//! Accepts connections until the process is told to stop, then lets the open requests finish.

use std::io;
use std::pin::pin;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};

use crate::workers::LONGEST_WAIT;

/// A connection that has not sent a request's headers in this time is closed.
const IDLE_TIME: Duration = Duration::from_secs(30);
const MAX_HEADER_BYTES: usize = 128 * 1024;

/// Ends at Ctrl-C or SIGTERM. Both are caught from the moment that this is called.
pub(crate) fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

pub(crate) async fn serve(
    listener: TcpListener,
    routes: Router,
    stop: impl Future<Output = ()>,
    search_time: Duration,
) {
    let (stopping, _) = watch::channel(());
    let mut stop = pin!(stop);
    loop {
        tokio::select! {
            () = &mut stop => break,
            accepted = listener.accept() => match accepted {
                Ok((stream, _)) => {
                    tokio::spawn(serve_connection(stream, routes.clone(), stopping.subscribe()));
                }
                Err(cause) => {
                    // Most likely there are no file handles left: give connections time to end.
                    tracing::warn!("cannot accept a connection: {cause}");
                    sleep(Duration::from_millis(200)).await;
                }
            },
        }
    }
    drop(listener);
    tracing::info!("stopping");
    stopping.send_replace(());
    let grace = LONGEST_WAIT + search_time + Duration::from_secs(1);
    if timeout(grace, stopping.closed()).await.is_err() {
        tracing::warn!("closed {} stalled connections", stopping.receiver_count());
    }
}

async fn serve_connection(stream: TcpStream, routes: Router, mut stopping: watch::Receiver<()>) {
    // Errors here are the client's doing, such as hanging up, and concern nobody else.
    let _ = stream.set_nodelay(true);
    let connection = http1::Builder::new()
        .timer(TokioTimer::new())
        // A client may close its sending side and still wait for the answer.
        .half_close(true)
        .header_read_timeout(IDLE_TIME)
        .max_buf_size(MAX_HEADER_BYTES)
        .serve_connection(TokioIo::new(stream), TowerToHyperService::new(routes));
    let mut connection = pin!(connection);
    tokio::select! {
        biased;
        _ = &mut connection => return,
        _ = stopping.changed() => connection.as_mut().graceful_shutdown(),
    }
    let _ = connection.await;
}
