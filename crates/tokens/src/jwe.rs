//! Recognising an encrypted token (RFC 7516). Only its header can be read.

use crate::finding::Findings;
use crate::jws::{COPY_AGAIN, decode_header, decode_part};
use crate::words::bare;
use crate::{Code, Finding, Object};

/// The header of a compact JWE. `None`, with no finding, if the token is not one.
pub fn recognise(token: &str, findings: &mut Findings) -> Option<Object> {
    let parts: Vec<&str> = token.split('.').collect();
    let mut of_header = Findings::default();
    let header = decode_header(parts[0], false, &mut of_header)?;
    // A signed token may carry a stray enc; it is checked as what its three parts make it.
    let is_signed = parts.len() == 3 && header.text("alg").and_then(crate::Algorithm::named).is_some();
    let cipher = header.text("enc").filter(|_| !is_signed)?;
    findings.extend(of_header.list);
    let wrapping = header.text("alg").map_or(String::new(), |alg| format!("{} and ", bare(alg)));
    findings.push(Finding::new(
        Code::Encrypted,
        format!("This is an encrypted token (JWE), made with {wrapping}{}. Only its header can be read.", bare(cipher)),
        "Its claims and any signature are inside. Inspect the token as it was before encryption, or have the recipient decrypt it.",
    ));
    findings.extend(shape_fault(&parts));
    for (name, part) in ["encrypted key", "IV", "ciphertext", "tag"].into_iter().zip(&parts[1..]) {
        decode_part(name, part, name == "tag", findings);
    }
    Some(header)
}

fn shape_fault(parts: &[&str]) -> Option<Finding> {
    /// The characters of a 16-byte tag, the shortest that any cipher of RFC 7518 gives.
    const SHORTEST_TAG: usize = 22;
    let count =
        format!("The token has {}; an encrypted token has five.", crate::words::count(parts.len(), "part"));
    match parts {
        [_, _, _, _, tag] if tag.len() >= SHORTEST_TAG => None,
        [_, _, _, _, _] => {
            Some(Finding::new(Code::Truncated, "Its last part, the tag, is cut off.", COPY_AGAIN))
        }
        _ if parts.len() < 5 => Some(Finding::new(Code::Truncated, count, COPY_AGAIN)),
        _ => Some(Finding::new(Code::Malformed, count, "Check that nothing was joined to it.")),
    }
}
