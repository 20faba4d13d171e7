//! Lets in only the page that was opened from the printed address.

use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const POLICY: &str =
    "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

#[derive(Clone)]
pub struct Guard {
    port: u16,
    /// Every path starts with it.
    pub secret: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Guard, String> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|cause| format!("cannot make the workbench's secret: {cause}"))?;
        Ok(Guard { port, secret: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.secret)
    }

    fn is_own_host(&self, host: &str) -> bool {
        ["127.0.0.1", "localhost"].iter().any(|name| host == format!("{name}:{}", self.port))
    }

    fn admits(&self, request: &Request) -> bool {
        let text = |name| request.headers().get(name).map(|value: &HeaderValue| value.to_str().unwrap_or(""));
        let has_own_host = text(header::HOST).is_some_and(|host| self.is_own_host(host));
        let has_own_origin = text(header::ORIGIN)
            .is_none_or(|origin| origin.strip_prefix("http://").is_some_and(|host| self.is_own_host(host)));
        // Every byte is compared, so that the time taken tells nothing.
        let given = request.uri().path().split('/').nth(1).unwrap_or("");
        let differences = given.bytes().zip(self.secret.bytes()).fold(0, |sum, (a, b)| sum | (a ^ b));
        has_own_host && has_own_origin && given.len() == self.secret.len() && differences == 0
    }
}

pub async fn check(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    if !guard.admits(&request) {
        return (StatusCode::FORBIDDEN, "Open the address that `freenest open` printed.").into_response();
    }
    let mut response = next.run(request).await;
    let headers = response.headers_mut();
    headers.entry(header::CONTENT_SECURITY_POLICY).or_insert(HeaderValue::from_static(POLICY));
    headers.insert(header::REFERRER_POLICY, HeaderValue::from_static("same-origin"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}
