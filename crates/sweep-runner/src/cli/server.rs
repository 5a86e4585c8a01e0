//! The explorer over HTTP: who may ask, and how much.

use super::interrupt;
use crate::explore::Explorer;
use anyhow::Result;
use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::{StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use std::sync::Arc;
use std::time::{Duration, Instant};
use tokio::sync::Semaphore;

const MAX_BYTES: usize = 256 << 10;
/// With [`MAX_BYTES`] and the size of the explorer's caches, this bounds the memory.
const MAX_QUESTIONS: usize = 16;
const MAX_WORK: Duration = Duration::from_secs(30);

/// Who may ask.
pub struct Access {
    pub secret: String,
    pub proxy: Option<Proxy>,
}

/// A web server that passes requests on to this one, without the start of their path.
#[derive(Clone)]
pub struct Proxy {
    /// With no slash at its end.
    pub address: String,
    /// Its name and any port, as a browser sends them.
    host: String,
    origin: String,
}

impl Proxy {
    /// The error is a message.
    pub fn parse(address: &str) -> Result<Self, String> {
        let uri = address.parse::<Uri>().ok().filter(|uri| uri.query().is_none());
        let parts = uri.as_ref().and_then(|uri| uri.scheme_str().zip(uri.authority()));
        let Some((scheme @ ("http" | "https"), authority)) = parts else {
            return Err("expected an address such as https://HUB/user/NAME/proxy/8765".into());
        };
        let authority = authority.as_str().to_lowercase();
        let usual_port = if scheme == "https" { ":443" } else { ":80" };
        let host = authority.strip_suffix(usual_port).unwrap_or(&authority).to_owned();
        let origin = format!("{scheme}://{host}");
        Ok(Self { address: address.trim_end_matches('/').into(), host, origin })
    }
}

struct Server {
    explorer: Explorer,
    secret: blake3::Hash,
    proxy: Option<Proxy>,
    room: Arc<Semaphore>,
}

/// Answers under `/secret/` until an interrupt.
pub fn serve(
    listener: std::net::TcpListener,
    access: Access,
    explorer: Explorer,
    page: String,
) -> Result<()> {
    let Access { secret, proxy } = access;
    let server = Arc::new(Server {
        explorer,
        secret: blake3::hash(secret.as_bytes()),
        proxy,
        room: Arc::new(Semaphore::new(MAX_QUESTIONS)),
    });
    let headers = [
        (header::REFERRER_POLICY, "same-origin"),
        (header::X_FRAME_OPTIONS, "DENY"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    // The page asks at addresses relative to its own. So is this redirection, for a proxy's sake.
    let to_page = Redirect::temporary(&format!("{secret}/"));
    let routes = Router::new()
        .route("/{secret}", get(to_page))
        .route("/{secret}/", get((headers, Html(Bytes::from(page)))))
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
    let proxy = server.proxy.as_ref();
    let is_known = is_local || proxy.is_some_and(|proxy| proxy.host == host);
    let is_own = text(header::ORIGIN).is_none_or(|origin| {
        (is_local && origin.strip_prefix("http://") == Some(host))
            || proxy.is_some_and(|proxy| proxy.origin == origin)
    });
    // Hashes compare in constant time.
    let has_secret =
        blake3::hash(request.uri().path().split('/').nth(1).unwrap_or_default().as_bytes())
            == server.secret;
    let refusal = if !has_secret {
        "use the whole address that `hfsweep explore` printed"
    } else if !(is_known && is_own) {
        "this request came by way of another site: if that is your own proxy, give its address to `hfsweep explore --proxy`"
    } else {
        return next.run(request).await;
    };
    (StatusCode::FORBIDDEN, refusal).into_response()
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
        anyhow::Ok(server.explorer.answer(&subject, &body, &is_cancelled)?.to_string())
    });
    match work.await.map_err(anyhow::Error::from).flatten() {
        Ok(json) => ([(header::CONTENT_TYPE, "application/json")], json).into_response(),
        Err(error) => (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    }
}
