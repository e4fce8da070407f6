//! Looking at a server's chain, and judging it afterwards by the rules of a real connection.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use keyloupe_keys::Certificate;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::{ClientConfig, DigitallySignedStruct, Error, SignatureScheme};

use super::tls::Verifier;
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
    let now = UnixTime::since_unix_epoch(Duration::from_secs(now.try_into().unwrap_or(0)));
    let outcome = match ders.split_first() {
        Some((leaf, rest)) => Verifier::new(trusted, besides).verify_server_cert(
            leaf,
            rest,
            &probe::server_name(&url)?,
            &[],
            now,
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

/// For a handshake that carries no data. The server must still prove that it has its certificate's key.
pub(super) fn looking_config() -> Result<Arc<ClientConfig>, RemoteError> {
    let provider = Arc::new(rustls::crypto::aws_lc_rs::default_provider());
    let onlooker = Onlooker(provider.signature_verification_algorithms);
    let builder = ClientConfig::builder_with_provider(provider).with_safe_default_protocol_versions();
    let builder = builder.map_err(RemoteError::bad_settings)?.dangerous();
    Ok(Arc::new(builder.with_custom_certificate_verifier(Arc::new(onlooker)).with_no_client_auth()))
}

#[derive(Debug)]
struct Onlooker(WebPkiSupportedAlgorithms);

impl ServerCertVerifier for Onlooker {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls12_signature(message, certificate, signature, &self.0)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature(message, certificate, signature, &self.0)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.0.supported_schemes()
    }
}
