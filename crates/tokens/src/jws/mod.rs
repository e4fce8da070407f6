//! Decoding a JWS (RFC 7515). Decoding proves nothing about who made it.

mod json;
mod write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use keyloupe_keys::decode_base64;

pub use write::{SignOptions, Signing, sign_payload};

use crate::finding::Findings;
use crate::words::{self, bare, quoted};
use crate::{Algorithm, Code, Finding, Json, JsonError, Object, Section, Severity};

/// One signature and what it covers. As much is decoded as can be; the findings say what could not.
#[derive(Debug, Clone, Default)]
pub struct Jws {
    pub header: Object,
    /// The header as it stands in the token.
    pub protected: String,
    /// The payload as it is signed: usually its base64url.
    pub signed_payload: Vec<u8>,
    pub payload: Vec<u8>,
    /// The payload, if it is a JSON object.
    pub claims: Option<Object>,
    /// `None` when the token is too broken or incomplete for its signature to be checked.
    pub signature: Option<Signature>,
}

#[derive(Debug, Clone)]
pub struct Signature {
    pub bytes: Vec<u8>,
    /// Whether its text is what an encoder writes for these bytes. Text cut at random mostly is not.
    pub canonical: bool,
}

impl Jws {
    /// Decodes the compact form. `None` if not even the header can be read.
    pub fn from_compact(token: &str, detached: Option<&[u8]>, findings: &mut Findings) -> Option<Self> {
        let parts: Vec<&str> = token.split('.').collect();
        let header = decode_header(parts[0], parts.len() == 1, findings);
        let has_header = header.is_some();
        let mut jws =
            Self { header: header.unwrap_or_default(), protected: parts[0].to_owned(), ..Self::default() };
        let has_payload =
            parts.get(1).is_some_and(|part| jws.set_payload(part, detached, parts.len() == 2, findings));
        if !has_header {
            return jws.claims.is_some().then_some(jws);
        }
        jws.check_header(findings);
        match parts[1..] {
            [_, signature] => jws.set_signature(signature, has_payload, findings),
            // One cut is one fault, and an unsigned token has no signature to lose.
            [] | [_] if findings.has(Code::Truncated) || findings.has(Code::Unsigned) => {}
            [] | [_] => findings.push(Finding::new(
                Code::Truncated,
                match parts.len() {
                    1 => "There is only a header: the payload and the signature are missing.",
                    _ => "The token has two parts: the signature is missing.",
                },
                COPY_AGAIN,
            )),
            _ => findings.push(Finding::new(
                Code::Malformed,
                format!("The token has {} parts; a signed token has three.", parts.len()),
                "Check that nothing was joined to it, and that two tokens did not run together.",
            )),
        }
        Some(jws)
    }

    pub fn algorithm(&self) -> Option<Algorithm> {
        Algorithm::named(self.header.text("alg")?)
    }

    pub fn is_encoded(&self) -> bool {
        self.header.get("b64") != Some(&Json::Bool(false))
    }

    pub fn signing_input(&self) -> Vec<u8> {
        [self.protected.as_bytes(), b".", &self.signed_payload].concat()
    }

    /// Returns whether the signed bytes are at hand.
    pub fn set_payload(
        &mut self,
        part: &str,
        detached: Option<&[u8]>,
        is_last: bool,
        findings: &mut Findings,
    ) -> bool {
        let encoded = self.is_encoded();
        let payload = match detached {
            Some(bytes) if part.is_empty() => bytes.to_vec(),
            None if part.is_empty() && !is_last => {
                findings.push(Finding::new(
                    Code::Detached,
                    "The payload is not in the token: it travels apart (RFC 7515 appendix F).",
                    "Supply the payload, byte for byte, to check the signature.",
                ));
                return false;
            }
            _ if !encoded => part.as_bytes().to_vec(),
            _ => match decode_part("payload", part, is_last, findings) {
                Some(bytes) => bytes,
                None => return false,
            },
        };
        if detached.is_some_and(|given| given != payload) {
            findings.push(Finding::new(
                Code::Malformed,
                "The token carries a payload of its own, which differs from the one supplied.",
                "Supply a payload only for a token whose middle part is empty.",
            ));
        }
        self.signed_payload = match (part.is_empty(), encoded) {
            (true, true) => encode(&payload).into_bytes(),
            (true, false) => payload.clone(),
            (false, _) => part.as_bytes().to_vec(),
        };
        self.payload = payload;
        self.claims = read_claims(&self.payload, &self.header, is_last, findings);
        true
    }

    pub fn set_signature(&mut self, part: &str, has_payload: bool, findings: &mut Findings) {
        if !check_alphabet("signature", part, findings) || findings.has(Code::Unsigned) {
            return;
        }
        let symbols = part.trim_end_matches('=');
        if symbols.is_empty() {
            findings.push(Finding::new(Code::Truncated, "The signature is empty.", COPY_AGAIN));
            return;
        }
        let bytes = decode_whole_bytes(symbols);
        let written = encode(&bytes);
        let canonical = written == symbols || written == symbols.replace('+', "-").replace('/', "_");
        self.signature = has_payload.then_some(Signature { bytes, canonical });
    }

    pub fn check_header(&self, findings: &mut Findings) {
        findings.mark_checked(Section::Header, "alg");
        findings.extend(algorithm_fault(&self.header));
        findings.extend(critical_fault(&self.header, &["b64"]));
        let critical =
            matches!(self.header.get("crit"), Some(Json::Array(names)) if names.contains(&"b64".into()));
        if !self.is_encoded() && !critical {
            // A payload that is not base64url has no second reading: a verifier that ignores b64 just fails.
            let two_readings = self
                .signed_payload
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"-_+/=".contains(byte));
            findings.push(
                Finding::new(
                    Code::UnknownCrit,
                    "b64 is false but is not listed in crit, so verifiers will read the payload in different ways.",
                    "Add \"crit\": [\"b64\"] to the header (RFC 7797 section 6).",
                )
                .severity(if two_readings { Severity::Error } else { Severity::Warning })
                .header("b64"),
            );
        }
    }
}

pub const COPY_AGAIN: &str =
    "Copy the whole token again from its source. Logs and chat programs often cut long lines.";

pub fn encode(bytes: &[u8]) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

pub fn decode_header(part: &str, is_last: bool, findings: &mut Findings) -> Option<Object> {
    let bytes = decode_part("header", part, is_last, findings)?;
    let header = parse_object("header", &bytes, is_last).map_err(|finding| findings.push(*finding)).ok()?;
    findings.extend(duplicates(&header, Section::Header));
    Some(header)
}

/// Any bytes may be signed. They count as broken claims only if they start like JSON or are said to be a JWT's.
pub fn read_claims(
    payload: &[u8],
    header: &Object,
    is_last: bool,
    findings: &mut Findings,
) -> Option<Object> {
    let says = |name| header.text(name).is_some_and(|value| value.eq_ignore_ascii_case("JWT"));
    match parse_object("payload", payload, is_last) {
        Ok(claims) => {
            findings.extend(duplicates(&claims, Section::Claims));
            Some(claims)
        }
        Err(finding) => {
            let text = payload.strip_prefix(b"\xef\xbb\xbf").unwrap_or(payload).trim_ascii_start();
            let meant_as_claims = text.starts_with(b"{") || says("typ");
            // Claims that were too much to read may have expired, whatever cty says.
            let is_unread = finding.code == Code::OverLimit && text.starts_with(b"{");
            findings
                .extend((is_unread || (meant_as_claims && header.get("cty").is_none())).then_some(*finding));
            None
        }
    }
}

/// Checks `crit` (RFC 7515 section 4.1.11).
pub fn critical_fault(header: &Object, understood: &[&str]) -> Option<Finding> {
    let message = match header.get("crit")? {
        Json::Array(names) if !names.is_empty() => {
            let present: Vec<&str> =
                understood.iter().copied().filter(|it| header.get(it).is_some()).collect();
            let known = |name: &&Json| name.as_str().is_some_and(|name| present.contains(&name));
            let unknown = names.iter().find(|name| !known(name))?;
            format!("crit demands that {} be understood, and it is not.", words::value(unknown))
        }
        other => format!("crit is {}; it must be a list of header names.", words::value(other)),
    };
    let fix = "A verifier that does not know a critical header must refuse. Remove it from crit, unless the service knows it.";
    Some(Finding::new(Code::UnknownCrit, message, fix).header("crit"))
}

pub fn decode_part(name: &str, part: &str, is_last: bool, findings: &mut Findings) -> Option<Vec<u8>> {
    check_alphabet(name, part, findings).then_some(())?;
    let symbols = part.trim_end_matches('=');
    if symbols.len() % 4 == 1 && !is_last {
        let message =
            format!("The {name} has {} characters, a length that base64url never has.", symbols.len());
        findings.push(Finding::new(
            Code::Malformed,
            message,
            "A character was lost or added. Copy the token again.",
        ));
    }
    Some(decode_whole_bytes(symbols))
}

fn decode_whole_bytes(symbols: &str) -> Vec<u8> {
    decode_base64(&symbols[..symbols.len() - usize::from(symbols.len() % 4 == 1)]).unwrap_or_default()
}

/// Returns whether the part can be decoded at all.
fn check_alphabet(name: &str, part: &str, findings: &mut Findings) -> bool {
    // Without a branch for each character, the usual case takes a few cycles.
    if part.bytes().fold(true, |all, it| all & (it.is_ascii_alphanumeric() | (it == b'-') | (it == b'_'))) {
        return true;
    }
    let symbols = part.trim_end_matches('=');
    let is_symbol = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_' | '+' | '/');
    if let Some((index, stray)) = symbols.chars().enumerate().find(|(_, c)| !is_symbol(*c)) {
        findings.push(Finding::new(
            Code::Malformed,
            format!(
                "Character {} of the {name} is {}, which is not base64url.",
                index + 1,
                quoted(&stray.to_string())
            ),
            "Something altered the text on its way. Copy the token again from its source, as plain text.",
        ));
        return false;
    }
    if symbols.contains(['+', '/']) {
        findings.push(Finding::new(
            Code::StandardBase64,
            format!("The {name} has + or / in it: it is standard base64, not base64url."),
            "Encode each part with the URL-safe alphabet (- and _), without padding.",
        ));
    }
    if symbols.len() < part.len() {
        findings.push(Finding::new(
            Code::Padded,
            "The token keeps base64's = padding, as AWS load balancers do. Strict libraries refuse it.",
            "If you make this token, leave the padding out. If you receive it, verify it with the padding in place.",
        ));
    }
    true
}

fn parse_object(name: &str, bytes: &[u8], is_last: bool) -> Result<Object, Box<Finding>> {
    let malformed = |message: String, fix: &str| Box::new(Finding::new(Code::Malformed, message, fix));
    let cut_off = || {
        Box::new(Finding::new(
            Code::Truncated,
            format!("The {name} breaks off after {} bytes.", bytes.len()),
            COPY_AGAIN,
        ))
    };
    let text = str::from_utf8(bytes).map_err(|error| match error.error_len() {
        None if is_last => cut_off(),
        _ => malformed(
            format!("The {name} is not UTF-8 text from byte {} on.", error.valid_up_to() + 1),
            "Either characters were lost in copying, or the issuer wrote it in another character set.",
        ),
    })?;
    Object::parse(text).map_err(|error| match &error {
        JsonError::Syntax(syntax) if syntax.is_eof() && is_last => cut_off(),
        _ if error.is_over_limit() => Box::new(unread_json(name, &error)),
        _ if text.starts_with('\u{feff}') => {
            malformed(format!("The {name} starts with a byte-order mark."), "Write the JSON as UTF-8 without one.")
        }
        _ => malformed(
            format!("The {name} is not a JSON object: {error}."),
            "Copy the token again. If it is whole, the issuer builds its JSON by hand and should use a library.",
        ),
    })
}

pub fn duplicates(object: &Object, section: Section) -> impl Iterator<Item = Finding> {
    object.duplicates().into_iter().map(move |path| {
        Finding::new(
            Code::DuplicateMember,
            format!("{} stands more than once, so one parser will read the first value and another the last.", bare(&path)),
            "Issue the token with each name once. If you did not expect this, someone may have tampered with it.",
        )
        .about(section, &path)
    })
}

pub fn unread_json(name: &str, error: &JsonError) -> Finding {
    let message = format!("The {name} was not read: {error}.");
    Finding::new(Code::OverLimit, message, "Send data of this size or depth beside the token, not in it.")
}

fn algorithm_fault(header: &Object) -> Option<Finding> {
    let finding = match header.get("alg").filter(|alg| !alg.is_blank()).map(Json::plain) {
        None => Finding::new(
            Code::HeaderMissing,
            "The header has no alg.",
            "Name the signature's algorithm in alg.",
        ),
        Some(name) if Algorithm::named(&name).is_some() => return None,
        Some(name) if name.eq_ignore_ascii_case("none") => Finding::new(
            Code::Unsigned,
            format!("alg is {}: the token has no signature, so anyone could have written it.", quoted(&name)),
            "Sign the token with the key that the service expects.",
        ),
        Some(name) => {
            match Algorithm::ALL.into_iter().find(|known| known.name.eq_ignore_ascii_case(name.trim())) {
                Some(meant) => Finding::new(
                    Code::UnknownAlgorithm,
                    format!("alg is {}; algorithm names are matched exactly.", quoted(&name)),
                    format!("Write {meant}."),
                )
                .correct_to(meant.name),
                None => Finding::new(
                    Code::UnknownAlgorithm,
                    format!("alg is {}, which Keyloupe cannot check.", quoted(&name)),
                    "Use HS, RS, PS or ES with 256, 384 or 512, or EdDSA.",
                ),
            }
        }
    };
    Some(finding.header("alg"))
}
