//! Writing JSON Web Keys (RFC 7517).

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::{Map, Value};

use crate::public::Material;
use crate::{Hash, PublicKey};

impl PublicKey {
    /// The public JWK. Without a `kid`, it gets its [thumbprint](Self::thumbprint).
    pub fn to_jwk(&self, kid: Option<&str>) -> Map<String, Value> {
        let mut members = self.required_members();
        members.sort_by_key(|(name, _)| *name != "kty");
        members.push(("kid", kid.map_or_else(|| self.thumbprint(), str::to_owned)));
        object(members)
    }

    /// The SHA-256 thumbprint of RFC 7638.
    pub fn thumbprint(&self) -> String {
        let canonical = Value::Object(object(self.required_members())).to_string();
        encode(&Hash::Sha256.digest(canonical.as_bytes()))
    }

    /// In the alphabetical order that the thumbprint needs.
    fn required_members(&self) -> Vec<(&'static str, String)> {
        let curve_name = ("crv", self.key_type().to_string());
        match &self.material {
            Material::Rsa { n, e } => vec![("e", encode(e)), ("kty", "RSA".into()), ("n", encode(n))],
            Material::Ec { curve, point } => {
                let (x, y) = point[1..].split_at(curve.field_len());
                vec![curve_name, ("kty", "EC".into()), ("x", encode(x)), ("y", encode(y))]
            }
            Material::Ed25519(x) | Material::X25519(x) => {
                vec![curve_name, ("kty", "OKP".into()), ("x", encode(x))]
            }
        }
    }
}

fn object(members: Vec<(&'static str, String)>) -> Map<String, Value> {
    members.into_iter().map(|(name, value)| (name.to_owned(), Value::String(value))).collect()
}

fn encode(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}
