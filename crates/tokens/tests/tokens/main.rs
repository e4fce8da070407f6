//! The tokens crate, through its public interface.
#![allow(clippy::unwrap_used, reason = "a test's helper fails by panicking")]

mod claims;
mod forensics;
mod pasted;
mod properties;
mod support;
