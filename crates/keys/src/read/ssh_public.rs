//! SSH public keys and certificates: the blob (RFC 4253 section 6.6), OpenSSH's lines and RFC 4716's block.

use super::{Reader, repair};
use crate::asn1::Malformed;
use crate::curve::Curve;
use crate::public::{Material, exactly_32};
use crate::wire::Wire;
use crate::{Key, KeyError, PublicKey, decode_base64, oid};

const CERTIFICATE_SUFFIX: &str = "-cert-v01@openssh.com";

/// Every blob starts with three zero bytes.
const BLOB_START: &str = "AAAA";

impl Reader<'_> {
    pub(super) fn ssh_blob(&mut self, blob: &[u8], format: &'static str, comment: Option<&str>) -> bool {
        let Ok(key) = public_key(blob) else { return false };
        let comment = comment.map(str::trim).filter(|comment| !comment.is_empty());
        self.add_named(format, key.map(Key::Public), comment.map(str::to_owned));
        true
    }

    /// `TYPE BASE64 COMMENT`, also among the options of `authorized_keys` or the hosts of `known_hosts`.
    pub(super) fn ssh_lines(&mut self, original: &str) -> bool {
        if !original.contains(BLOB_START) {
            return false;
        }
        let text = repair::unescape(&repair::unquote_mail(original));
        let follows_type = |at: &usize| {
            let lead = &text[text.floor_char_boundary(at.saturating_sub(80))..*at];
            let word = lead.trim_end_matches(|c: char| !c.is_ascii_alphanumeric());
            let name = word.rsplit(|c: char| !c.is_ascii_alphanumeric() && !"-@.".contains(c)).next();
            word.len() < lead.len() && name.is_some_and(is_type_name)
        };
        let starts: Vec<usize> =
            text.match_indices(BLOB_START).map(|(at, _)| at).filter(follows_type).collect();
        if self.is_full(starts.len()) {
            return true;
        }
        for (start, end) in starts.iter().zip(starts.iter().skip(1).chain([&text.len()])) {
            if !self.ssh_line(&text[*start..*end]) {
                self.fail(KeyError::damaged(
                    "SSH public key",
                    "characters are missing from it or were changed",
                ));
            }
        }
        !starts.is_empty()
    }

    /// Mail may have wrapped the base64, so words are joined until the blob is whole.
    fn ssh_line(&mut self, mut rest: &str) -> bool {
        const MOST_PIECES: usize = 64;
        let mut base64 = String::new();
        for piece in 0..MOST_PIECES {
            let (word, after) = rest.split_at(rest.find(|c| !repair::is_base64(c)).unwrap_or(rest.len()));
            // A plus sign alone joins string literals.
            base64.push_str(if word == "+" { "" } else { word });
            let comment = after.strip_prefix([' ', '\t']).and_then(|it| it.split(['\n', '\r', '"']).next());
            if decode_base64(&base64).is_some_and(|blob| self.ssh_blob(&blob, "OpenSSH public key", comment))
            {
                if piece > 0 {
                    self.note("The SSH key's line had been broken, and was joined again.");
                }
                return true;
            }
            rest = after.trim_start_matches(|c| !repair::is_base64(c));
        }
        false
    }

    /// The body of an RFC 4716 block. Its headers may run over several lines, so the blob is found by its start.
    pub(super) fn rfc4716(&mut self, body: &str, margin: &str) -> bool {
        body.match_indices(BLOB_START).take(8).any(|(at, _)| {
            let comment = body[..at].split_once("Comment:").and_then(|(_, text)| {
                let text = text.trim_start();
                let quoted = text.strip_prefix('"').and_then(|text| text.split('"').next());
                quoted.or(text.lines().next()).map(|comment| comment.replace('\n', ""))
            });
            // Some repairs expect the first line to have its margin, and others expect it not to.
            let readings = repair::base64_readings(&format!("\n{margin}{}", &body[at..]), margin);
            let whole = repair::base64_readings(&body[at..], margin);
            whole
                .iter()
                .chain(&readings)
                .filter_map(|text| decode_base64(text))
                .any(|blob| self.ssh_blob(&blob, "RFC 4716 public key", comment.as_deref()))
        })
    }
}

fn is_type_name(name: &str) -> bool {
    ["ssh-", "ecdsa-sha2-", "sk-", "rsa-sha2-"].iter().any(|prefix| name.starts_with(prefix))
}

/// The outer error means that this is no whole blob; the inner, that it is one of an unusable key.
pub(super) fn public_key(blob: &[u8]) -> Result<Result<PublicKey, KeyError>, Malformed> {
    let mut wire = Wire(blob);
    let name = str::from_utf8(wire.string()?).ok().filter(|name| is_type_name(name)).ok_or(Malformed)?;
    let certified = name.strip_suffix(CERTIFICATE_SUFFIX);
    if certified.is_some() {
        let _nonce = wire.string()?;
    }
    let name = certified.unwrap_or(name);
    let curve = Curve::ALL.into_iter().find(|it| name.strip_prefix("ecdsa-sha2-") == Some(it.ssh_name()));
    let key = match (name, curve) {
        (_, Some(curve)) => {
            let (_name, point) = (wire.string()?, wire.string()?);
            PublicKey::from_ec_point(curve, point)
        }
        ("ssh-rsa", _) => {
            let (e, n) = (wire.string()?, wire.string()?);
            PublicKey::from_rsa_numbers(n, e)
        }
        ("ssh-ed25519", _) => exactly_32(wire.string()?).and_then(|x| PublicKey::new(Material::Ed25519(x))),
        ("ssh-dss", _) => return Ok(Err(oid::dsa())),
        _ if name.starts_with("sk-") => {
            return Ok(Err(KeyError::Unsupported(
                "an SSH key that lives in a FIDO security key, which cannot sign tokens".to_owned(),
            )));
        }
        _ => return Ok(Err(oid::unsupported_type(&name.chars().take(40).collect::<String>()))),
    };
    if certified.is_some() {
        // Serial and kind; id and principals; validity; options, extensions, a spare, the CA and its signature.
        for (fixed, strings) in [(12, 2), (16, 5)] {
            wire.take(fixed)?;
            (0..strings).try_for_each(|_| wire.string().map(drop))?;
        }
    }
    wire.finish().map(|()| key)
}
