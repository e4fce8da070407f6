//! Symphony pods: how to reach one, its calls, and the rules of an account's two key slots.

pub(crate) mod account;
pub(crate) mod client;
pub(crate) mod rules;
pub(crate) mod session;
pub(crate) mod settings;
mod wire;
