//! Truststores.

use std::collections::HashSet;

use secrecy::SecretString;

use super::{jks, pkcs12};
use crate::{Certificate, KeyError, Trusted, TruststoreForm};

/// A JKS truststore that holds each certificate once. `created` is in epoch seconds.
pub fn jks_truststore(certificates: &[Certificate], password: &SecretString, created: i64) -> Vec<u8> {
    jks::truststore(&entries(certificates), password, created)
}

/// A PKCS#12 truststore that holds each certificate once, marked as trusted for Java.
pub fn pkcs12_truststore(certificates: &[Certificate], password: &SecretString) -> Result<Vec<u8>, KeyError> {
    pkcs12::truststore(&entries(certificates), password)
}

/// A truststore in any form that holds each certificate once, under its alias where it has one. PEM has
/// neither aliases nor a password.
pub fn write_truststore(
    form: TruststoreForm,
    trusted: &[Trusted],
    password: &SecretString,
    created: i64,
) -> Result<Vec<u8>, KeyError> {
    let entries = named(trusted.iter().map(|it| (it.alias.as_deref(), &it.certificate)));
    match form {
        TruststoreForm::Jks => Ok(jks::truststore(&entries, password, created)),
        TruststoreForm::Pkcs12 => pkcs12::truststore(&entries, password),
        TruststoreForm::Pem => Ok(entries.iter().flat_map(|(_, it)| it.to_pem().into_bytes()).collect()),
    }
}

fn entries(certificates: &[Certificate]) -> Vec<(String, &Certificate)> {
    named(certificates.iter().map(|certificate| (None, certificate)))
}

/// Java folds aliases to lower case, and keeps only the last entry of each.
fn named<'a>(
    all: impl Iterator<Item = (Option<&'a str>, &'a Certificate)>,
) -> Vec<(String, &'a Certificate)> {
    let (mut seen, mut taken) = (HashSet::new(), HashSet::new());
    // What Java's modified UTF-8 writes as plain UTF-8 does.
    let is_plain = |alias: &&str| {
        (1..=1024).contains(&alias.len()) && alias.chars().all(|c| (' '..='\u{ffff}').contains(&c))
    };
    let distinct = all.filter(|(_, certificate)| seen.insert(certificate.der()));
    distinct
        .map(|(alias, certificate)| {
            let name =
                alias.filter(is_plain).map_or_else(|| short_name(&certificate.name()), str::to_lowercase);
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
fn short_name(name: &str) -> String {
    let name = name.chars().take(64).collect::<String>().to_ascii_lowercase();
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("-");
    if name.is_empty() { "certificate".to_owned() } else { name }
}
