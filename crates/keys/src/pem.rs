//! Writing PEM (RFC 7468).

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Wraps `der` in lines of 64 characters, in one allocation so that a caller can wipe it.
pub fn encode(label: &str, der: &[u8]) -> String {
    let mut pem = String::with_capacity(der.len() * 3 / 2 + 2 * label.len() + 48);
    pem.extend(["-----BEGIN ", label, "-----\n"]);
    for line in der.chunks(48) {
        STANDARD.encode_string(line, &mut pem);
        pem.push('\n');
    }
    pem.extend(["-----END ", label, "-----\n"]);
    pem
}
