//! Truststores for Java.

use std::collections::HashSet;

use secrecy::SecretString;

use super::{jks, pkcs12};
use crate::{Certificate, KeyError};

/// A JKS truststore that holds each certificate once. `created` is in epoch seconds.
pub fn jks_truststore(certificates: &[Certificate], password: &SecretString, created: i64) -> Vec<u8> {
    jks::truststore(&entries(certificates), password, created)
}

/// A PKCS#12 truststore that holds each certificate once, marked as trusted for Java.
pub fn pkcs12_truststore(certificates: &[Certificate], password: &SecretString) -> Result<Vec<u8>, KeyError> {
    pkcs12::truststore(&entries(certificates), password)
}

/// Java folds aliases to lower case, and keeps only the last entry of each.
fn entries(certificates: &[Certificate]) -> Vec<(String, &Certificate)> {
    let (mut seen, mut taken) = (HashSet::new(), HashSet::new());
    let distinct = certificates.iter().filter(|certificate| seen.insert(certificate.der()));
    distinct
        .map(|certificate| {
            let name = short_name(certificate.subject());
            let (mut alias, mut number) = (name.clone(), 1);
            while !taken.insert(alias.clone()) {
                number += 1;
                alias = format!("{name}-{number}");
            }
            (alias, certificate)
        })
        .collect()
}

/// The common name in a form that is easy to type, such as `example-root-ca`.
fn short_name(subject: &str) -> String {
    let name = subject.split(',').find_map(|part| part.strip_prefix("CN=")).unwrap_or(subject);
    let name = name.chars().take(64).collect::<String>().to_ascii_lowercase();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    if name.is_empty() { "certificate".to_owned() } else { name }
}
