//! Looking at a server's chain, and judging it afterwards by the rules of a real connection.

use std::sync::OnceLock;

use keyloupe_keys::Certificate;
use rustls::Error;
use rustls::pki_types::CertificateDer;

use super::tls::{Verifier, unix_time};
use super::{failure, host_of, parse_url, probe};
use crate::RemoteError;

/// Whose word counts besides that of the given certificates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Besides {
    /// The system's roots, as in Keyloupe's own connections.
    SystemRoots,
    /// Nobody's, as in a bot whose truststore displaces the system's.
    Nothing,
}

/// Whether `chain`, as the server at `address` presented it, would be accepted at `now`.
pub fn judge_chain(
    address: &str,
    chain: &[Certificate],
    trusted: &[Certificate],
    besides: Besides,
    now: i64,
) -> Result<(), RemoteError> {
    let url = parse_url(address)?;
    let ders: Vec<CertificateDer<'_>> = chain.iter().map(|certificate| certificate.der().into()).collect();
    let outcome = match ders.split_first() {
        Some((leaf, rest)) => Verifier::new(trusted, besides).verify(
            leaf,
            rest,
            &probe::server_name(&url)?,
            &[],
            unix_time(now),
        ),
        None => Err(Error::NoCertificatesPresented),
    };
    outcome.map(drop).map_err(|error| failure::of_tls(&error, host_of(&url)))
}

/// The roots that this computer trusts, read once.
pub fn system_roots() -> &'static [Certificate] {
    static ROOTS: OnceLock<Vec<Certificate>> = OnceLock::new();
    ROOTS.get_or_init(|| {
        let found = rustls_native_certs::load_native_certs().certs;
        found.iter().filter_map(|der| Certificate::from_der(der).ok()).collect()
    })
}
