//! The explorer over HTTP: who may ask, and how much.

use super::{interrupt, narrative};
use crate::explore::{Explorer, Question};
use anyhow::Result;
use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::{StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::sync::Semaphore;

const MAX_BYTES: usize = 64 << 10;
/// With [`MAX_BYTES`] this bounds the memory, since no answer is kept.
const MAX_QUESTIONS: usize = 16;
const MAX_WORK: Duration = Duration::from_secs(30);

struct Server {
    explorer: Explorer,
    secret: blake3::Hash,
    room: Arc<Semaphore>,
}

/// Answers under `/secret/` until an interrupt.
pub fn serve(listener: std::net::TcpListener, secret: &str, explorer: Explorer) -> Result<()> {
    let page = Html(explorer.page());
    let server = Arc::new(Server {
        explorer,
        secret: blake3::hash(secret.as_bytes()),
        room: Arc::new(Semaphore::new(MAX_QUESTIONS)),
    });
    let headers = [
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_FRAME_OPTIONS, "DENY"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    let routes = Router::new()
        .route("/{secret}/", get((headers, page)))
        .route("/{secret}/{subject}", post(answer))
        .layer(DefaultBodyLimit::max(MAX_BYTES))
        .layer(middleware::from_fn_with_state(server.clone(), admit))
        .with_state(server);
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let serving = tokio::spawn(
            axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).into_future(),
        );
        while !interrupt::requested() && !serving.is_finished() {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
        Ok(())
    })
}

/// Another site can make a browser send requests here, under its own host name or from its own origin.
/// Any port will do, for a tunnel's sake.
async fn admit(State(server): State<Arc<Server>>, request: Request, next: Next) -> Response {
    let headers = request.headers();
    let text = |name| headers.get(name).map(|value| value.to_str().unwrap_or_default());
    let host = text(header::HOST).unwrap_or_default();
    let is_local =
        ["127.0.0.1", "localhost"].contains(&host.rsplit_once(':').map_or(host, |parts| parts.0));
    let is_own =
        text(header::ORIGIN).is_none_or(|origin| origin.strip_prefix("http://") == Some(host));
    // Hashes compare in constant time.
    let has_secret =
        blake3::hash(request.uri().path().split('/').nth(1).unwrap_or_default().as_bytes())
            == server.secret;
    if is_local && is_own && has_secret {
        next.run(request).await
    } else {
        (StatusCode::FORBIDDEN, "use the whole address that `hfsweep explore` printed")
            .into_response()
    }
}

async fn answer(
    State(server): State<Arc<Server>>,
    Path((_, subject)): Path<(String, String)>,
    body: Bytes,
) -> Response {
    let Ok(place) = server.room.clone().try_acquire_owned() else {
        return (StatusCode::TOO_MANY_REQUESTS, "the solver is busy: try again").into_response();
    };
    // This future is dropped when the page gives up its request, and `waiting` with it.
    let waiting = Arc::new(());
    let (waiter, start) = (Arc::downgrade(&waiting), Instant::now());
    let work = tokio::task::spawn_blocking(move || {
        let _place = place;
        let is_cancelled = || waiter.strong_count() == 0 || start.elapsed() > MAX_WORK;
        let question: Question = serde_json::from_slice(&body)?;
        let answer = match &*subject {
            "values" => server.explorer.values(&question, &is_cancelled),
            "case" => server.explorer.case(&question, narrative::tell, &is_cancelled),
            "profile" => server.explorer.profile(&question, &is_cancelled),
            _ => Err(anyhow::anyhow!("there is no such question")),
        };
        anyhow::Ok(answer?.to_string())
    });
    match work.await.map_err(anyhow::Error::from).flatten() {
        Ok(json) => ([(header::CONTENT_TYPE, "application/json")], json).into_response(),
        Err(error) => (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    }
}
