//! The pod's own CA, its TLS certificate, and the signing key that it publishes.

use std::sync::Arc;

use aws_lc_rs::signature::{KeyPair as _, RsaKeyPair};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use rcgen::{
    BasicConstraints, CertificateParams, CertifiedIssuer, DistinguishedName, DnType, ExtendedKeyUsagePurpose,
    IsCa, KeyPair, KeyUsagePurpose, PKCS_RSA_SHA256, RsaKeySize,
};
use rustls::ServerConfig;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::PracticeError;

/// Certificates and the key are PEM. The CA's key is thrown away after its one use, so that trusting
/// this CA can never vouch for anything but localhost.
#[derive(Serialize, Deserialize)]
pub(crate) struct Certificates {
    pub ca: String,
    server: String,
    server_key: String,
    /// What `/pod/v1/podcert` serves.
    pub signing: String,
    /// The same key, as `/login/idm/keys` serves it.
    pub signing_jwk: Value,
}

impl Certificates {
    pub fn generate() -> Result<Self, PracticeError> {
        Self::build().map_err(PracticeError::setup)
    }

    pub fn server_config(&self) -> Result<ServerConfig, PracticeError> {
        let chain = [&self.server, &self.ca].map(|pem| CertificateDer::from_pem_slice(pem.as_bytes()));
        let chain = chain.into_iter().collect::<Result<_, _>>().map_err(PracticeError::setup)?;
        let key = PrivateKeyDer::from_pem_slice(self.server_key.as_bytes()).map_err(PracticeError::setup)?;
        ServerConfig::builder_with_provider(Arc::new(rustls::crypto::aws_lc_rs::default_provider()))
            .with_safe_default_protocol_versions()
            .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, key))
            .map_err(PracticeError::setup)
    }

    fn build() -> Result<Self, Box<dyn std::error::Error>> {
        // A name of its own, so that a truststore can hold the CAs of several pods.
        let tag = hex::encode(keyloupe_keys::random_bytes::<4>());
        let mut ca = params(&format!("Keyloupe practice CA {tag}"), &[])?;
        ca.is_ca = IsCa::Ca(BasicConstraints::Constrained(0));
        ca.key_usages = vec![KeyUsagePurpose::KeyCertSign, KeyUsagePurpose::CrlSign];
        let ca = CertifiedIssuer::self_signed(ca, KeyPair::generate()?)?;

        // RSA, because the suites that Symphony documents are ECDHE-RSA.
        let server_key = KeyPair::generate_rsa_for(&PKCS_RSA_SHA256, RsaKeySize::_2048)?;
        let mut server = params("localhost", &["localhost", "127.0.0.1", "::1"])?;
        server.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth];
        // Python's strict mode wants it (RFC 5280, 4.2.1.1).
        server.use_authority_key_identifier_extension = true;

        let signing_key = KeyPair::generate_rsa_for(&PKCS_RSA_SHA256, RsaKeySize::_2048)?;
        let numbers = RsaKeyPair::from_pkcs8(signing_key.serialized_der())?;
        let public = numbers.public_key();
        Ok(Self {
            ca: ca.pem(),
            server: server.signed_by(&server_key, &ca)?.pem(),
            server_key: server_key.serialize_pem(),
            signing: params("Keyloupe practice pod", &[])?.self_signed(&signing_key)?.pem(),
            signing_jwk: json!({
                "kty": "RSA",
                "use": "sig",
                "kid": format!("practice-{tag}"),
                "n": URL_SAFE_NO_PAD.encode(public.modulus().big_endian_without_leading_zero()),
                "e": URL_SAFE_NO_PAD.encode(public.exponent().big_endian_without_leading_zero()),
            }),
        })
    }
}

fn params(common_name: &str, hosts: &[&str]) -> Result<CertificateParams, rcgen::Error> {
    let mut params = CertificateParams::new(hosts.iter().map(|&host| host.to_owned()).collect::<Vec<_>>())?;
    params.distinguished_name = DistinguishedName::new();
    params.distinguished_name.push(DnType::CommonName, common_name);
    params.is_ca = IsCa::ExplicitNoCa;
    params.key_usages = vec![KeyUsagePurpose::DigitalSignature];
    let day = std::time::Duration::from_secs(86_400);
    let now = rcgen::date_time_ymd(1970, 1, 1) + std::time::UNIX_EPOCH.elapsed().unwrap_or_default();
    params.not_before = now - day;
    params.not_after = now + day * 3650;
    Ok(params)
}
