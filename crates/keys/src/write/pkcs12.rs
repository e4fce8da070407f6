//! Writing PKCS#12 (RFC 7292).

use secrecy::{ExposeSecret, SecretString};

use super::ITERATIONS;
use crate::asn1::{self, encode, integer, octets, oid, sequence};
use crate::oid::container::*;
use crate::password::{self, utf16};
use crate::{Certificate, Hash, KeyError, PrivateKey};

const ANY_EXTENDED_KEY_USAGE: &str = "2.5.29.37.0";

impl PrivateKey {
    /// The key under `alias`, with AES-256 and a SHA-256 MAC. `chain` starts with the key's own certificate;
    /// it may be empty, but Java and Windows cannot use a key without one.
    pub fn to_pkcs12(
        &self,
        chain: &[Certificate],
        alias: &str,
        password: &SecretString,
    ) -> Result<Vec<u8>, KeyError> {
        if chain.first().is_some_and(|own| own.public_key().as_ref() != Ok(self.public_key())) {
            return Err(KeyError::invalid("certificate", "it is for another key"));
        }
        if alias.is_empty() {
            return Err(KeyError::invalid("alias", "it is empty"));
        }
        let key_id = octets(&Hash::Sha1.digest(self.public_key().spki_der()));
        let attributes = [friendly_name(alias), attribute(LOCAL_KEY_ID, &key_id)];
        let key = bag(SHROUDED_KEY_BAG, &self.to_encrypted_pkcs8_der(password)?, &attributes);
        let mut safes = vec![data(&sequence(&[&key]))];
        if let Some((own, issuers)) = chain.split_first() {
            let issuers: Vec<u8> = issuers.iter().flat_map(|issuer| certificate_bag(issuer, &[])).collect();
            let bags = sequence(&[&certificate_bag(own, &attributes), &issuers]);
            safes.insert(0, encrypted_data(&bags, password)?);
        }
        file(&safes.concat(), password, ITERATIONS)
    }
}

/// The certificates stay unencrypted, so that Java also finds them when it is given no password.
pub fn truststore(entries: &[(String, &Certificate)], password: &SecretString) -> Result<Vec<u8>, KeyError> {
    // keytool's count. There is no secret here for more to protect.
    const MAC_ITERATIONS: u32 = 10_000;
    // Without this attribute, Java takes the store for empty.
    let trusted = attribute(JAVA_TRUSTED_KEY_USAGE, &oid(ANY_EXTENDED_KEY_USAGE));
    let bags: Vec<u8> = entries
        .iter()
        .flat_map(|(alias, certificate)| {
            certificate_bag(certificate, &[friendly_name(alias), trusted.clone()])
        })
        .collect();
    file(&data(&sequence(&[&bags])), password, MAC_ITERATIONS)
}

fn file(safes: &[u8], password: &SecretString, iterations: u32) -> Result<Vec<u8>, KeyError> {
    let content = sequence(&[safes]);
    let mac = password::pkcs12_mac(&content, password.expose_secret(), iterations)?;
    Ok(sequence(&[&integer(3), &data(&content), &mac]))
}

fn data(content: &[u8]) -> Vec<u8> {
    typed(DATA, &octets(content))
}

fn encrypted_data(content: &[u8], password: &SecretString) -> Result<Vec<u8>, KeyError> {
    let (algorithm, data) = password::encrypt(content, password.expose_secret(), ITERATIONS)?;
    let info = sequence(&[&oid(DATA), &algorithm, &encode(asn1::IMPLICIT_0, &[&data])]);
    Ok(typed(ENCRYPTED_DATA, &sequence(&[&integer(0), &info])))
}

fn typed(kind: &'static str, value: &[u8]) -> Vec<u8> {
    sequence(&[&oid(kind), &encode(asn1::EXPLICIT_0, &[value])])
}

fn certificate_bag(certificate: &Certificate, attributes: &[Vec<u8>]) -> Vec<u8> {
    bag(CERTIFICATE_BAG, &typed(X509_CERTIFICATE, &octets(certificate.der())), attributes)
}

fn bag(kind: &'static str, value: &[u8], attributes: &[Vec<u8>]) -> Vec<u8> {
    let mut sorted: Vec<&[u8]> = attributes.iter().map(Vec::as_slice).collect();
    sorted.sort();
    let set = if sorted.is_empty() { Vec::new() } else { encode(asn1::SET, &sorted) };
    sequence(&[&oid(kind), &encode(asn1::EXPLICIT_0, &[value]), &set])
}

fn friendly_name(alias: &str) -> Vec<u8> {
    attribute(FRIENDLY_NAME, &encode(asn1::BMP_STRING, &[&utf16(alias)]))
}

fn attribute(name: &'static str, value: &[u8]) -> Vec<u8> {
    sequence(&[&oid(name), &encode(asn1::SET, &[value])])
}
