//! The vault through its public API. Every folder is opened with a stand-in for the keychain.

mod activity;
mod backup;
mod cases;
mod doctor;
mod failures;
mod folder;
mod keys;
mod moving;
mod passphrase;
mod pods;
mod support;
