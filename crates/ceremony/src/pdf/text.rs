//! Text in the fonts that every PDF reader has, so that none is embedded.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Font {
    Plain,
    Bold,
    Mono,
    MonoBold,
}

impl Font {
    pub const ALL: [Self; 4] = [Self::Plain, Self::Bold, Self::Mono, Self::MonoBold];

    pub fn name(self) -> &'static [u8] {
        match self {
            Self::Plain => b"Helvetica",
            Self::Bold => b"Helvetica-Bold",
            Self::Mono => b"Courier",
            Self::MonoBold => b"Courier-Bold",
        }
    }

    /// In ems. Helvetica's letters are sorted into classes and rounded up, which is enough to break lines.
    fn width(self, text: &[u8]) -> f32 {
        let of = |byte: &u8| match (self, byte) {
            (Self::Mono | Self::MonoBold, _) => 0.6,
            (_, b' ' | b'.' | b',' | b':' | b'\'' | b'i' | b'j' | b'l' | b'I' | b'f' | b't') => 0.29,
            (_, b'r' | b'(' | b')' | b'-') => 0.36,
            (_, b'm' | b'w' | b'M' | b'W' | b'@' | b'%' | 0x80..) => 0.95,
            (_, b'A'..=b'Z') => 0.75,
            _ => 0.56,
        };
        text.iter().map(of).sum::<f32>() * if self == Self::Bold { 1.08 } else { 1.0 }
    }

    /// Encoded lines of at most `ems`. A word that is longer than a line is cut.
    pub fn wrap(self, text: &str, ems: f32) -> Vec<Vec<u8>> {
        let mut lines = Vec::new();
        for paragraph in text.split('\n') {
            let mut line = Vec::new();
            for byte in encode(paragraph) {
                line.push(byte);
                if self.width(&line) > ems && byte != b' ' {
                    let space = line.iter().rposition(|byte| *byte == b' ');
                    let rest = line.split_off(space.map_or(line.len() - 1, |space| space + 1));
                    lines.push(std::mem::replace(&mut line, rest));
                }
            }
            lines.push(line);
        }
        lines
    }
}

/// WinAnsiEncoding. A character outside it is written as its code point, so that no two names look alike.
pub(super) fn encode(text: &str) -> Vec<u8> {
    const FROM_0X80: &str = "€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ";
    let mut bytes = Vec::with_capacity(text.len());
    for character in text.chars() {
        match (character, FROM_0X80.chars().position(|known| known == character)) {
            (' '..='~' | '\u{a0}'..='ÿ', _) => bytes.push(character as u8),
            ('\u{100}'.., Some(offset)) => bytes.push(0x80 + offset as u8),
            _ => bytes.extend(format!("[U+{:04X}]", u32::from(character)).bytes()),
        }
    }
    bytes
}
