//! Self-signed certificates (RFC 5280) and requests (RFC 2986).

use std::ops::Range;
use std::time::Duration;

use der::asn1::{GeneralizedTime, UtcTime};
use der::{DateTime, Encode};
use x509_cert::name::Name;

use crate::asn1::{self, encode, integer, octets, oid, sequence};
use crate::curve::Curve;
use crate::public::Material;
use crate::signature::usual_hash;
use crate::{Certificate, Hash, KeyError, PrivateKey, Scheme, ecdsa_to_der, pem, random_bytes};

const COMMON_NAME: &str = "2.5.4.3";
const SUBJECT_KEY_IDENTIFIER: &str = "2.5.29.14";
const BASIC_CONSTRAINTS: &str = "2.5.29.19";

impl PrivateKey {
    /// A certificate that carries this key and is no CA. `subject` is a name such as `CN=bot,O=Example`
    /// (RFC 4514), or without `=` a common name. `validity` is in epoch seconds.
    pub fn self_signed_certificate(
        &self,
        subject: &str,
        validity: Range<i64>,
    ) -> Result<Certificate, KeyError> {
        if validity.is_empty() {
            return Err(KeyError::invalid("validity", "it must end after it starts"));
        }
        let (name, public) = (name(subject)?, self.public_key());
        let mut serial = random_bytes::<16>();
        // Positive, and with no leading zero.
        serial[0] = serial[0] & 0x3f | 0x40;
        let critical = encode(asn1::BOOLEAN, &[&[0xff]]);
        let key_id = Hash::Sha1.digest(&public.material.subject_key()?);
        let extensions = sequence(&[
            &sequence(&[&oid(BASIC_CONSTRAINTS), &critical, &octets(&sequence(&[]))]),
            &sequence(&[&oid(SUBJECT_KEY_IDENTIFIER), &octets(&octets(&key_id))]),
        ]);
        let body = sequence(&[
            &encode(asn1::EXPLICIT_0, &[&integer(2)]),
            &encode(asn1::INTEGER, &[&serial]),
            &self.x509_algorithm()?.1,
            &name,
            &sequence(&[&time(validity.start)?, &time(validity.end)?]),
            &name,
            public.spki_der(),
            &encode(asn1::EXPLICIT_3, &[&extensions]),
        ]);
        Certificate::from_der(&self.x509_signed(&body)?)
    }

    /// A `BEGIN CERTIFICATE REQUEST` for this key. `subject` is as for [`Self::self_signed_certificate`].
    pub fn certificate_request_pem(&self, subject: &str) -> Result<String, KeyError> {
        let no_attributes = encode(asn1::EXPLICIT_0, &[]);
        let body = sequence(&[&integer(0), &name(subject)?, self.public_key().spki_der(), &no_attributes]);
        Ok(pem::encode("CERTIFICATE REQUEST", &self.x509_signed(&body)?))
    }

    fn x509_signed(&self, body: &[u8]) -> Result<Vec<u8>, KeyError> {
        let (scheme, algorithm) = self.x509_algorithm()?;
        let mut signature = self.sign(scheme, body)?;
        if let Scheme::Ecdsa(_) = scheme {
            signature = ecdsa_to_der(&signature).ok_or(KeyError::Library("encode a signature"))?;
        }
        Ok(sequence(&[body, &algorithm, &encode(asn1::BIT_STRING, &[&[0], &signature])]))
    }

    fn x509_algorithm(&self) -> Result<(Scheme, Vec<u8>), KeyError> {
        Ok(match &self.public_key().material {
            Material::Rsa { .. } => {
                let identifier = sequence(&[&oid("1.2.840.113549.1.1.11"), &encode(asn1::NULL, &[])]);
                (Scheme::RsaPkcs1(Hash::Sha256), identifier)
            }
            Material::Ec { curve, .. } => {
                let id = match curve {
                    Curve::P256 => "1.2.840.10045.4.3.2",
                    Curve::P384 => "1.2.840.10045.4.3.3",
                    Curve::P521 => "1.2.840.10045.4.3.4",
                };
                (Scheme::Ecdsa(usual_hash(*curve)), sequence(&[&oid(id)]))
            }
            Material::Ed25519(_) => (Scheme::Ed25519, sequence(&[&oid("1.3.101.112")])),
            Material::X25519(_) => {
                return Err(KeyError::WrongType { wanted: "Signing a certificate", found: self.key_type() });
            }
        })
    }
}

fn name(subject: &str) -> Result<Vec<u8>, KeyError> {
    let invalid =
        || KeyError::invalid("subject", "give a name such as report-bot or CN=report-bot,O=Example");
    let subject = subject.trim();
    if subject.is_empty() {
        return Err(invalid());
    }
    if !subject.contains('=') {
        let attribute = sequence(&[&oid(COMMON_NAME), &encode(asn1::UTF8_STRING, &[subject.as_bytes()])]);
        return Ok(sequence(&[&encode(asn1::SET, &[&attribute])]));
    }
    // keytool and browsers print a space after each comma, which RFC 4514 does not allow.
    let mut strict = String::new();
    for c in subject.chars() {
        if !(c == ' ' && strict.ends_with(',') && !strict.ends_with("\\,")) {
            strict.push(c);
        }
    }
    strict.parse::<Name>().and_then(|name| name.to_der()).map_err(|_| invalid())
}

/// RFC 5280 section 4.1.2.5: UTCTime until 2049, then GeneralizedTime.
fn time(epoch_seconds: i64) -> Result<Vec<u8>, KeyError> {
    let time = u64::try_from(epoch_seconds)
        .ok()
        .and_then(|seconds| DateTime::from_unix_duration(Duration::from_secs(seconds)).ok())
        .ok_or_else(|| KeyError::invalid("validity", "it must lie within the years 1970 to 9999"))?;
    Ok(match time.year() {
        ..2050 => UtcTime::from_date_time(time)?.to_der()?,
        _ => GeneralizedTime::from_date_time(time).to_der()?,
    })
}
