//! The keys crate, through its public interface and against the openssl program.
#![allow(clippy::unwrap_used, reason = "a test's helper fails by panicking")]

mod reading;
mod signing;
mod support;
