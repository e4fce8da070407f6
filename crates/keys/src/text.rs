//! Text as people save it.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use zeroize::Zeroizing;

/// Decodes UTF-8, or UTF-16 or UTF-32 with or without a byte-order mark. `None` if it is none of them.
pub fn decode_text(bytes: &[u8]) -> Option<String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=0x7f, 0, 0, 0, ..] => decode_utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0x7f, ..] => decode_utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => str::from_utf8(bytes).ok()?.to_owned(),
    };
    Some(if text.starts_with('\u{feff}') {
        Zeroizing::new(text).trim_start_matches('\u{feff}').to_owned()
    } else {
        text
    })
}

/// Decodes either base64 alphabet, padded or not, with any white space in it.
pub fn decode_base64(text: &str) -> Option<Vec<u8>> {
    const FORGIVING: GeneralPurpose = GeneralPurpose::new(
        &STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true),
    );
    // The parts of a token are like this, and a log has millions of them.
    let mut bytes = Zeroizing::new(Vec::new());
    if URL_SAFE_NO_PAD.decode_vec(text, &mut bytes).is_ok() {
        return Some(std::mem::take(&mut bytes));
    }
    let mut symbols = Zeroizing::new(String::with_capacity(text.len()));
    symbols.extend(text.chars().filter(|c| !c.is_whitespace()).map(|c| match c {
        '-' => '+',
        '_' => '/',
        other => other,
    }));
    FORGIVING.decode(symbols.trim_end_matches('=')).ok()
}

/// Characters that take no room, and that chat programs and word processors slip into copied text.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    // A shell that appends a one-byte line end leaves an odd length.
    let (units, rest) = bytes.as_chunks::<2>();
    rest.iter().all(u8::is_ascii_whitespace).then_some(())?;
    char::decode_utf16(units.iter().map(|pair| unit(*pair))).collect::<Result<_, _>>().ok()
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, rest) = bytes.as_chunks::<4>();
    rest.is_empty().then_some(())?;
    units.iter().map(|quad| char::from_u32(unit(*quad))).collect()
}
