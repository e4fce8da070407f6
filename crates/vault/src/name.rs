//! The rule for the names of keys and pods.

use crate::{Result, VaultError};

/// The longest name of a key or a pod, in characters.
pub const MAX_NAME_CHARS: usize = 100;

/// The name as it will be stored: trimmed, and safe to print.
pub(crate) fn checked(name: &str) -> Result<String> {
    let name = name.trim();
    let length = name.chars().count();
    let reason = if length == 0 {
        "it is empty".to_owned()
    } else if length > MAX_NAME_CHARS {
        format!("it has {length} characters, and the limit is {MAX_NAME_CHARS}")
    } else if let Some(found) = name.chars().find(|&c| c.is_control() || changes_layout(c)) {
        format!("it contains the control character U+{:04X}", u32::from(found))
    } else {
        return Ok(name.to_owned());
    };
    Err(VaultError::InvalidName { reason })
}

/// `NAME.v3`, with the name cut short if the suffix would take it over the limit.
pub(crate) fn versioned(name: &str, version: u32) -> String {
    let suffix = format!(".v{version}");
    name.chars().take(MAX_NAME_CHARS - suffix.len()).chain(suffix.chars()).collect()
}

/// Line separators and direction overrides, which can make one name look like another.
fn changes_layout(c: char) -> bool {
    matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}
