//! A file of trusted certificates, with what decides whether another program can use it.

use std::collections::{HashMap, HashSet};

use super::{Passwords, Reader};
use crate::password::java::{JCEKS_MAGIC, JKS_MAGIC};
use crate::{Certificate, KeyError};

/// The forms that bots read a truststore in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TruststoreForm {
    /// Java's older keystore.
    Jks,
    /// Java's default keystore.
    Pkcs12,
    /// Certificates one after another, for everything built on OpenSSL.
    Pem,
}

/// A certificate of a truststore.
#[derive(Debug, Clone)]
pub struct Trusted {
    /// The certificate.
    pub certificate: Certificate,
    /// What the store calls it.
    pub alias: Option<String>,
}

/// A truststore that has been read.
#[derive(Debug, Clone)]
pub struct Truststore {
    /// `None` for a form that no bot reads, such as DER, PKCS#7 or UTF-16.
    pub form: Option<TruststoreForm>,
    /// At least one, in the file's order, repeats included.
    pub entries: Vec<Trusted>,
    /// How many certificates of a PKCS#12 file lack the attribute without which Java does not see them.
    pub unmarked: usize,
    /// Whether it also holds private keys or secrets.
    pub has_keys: bool,
    /// Why parts of it could not be read.
    pub unread: Vec<KeyError>,
}

pub(super) fn with_certificates<'a>(bytes: &[u8], passwords: &'a Passwords) -> Result<Reader<'a>, KeyError> {
    let reader = Reader::run(bytes, passwords)?;
    if reader.certificates.is_empty() {
        let none = KeyError::Unsupported("not a truststore: it holds no certificate".to_owned());
        return Err(reader.failures.into_iter().next().unwrap_or(none));
    }
    Ok(reader)
}

/// Reads a truststore in any form. JKS needs no password, but a wrong one is refused.
pub fn read_truststore(bytes: &[u8], passwords: &Passwords) -> Result<Truststore, KeyError> {
    let reader = with_certificates(bytes, passwords)?;
    let form = match bytes.first_chunk() {
        Some(&JKS_MAGIC) => Some(TruststoreForm::Jks),
        Some(&JCEKS_MAGIC) => None,
        Some([0x30, ..]) if reader.unmarked.is_some() => Some(TruststoreForm::Pkcs12),
        _ => {
            let text = String::from_utf8_lossy(bytes);
            let begins = |line: &str| {
                let label = line.trim_start_matches('\u{feff}').trim_end().strip_prefix("-----BEGIN ");
                label.is_some_and(|label| matches!(label, "CERTIFICATE-----" | "TRUSTED CERTIFICATE-----"))
            };
            text.lines().any(begins).then_some(TruststoreForm::Pem)
        }
    };
    // In reverse, so that the first entry of a certificate names it.
    let aliases: HashMap<&[u8], &Option<String>> = (reader.entries.iter().rev())
        .filter_map(|entry| Some((entry.certificate.as_ref()?.der(), &entry.alias)))
        .collect();
    let entries = reader.certificates.iter().map(|certificate| {
        let alias = aliases.get(certificate.der()).and_then(|alias| (*alias).clone());
        Trusted { certificate: certificate.clone(), alias }
    });
    // A certificate whose key Keyloupe has no use for, such as DSA, is a failure too, and was read all the same.
    let of_other_keys: HashSet<String> =
        reader.certificates.iter().filter_map(|it| Some(it.public_key().err()?.to_string())).collect();
    let (locked, unread): (Vec<_>, Vec<_>) = (reader.failures.iter())
        .filter(|failure| !of_other_keys.contains(&failure.to_string()))
        .cloned()
        .partition(KeyError::wants_password);
    Ok(Truststore {
        form,
        entries: entries.collect(),
        unmarked: reader.unmarked.unwrap_or(0),
        has_keys: !locked.is_empty() || reader.entries.iter().any(|entry| entry.key.is_secret()),
        unread,
    })
}
