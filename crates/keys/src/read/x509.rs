//! Certificates, and what else looks like one or carries some: requests and PKCS#7.

use super::Reader;
use crate::asn1::{EXPLICIT_0, GENERALIZED_TIME, INTEGER, Node, SEQUENCE, UTC_TIME};
use crate::oid::container::SIGNED_DATA;
use crate::{Certificate, Key, KeyError, PublicKey};

impl Reader<'_> {
    /// A body, an algorithm and a signature. Only the body tells which of three things it is.
    pub(super) fn signed(&mut self, der: &[u8]) -> bool {
        let body = Node::first(der).and_then(Node::inner).and_then(Node::children).unwrap_or_default();
        match body.as_slice() {
            fields if fields.iter().any(|field| matches!(field.tag, UTC_TIME | GENERALIZED_TIME)) => {
                self.fail(KeyError::SomethingElse("a certificate revocation list"))
            }
            [version, _, spki] | [version, _, spki, _] if version.tag == INTEGER => {
                self.add("certificate request", PublicKey::from_spki_der(spki.whole).map(Key::Public));
                true
            }
            _ => self.certificate(der),
        }
    }

    /// DER certificates one after another, or one followed by OpenSSL's trust settings.
    pub(super) fn certificate_run(&mut self, bytes: &[u8]) -> bool {
        let nodes =
            if bytes.first() == Some(&SEQUENCE) { Node::all(bytes).unwrap_or_default() } else { vec![] };
        let found = nodes.iter().all(|node| node.tag == SEQUENCE)
            && nodes.first().is_some_and(|node| Certificate::from_der(node.whole).is_ok());
        if found {
            let is_trust_settings =
                |node: &Node<'_>| node.fields::<3>().map_or(true, |[_, it, _]| it.tag != SEQUENCE);
            for node in nodes.iter().filter(|node| !is_trust_settings(node)) {
                self.certificate(node.whole);
            }
        }
        found
    }

    /// The certificates of a `SignedData` (RFC 2315 section 9.1).
    pub(super) fn pkcs7(&mut self, content_info: Node<'_>) -> Result<(), KeyError> {
        let [kind, content] = content_info.fields()?;
        if kind.oid()? != SIGNED_DATA {
            return Err(KeyError::SomethingElse("a PKCS#7 message"));
        }
        let set = content.inner()?.children()?.into_iter().find(|field| field.tag == EXPLICIT_0);
        let certificates = set.map(Node::children).transpose()?.unwrap_or_default();
        if certificates.is_empty() {
            return Err(KeyError::SomethingElse("a PKCS#7 file without certificates"));
        }
        for certificate in certificates {
            self.certificate(certificate.whole);
        }
        Ok(())
    }

    pub(super) fn certificate(&mut self, der: &[u8]) -> bool {
        if self.is_full(1) {
            return true;
        }
        match Certificate::from_der(der) {
            Ok(certificate) => drop(self.add_certificate(certificate)),
            Err(failure) => drop(self.fail(failure)),
        }
        true
    }
}
