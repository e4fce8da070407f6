//! X.509 certificates, as carriers of a public key.

use der::{Decode, Encode};
use x509_cert::certificate::{CertificateInner, Raw};

use crate::{Fingerprint, KeyError, PublicKey, pem};

/// A parsed certificate. Nothing about it has been verified.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Certificate {
    der: Vec<u8>,
    subject: String,
    issuer: String,
    not_before: i64,
    not_after: i64,
    spki: Vec<u8>,
}

impl Certificate {
    /// Reads a certificate, also one that breaks RFC 5280's rules for serial numbers.
    pub fn from_der(der: &[u8]) -> Result<Self, KeyError> {
        let parsed =
            CertificateInner::<Raw>::from_der(der).map_err(|e| KeyError::damaged("certificate", e))?;
        let body = parsed.tbs_certificate();
        Ok(Self {
            der: der.to_vec(),
            subject: body.subject().to_string(),
            issuer: body.issuer().to_string(),
            not_before: body.validity().not_before.to_unix_duration().as_secs().cast_signed(),
            not_after: body.validity().not_after.to_unix_duration().as_secs().cast_signed(),
            spki: body.subject_public_key_info().to_der()?,
        })
    }

    /// The bytes that were read.
    pub fn der(&self) -> &[u8] {
        &self.der
    }

    /// The certificate as `BEGIN CERTIFICATE`.
    pub fn to_pem(&self) -> String {
        pem::encode("CERTIFICATE", &self.der)
    }

    /// The subject's name (RFC 4514).
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The issuer's name (RFC 4514).
    pub fn issuer(&self) -> &str {
        &self.issuer
    }

    /// The start of validity, in epoch seconds.
    pub fn not_before(&self) -> i64 {
        self.not_before
    }

    /// The end of validity, in epoch seconds.
    pub fn not_after(&self) -> i64 {
        self.not_after
    }

    /// The SHA-256 of the whole certificate, as browsers and keytool show it.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&self.der)
    }

    /// The certified key, if it is of a supported type.
    pub fn public_key(&self) -> Result<PublicKey, KeyError> {
        PublicKey::from_spki_der(&self.spki)
    }
}
