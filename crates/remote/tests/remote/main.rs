//! The HTTP layer and the pod client, against the practice pod and scripted servers on loopback.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod bdk;
mod client;
mod conformance;
mod faults;
mod fetch;
mod openapi;
mod routes;
mod rules;
mod server;
mod support;
mod tls;
