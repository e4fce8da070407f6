//! Content that people mistake for a key.

use crate::KeyError;

/// Says what it is instead.
pub fn name(bytes: &[u8]) -> KeyError {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(512)]).trim_start().to_lowercase();
    let is_token = start.trim_start_matches("bearer ").starts_with("eyj") && bytes.contains(&b'.');
    match bytes {
        _ if is_token => KeyError::SomethingElse("a token"),
        _ if start.starts_with("<!doctype html") || start.starts_with("<html") => {
            KeyError::SomethingElse("a web page")
        }
        [b'P', b'K', 3, 4, ..] => KeyError::SomethingElse("a zip archive or an Office document"),
        [0x1f, 0x8b, 8, ..] => KeyError::SomethingElse("data compressed with gzip"),
        [b'%', b'P', b'D', b'F', ..] => KeyError::SomethingElse("a PDF document"),
        [0x30, 0x81..=0x83, ..] => {
            KeyError::damaged("DER file", "it is cut short, or was changed by a text editor")
        }
        _ if start.starts_with("mii") => {
            KeyError::damaged("base64 key", "characters are missing from it or were changed")
        }
        _ => KeyError::NotAKey,
    }
}
