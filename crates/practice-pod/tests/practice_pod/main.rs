//! The practice pod against Symphony's contract, over plain HTTPS calls with no pod client in between.
#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod admin;
mod folder;
mod login;
mod slots;
mod support;
