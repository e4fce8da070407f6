//! DER structures, told apart by their shape.

use der::asn1::AnyRef;
use der::{Decode, Reader as _, SliceReader, Tag, Tagged};

use super::Reader;
use crate::public::explicit_curve;
use crate::{Certificate, Key, KeyError, PrivateKey, PublicKey, oid};

impl Reader<'_> {
    pub(super) fn binary(&mut self, bytes: &[u8]) -> bool {
        let Some((der, fields)) = sequence(bytes) else { return false };
        let tags: Vec<Tag> = fields.iter().map(Tagged::tag).collect();
        let private = |key: Result<PrivateKey, KeyError>| key.map(Key::Private);
        let (format, key) = match tags.as_slice() {
            [Tag::Integer, Tag::Sequence, Tag::OctetString, ..] => {
                ("PKCS#8 private key", private(PrivateKey::from_pkcs8_der(der)))
            }
            [Tag::Integer, Tag::OctetString, ..] => {
                let spells_out_curve =
                    fields.get(2).is_some_and(|field| field.value().first() == Some(&0x30));
                let key = if spells_out_curve {
                    Err(explicit_curve())
                } else {
                    PrivateKey::from_sec1_der(der, None)
                };
                ("SEC1 private key", private(key))
            }
            [Tag::Sequence, Tag::BitString] => {
                ("public key (SPKI)", PublicKey::from_spki_der(der).map(Key::Public))
            }
            [Tag::Integer, Tag::Integer] => {
                ("PKCS#1 public key", PublicKey::from_pkcs1_der(der).map(Key::Public))
            }
            [Tag::Integer, Tag::Integer, Tag::Integer, Tag::Integer, Tag::Integer, Tag::Integer] => {
                return self.fail(oid::dsa());
            }
            [Tag::Integer, Tag::Integer, Tag::Integer, Tag::Integer, ..] => {
                ("PKCS#1 private key", private(PrivateKey::from_pkcs1_der(der)))
            }
            [Tag::Sequence, Tag::Sequence, Tag::BitString] => return self.certificate(der),
            [Tag::Sequence, Tag::OctetString] => return self.fail(encrypted()),
            _ => return false,
        };
        self.add(format, key);
        true
    }

    pub(super) fn certificate(&mut self, der: &[u8]) -> bool {
        match Certificate::from_der(der) {
            Ok(certificate) => drop(self.add_certificate(certificate)),
            Err(failure) => drop(self.fail(failure)),
        }
        true
    }
}

pub(super) fn encrypted() -> KeyError {
    KeyError::Unsupported(
        "an encrypted private key. Decrypt it first with `openssl pkey -in FILE`".to_owned(),
    )
}

/// A DER sequence and its fields. A line end that an editor added after it is left out.
pub(super) fn sequence(bytes: &[u8]) -> Option<(&[u8], Vec<AnyRef<'_>>)> {
    let (outer, rest) = AnyRef::from_der_partial(bytes).ok()?;
    if outer.tag() != Tag::Sequence || !rest.iter().all(|byte| byte.is_ascii_whitespace() || *byte == 0) {
        return None;
    }
    let mut reader = SliceReader::new(outer.value()).ok()?;
    let mut fields = Vec::new();
    while !reader.is_finished() {
        fields.push(reader.decode().ok()?);
    }
    Some((&bytes[..bytes.len() - rest.len()], fields))
}
