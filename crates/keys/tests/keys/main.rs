//! The keys crate, through its public interface and against openssl, keytool, ssh-keygen and puttygen.
#![allow(clippy::unwrap_used, reason = "a test's helper fails by panicking")]

mod corpus;
mod encrypted;
mod journeys;
mod peers;
mod reading;
mod round_trip;
mod signing;
mod ssh;
mod stores;
mod support;
mod writing;
