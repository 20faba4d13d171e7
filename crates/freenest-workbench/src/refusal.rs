//! Why a request was not carried out, in words for the page.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use freenest_job::ErrorKind;
use std::fmt;

#[derive(Debug)]
pub enum Refusal {
    Job(freenest_job::Error),
    Message(String),
}

pub type Result<T> = std::result::Result<T, Refusal>;

pub fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Refusal::Message(message.into()))
}

impl From<freenest_job::Error> for Refusal {
    fn from(error: freenest_job::Error) -> Refusal {
        Refusal::Job(error)
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Refusal {
        Refusal::Message(message)
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Job(error) if error.kind() == ErrorKind::Strict => write!(
                out,
                "Nothing was written: {}\nCorrect these. To write the nest as it is, turn off Strict under Machine and rules.",
                error.message()
            ),
            Refusal::Job(error) => out.write_str(&error.brief()),
            Refusal::Message(message) => out.write_str(message),
        }
    }
}

impl std::error::Error for Refusal {}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (StatusCode::UNPROCESSABLE_ENTITY, self.to_string()).into_response()
    }
}
