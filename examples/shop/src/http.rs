//! What an orchestrator, Prometheus and the shop's other services ask over HTTP.

use std::time::Duration;

use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use metrics_exporter_prometheus::PrometheusHandle;
use serde_json::json;
use topo::kafka::{Handle, Status};
use topo::{BoxError, ErrorKind};

use crate::topology::{TOTALS, Total};

/// During a rebalance, two instances could each take the other for the owner. This header ends the second hop.
const FORWARDED: &str = "x-shop-forwarded";

#[derive(Clone)]
struct Shop {
    service: Handle,
    client: reqwest::Client,
}

pub fn routes(service: Handle, metrics: PrometheusHandle) -> Result<Router, BoxError> {
    let client = reqwest::Client::builder().no_proxy().timeout(Duration::from_secs(15)).build()?;
    let router = Router::new()
        .route("/live", get(live))
        .route("/ready", get(ready))
        .route("/metrics", get(async move || metrics.render()))
        .route("/totals/{customer}", get(total));
    Ok(router.with_state(Shop { service, client }))
}

/// A restore may take long, and a restart would not shorten it.
async fn live(State(shop): State<Shop>) -> Response {
    let status = shop.service.status();
    probe(status, !matches!(status, Status::Stalled | Status::Stopped))
}

async fn ready(State(shop): State<Shop>) -> Response {
    let status = shop.service.status();
    probe(status, status == Status::Running)
}

fn probe(status: Status, is_good: bool) -> Response {
    (if is_good { StatusCode::OK } else { StatusCode::SERVICE_UNAVAILABLE }, format!("{status:?}\n")).into_response()
}

enum Lookup {
    Here(Option<Total>),
    Elsewhere,
}

async fn total(State(shop): State<Shop>, Path(customer): Path<String>, uri: Uri, headers: HeaderMap) -> Response {
    // A query blocks until a stream thread has answered.
    let lookup = tokio::task::spawn_blocking(move || {
        let owner = TOTALS.owner(&shop.service, &customer)?;
        let lookup = match owner.is_local {
            true => Lookup::Here(TOTALS.get(&shop.service, &customer)?.map(|total| total.0.0)),
            false => Lookup::Elsewhere,
        };
        Ok::<_, topo::Error>((lookup, owner.endpoint))
    });
    match lookup.await {
        Ok(Ok((Lookup::Here(Some(total)), owner))) => Json(json!({ "total": total, "owner": owner })).into_response(),
        Ok(Ok((Lookup::Here(None), _))) => StatusCode::NOT_FOUND.into_response(),
        Ok(Ok((Lookup::Elsewhere, Some(owner)))) if !headers.contains_key(FORWARDED) => {
            forward(&shop.client, &owner, &uri).await.unwrap_or_else(try_later)
        }
        Ok(Ok((Lookup::Elsewhere, _))) => try_later("the key's owner has just changed"),
        Ok(Err(error)) if matches!(error.kind(), ErrorKind::Unavailable | ErrorKind::NotLocal) => try_later(error),
        Ok(Err(error)) => (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn forward(client: &reqwest::Client, owner: &str, uri: &Uri) -> reqwest::Result<Response> {
    let answer = client.get(format!("http://{owner}{}", uri.path())).header(FORWARDED, "1").send().await?;
    let content_type = answer.headers().get(header::CONTENT_TYPE).cloned().map(|it| [(header::CONTENT_TYPE, it)]);
    Ok((answer.status(), content_type, answer.bytes().await?).into_response())
}

fn try_later(reason: impl ToString) -> Response {
    (StatusCode::SERVICE_UNAVAILABLE, reason.to_string()).into_response()
}
