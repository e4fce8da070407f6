//! Writing a stored key out. Public forms can be had as text; private ones go only to a file.

use std::path::Path;

use keyloupe_keys::{Certificate, Key, KeyError, PublicKey};
use keyloupe_vault::KeyState;
use secrecy::ExposeSecret;
use serde::Deserialize;
use serde_json::{Value, json};
use ts_rs::TS;
use zeroize::Zeroizing;

use super::HeldKey;
use crate::{Failure, Result, Workbench, write_private};

/// The forms that a key is written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum ExportFormat {
    /// `BEGIN PUBLIC KEY`, which is what a pod takes.
    PublicPem,
    /// The public JWK.
    Jwk,
    /// A public JWK set, with the keys of its rotation that are still valid.
    Jwks,
    /// The certificate that it came with.
    Certificate,
    /// `BEGIN PRIVATE KEY`.
    Pkcs8,
    /// `BEGIN RSA PRIVATE KEY`.
    Pkcs1,
    /// A shared secret's own bytes.
    Secret,
}

impl ExportFormat {
    /// Whether it holds the secret.
    pub fn is_private(self) -> bool {
        matches!(self, Self::Pkcs8 | Self::Pkcs1 | Self::Secret)
    }

    fn file_ending(self) -> &'static str {
        match self {
            Self::PublicPem => "public.pem",
            Self::Jwk => "jwk.json",
            Self::Jwks => "jwks.json",
            Self::Certificate => "crt",
            Self::Pkcs8 | Self::Pkcs1 => "private.pem",
            Self::Secret => "secret",
        }
    }
}

/// What to write.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct ExportRequest {
    /// The key's id.
    pub key: String,
    /// The form.
    pub format: ExportFormat,
}

impl Workbench {
    /// A public form as text. The secret store is not opened.
    pub fn public_text(&self, request: ExportRequest) -> Result<String> {
        let held = self.held_key(&request.key)?;
        let secret = || {
            let message = format!("“{}” is a shared secret, which has no public half.", held.name());
            Failure::refused("key.no_public_half", message)
        };
        let pretty = |json: Value| format!("{json:#}\n");
        match request.format {
            ExportFormat::PublicPem => held.public_key().map(PublicKey::to_pem).ok_or_else(secret),
            ExportFormat::Jwk => public_jwk(&held).map(pretty).ok_or_else(secret),
            ExportFormat::Jwks => {
                held.public_key().ok_or_else(secret)?;
                let keys: Vec<Value> = self.valid_lineage(&held)?.iter().filter_map(public_jwk).collect();
                Ok(pretty(json!({ "keys": keys })))
            }
            ExportFormat::Certificate => certificate(&held),
            _ => Err(Failure::usage("key.needs_file", "A private key is written only to a file. Name one.")),
        }
    }

    /// Writes any form to a file that only its owner can read.
    pub fn export_key(&self, request: ExportRequest, path: &Path) -> Result<()> {
        write_private(path, &self.export_bytes(request)?)
    }

    /// A name to offer for the file.
    pub fn export_file_name(&self, request: &ExportRequest) -> Result<String> {
        let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_' | '.');
        let stem = self.held_key(&request.key)?.name().replace(|c| !is_plain(c), "-");
        Ok(format!("{}.{}", stem.trim_start_matches('.'), request.format.file_ending()))
    }

    fn export_bytes(&self, request: ExportRequest) -> Result<Zeroizing<Vec<u8>>> {
        if !request.format.is_private() {
            return Ok(self.public_text(request)?.into_bytes().into());
        }
        let key = self.load_key(&self.held_key(&request.key)?)?;
        let wrong_type = |wanted| KeyError::WrongType { wanted, found: key.key_type() };
        let pem = match (&key, request.format) {
            (Key::Public(_), _) => Err(KeyError::NotPrivate),
            (Key::Secret(secret), ExportFormat::Secret) => return Ok(secret.expose().to_vec().into()),
            (Key::Secret(_), _) => Err(wrong_type("A PEM file")),
            (Key::Private(_), ExportFormat::Secret) => Err(wrong_type("The secret format")),
            (Key::Private(private), ExportFormat::Pkcs1) => private.to_pkcs1_pem(),
            (Key::Private(private), _) => Ok(private.to_pkcs8_pem()),
        };
        Ok(pem?.expose_secret().as_bytes().to_vec().into())
    }

    /// The key and those of its rotation that are not retired, newest first.
    fn valid_lineage(&self, held: &HeldKey) -> Result<Vec<HeldKey>> {
        let HeldKey::Stored(record) = held else { return Ok(vec![held.clone()]) };
        let lineage = self.vault()?.lineage(record.id)?.into_iter().rev();
        let valid = lineage.filter(|key| key.id == record.id || key.state(self.now()) != KeyState::Retired);
        Ok(valid.map(HeldKey::Stored).collect())
    }
}

fn public_jwk(held: &HeldKey) -> Option<Value> {
    let key = held.public_key()?;
    Some(key.to_jwk(Some(&held.kid().map_or_else(|| key.thumbprint(), str::to_owned))).into())
}

fn certificate(held: &HeldKey) -> Result<String> {
    match held {
        HeldKey::Stored(record) if let Some(der) = &record.certificate_der => {
            Ok(Certificate::from_der(der)?.to_pem())
        }
        _ => Err(Failure::refused("key.no_certificate", format!("“{}” has no certificate.", held.name()))),
    }
}
