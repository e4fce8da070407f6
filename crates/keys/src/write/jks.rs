//! Writing JKS.

use secrecy::{ExposeSecret, SecretString};

use crate::password::java::{JKS_MAGIC, store_digest};
use crate::{Certificate, wire};

const VERSION: u32 = 2;
const TRUSTED_CERTIFICATE: u32 = 2;

/// The aliases are short, and hold only what Java's modified UTF-8 writes as plain UTF-8.
pub fn truststore(entries: &[(String, &Certificate)], password: &SecretString, created: i64) -> Vec<u8> {
    let text = |text: &str| [&(text.len() as u16).to_be_bytes(), text.as_bytes()].concat();
    let mut store = [JKS_MAGIC, VERSION.to_be_bytes(), (entries.len() as u32).to_be_bytes()].concat();
    for (alias, certificate) in entries {
        store.extend(TRUSTED_CERTIFICATE.to_be_bytes());
        store.extend(text(alias));
        store.extend(created.saturating_mul(1000).to_be_bytes());
        store.extend(text("X.509"));
        store.extend(wire::strings(&[certificate.der()]));
    }
    store.extend(store_digest(&store, password.expose_secret()));
    store
}
