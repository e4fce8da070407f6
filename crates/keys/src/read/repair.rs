//! Undoes what mail, word processors, shells and source code do to a key's text.

use zeroize::Zeroizing;

use crate::is_invisible;

type Text = Zeroizing<String>;

pub fn is_base64(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '+' | '/' | '=')
}

pub fn is_typographic(c: char) -> bool {
    is_invisible(c) || plain(c) != c
}

/// Turns typographic dashes, quotes and spaces back into ASCII, and drops invisible characters.
pub fn plain_characters(text: &str) -> Text {
    let mut result = Text::new(String::with_capacity(text.len()));
    for c in text.chars().filter(|c| !is_invisible(*c) && !matches!(c, '\0' | '\u{1a}')) {
        // A word processor makes an em dash of two hyphens, and in base64url both of them count.
        result.extend(std::iter::repeat_n(plain(c), if c == '\u{2014}' { 2 } else { 1 }));
    }
    result
}

fn plain(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '\u{201c}'..='\u{201f}' | '«' | '»' => '"',
        '\u{2018}'..='\u{201b}' => '\'',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        other => other,
    }
}

/// Reads text that is not Unicode. A key is ASCII, so only the punctuation around it matters.
pub fn from_windows_1252(bytes: &[u8]) -> String {
    let character = |byte: &u8| match byte {
        0x91 | 0x92 => '\u{2019}',
        0x93 | 0x94 => '\u{201d}',
        0x96 => '\u{2013}',
        0x97 => '\u{2014}',
        other => char::from(*other),
    };
    bytes.iter().map(character).collect()
}

/// Resolves backslash, percent and XML escapes, and `<br>`. None of their first characters is base64.
pub fn unescape(text: &str) -> Text {
    let form_encoded = text.contains("BEGIN+");
    let mut result = Text::new(String::with_capacity(text.len()));
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let plain = if form_encoded && next == '+' { ' ' } else { next };
        let (character, len) = escape_at(rest).unwrap_or((plain, next.len_utf8()));
        result.push(character);
        rest = &rest[len..];
    }
    result
}

fn escape_at(text: &str) -> Option<(char, usize)> {
    let code = |digits: &str, radix| u32::from_str_radix(digits, radix).ok().and_then(char::from_u32);
    match text.as_bytes().first()? {
        b'\\' => {
            // Each layer of quoting doubles the backslashes.
            let run = text.bytes().take(16).take_while(|byte| *byte == b'\\').count();
            match text.as_bytes().get(run)? {
                b'n' | b'\n' => Some(('\n', run + 1)),
                b'r' | b'\r' | b't' | b' ' => Some((' ', run + 1)),
                literal @ (b'/' | b'"' | b'=' | b':' | b'+' | b'-') => Some((char::from(*literal), run + 1)),
                b'u' => Some((code(text.get(run + 1..run + 5)?, 16)?, run + 5)),
                _ => None,
            }
        }
        b'`' if text.starts_with("`n") || text.starts_with("`r") => Some(('\n', 2)),
        b'%' => Some((code(text.get(1..3)?, 16)?, 3)),
        b'&' => {
            let end = text.bytes().take(10).position(|byte| byte == b';')?;
            let character = match &text[1..end] {
                "quot" => '"',
                "nbsp" => ' ',
                "lt" => '<',
                "gt" => '>',
                name => match name.strip_prefix("#x") {
                    Some(digits) => code(digits, 16)?,
                    None => code(name.strip_prefix('#')?, 10)?,
                },
            };
            Some((character, end + 1))
        }
        b'<' => ["<br>", "<br/>", "<br />"]
            .iter()
            .find(|tag| text.starts_with(**tag))
            .map(|tag| ('\n', tag.len())),
        _ => None,
    }
}

/// The ways to read a PEM body as base64, the plainest first. DER's lengths tell which one is right.
pub fn base64_readings(body: &str, margin: &str) -> Vec<Text> {
    let symbols = |text: &str| Text::new(text.chars().filter(|c| is_base64(*c)).collect());
    let (mark, has_colon) = (margin.trim_end(), margin.contains(": "));
    let lines = || body.split(['\n', '\r']).filter(|line| has_colon || !line.contains(": "));
    let mut readings = vec![symbols(body)];
    // A comment or quotation mark in front of every line, or header lines.
    readings.push(symbols(&joined(lines().map(|line| line.strip_prefix(mark).unwrap_or(line)))));
    // String literals joined in source code: the body starts inside one, so every second piece is code.
    for quote in ['"', '\''].into_iter().filter(|quote| body.contains(*quote)) {
        readings.push(symbols(&joined(body.split(quote).step_by(2))));
    }
    // Quoted-printable mail.
    if body.contains("=3D") || body.contains("=0A") || body.contains("=\n") || body.contains("=\r") {
        let unfolded = Text::new(body.replace("=\r\n", "").replace("=\n", ""));
        let codes = ["=3D", "=0A", "=0D", "=20"];
        readings.push(symbols(&codes.iter().fold(unfolded, |text, code| Text::new(text.replace(code, "")))));
    }
    // A log's prefix on every line.
    readings.push(symbols(&joined(body.lines().filter_map(|line| line.get(margin.len()..)))));
    // Form decoding, which turns + into a space.
    readings.push(symbols(&Text::new(body.replace(' ', "+"))));
    readings
}

/// Undoes quoted-printable, if the text shows signs of it.
pub fn unquote_mail(text: &str) -> Text {
    // A soft break ends a line of 76 characters; base64's own padding ends a shorter one, or a far longer.
    let is_folded = text.lines().any(|line| (73..=76).contains(&line.len()) && line.ends_with('='));
    let codes = [("=\r\n", ""), ("=\n", ""), ("=0A", "\n"), ("=0D", "\r"), ("=20", " "), ("=3D", "=")];
    let codes = if is_folded || text.contains("=3D") { &codes[..] } else { &[] };
    codes.iter().fold(Text::new(text.to_owned()), |text, (code, plain)| Text::new(text.replace(code, plain)))
}

/// The ways to read a form that is made of lines, from its `marker` on, the plainest first.
pub fn line_readings(original: &str, marker: &str) -> Vec<Text> {
    let mut readings = Vec::new();
    for text in [Text::new(original.to_owned()), unescape(original), unquote_mail(original)] {
        let Some(start) = text.find(marker) else { continue };
        let (lead, body) = text.split_at(start);
        readings.push(Text::new(body.to_owned()));
        // Whatever stands before the first line stands before the others: a quotation mark, or a log's prefix.
        let margin = lead.rsplit(['\n', '\r']).next().unwrap_or_default().len();
        let lines = text[start - margin..].split_inclusive('\n');
        readings.push(joined(lines.map(|line| line.get(margin..).unwrap_or("\n"))));
        readings.extend(['"', '\''].map(|quote| joined(body.split(quote).step_by(2))));
    }
    readings
}

/// The contents of every double-quoted literal, joined, with their escapes still in them.
pub fn string_literals(code: &str) -> Text {
    let mut escaped = false;
    let is_delimiter = |c: char| {
        let delimits = c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        delimits
    };
    joined(code.split(is_delimiter).skip(1).step_by(2))
}

/// Each stretch of base64 lines of one length, with the shorter line that ends it.
fn paragraphs(text: &str) -> impl Iterator<Item = Text> {
    const SHORTEST_LINE: usize = 40;
    let mut lines = text
        .lines()
        .map(|line| line.trim_start_matches(['>', '#']).trim_matches([' ', '\t', '>']))
        .peekable();
    std::iter::from_fn(move || {
        let first = lines.find(|line| line.len() >= SHORTEST_LINE && line.chars().all(is_base64))?;
        let mut paragraph = vec![first];
        while let Some(line) = lines.next_if(|line| line.len() <= first.len() && line.chars().all(is_base64))
        {
            paragraph.push(line);
            if line.len() < first.len() {
                break;
            }
        }
        Some(joined(paragraph.into_iter()))
    })
}

fn joined<'t>(pieces: impl Iterator<Item = &'t str>) -> Text {
    Text::new(pieces.collect())
}

/// What may be a bare encoded key: the whole text, the text after a name, or each paragraph or long run.
pub fn bare_values(original: &str) -> Vec<Text> {
    const SHORTEST_KEY: usize = 60;
    const MOST_RUNS: usize = 16;
    let text = unescape(original);
    let unquoted = |value: &str| Text::new(value.replace(['"', '\'', '`', '>', ';', ',', '|'], ""));
    let mut values = vec![unquoted(&text)];
    values.extend(text.split_once([':', '=']).map(|(_, value)| unquoted(value)));
    if text.matches('"').count() > 2 {
        values.push(joined(text.split('"').skip(1).step_by(2)));
    }
    values.extend(paragraphs(&unquote_mail(&text)).take(MOST_RUNS));
    let runs = text.split(|c: char| !(c.is_ascii_alphanumeric() || matches!(c, '+' | '/' | '-' | '_')));
    values.extend(
        runs.filter(|run| run.len() >= SHORTEST_KEY).take(MOST_RUNS).map(|run| Text::new(run.to_owned())),
    );
    values.dedup();
    values
}
