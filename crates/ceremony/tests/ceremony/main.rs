//! The ceremony's library, through its public interface.
#![allow(clippy::unwrap_used)]

mod bundle;
mod plans;
mod shares;
mod steps;
mod support;
