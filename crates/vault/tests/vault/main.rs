//! The vault through its public API. Every folder is opened with a stand-in for the keychain.

mod activity;
mod failures;
mod folder;
mod keys;
mod passphrase;
mod pods;
mod support;
