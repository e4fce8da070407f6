//! The bounds on JSON from anywhere. Parsed, a value takes forty times the bytes that it can be written in.

const MAX_DEPTH: usize = 64;
const MAX_VALUES: usize = 500_000;

/// A bound that a JSON text goes past.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum JsonExcess {
    /// Objects and arrays lie too deep in one another.
    #[error("more than {MAX_DEPTH} levels of JSON")]
    Depth,
    /// There are too many members and items.
    #[error("more than {MAX_VALUES} JSON values")]
    Values,
}

impl JsonExcess {
    /// The deepest that objects and arrays may nest.
    pub const MAX_DEPTH: usize = MAX_DEPTH;

    /// Measures the object or array that `text` starts with, building nothing and checking no grammar.
    pub fn of(text: &str) -> Option<Self> {
        let bytes = Some(text.trim_start()).filter(|text| text.starts_with(['{', '[']))?.bytes();
        let (mut depth, mut values, mut in_string, mut escaped) = (0, 0, false, false);
        for byte in bytes {
            match byte {
                _ if escaped => escaped = false,
                b'\\' => escaped = true,
                b'"' => in_string = !in_string,
                _ if in_string => {}
                b'{' | b'[' if depth == MAX_DEPTH => return Some(Self::Depth),
                b'}' | b']' if depth == 1 => break,
                b'}' | b']' => depth -= 1,
                // A container's first value has no comma before it.
                b'{' | b'[' | b',' if values == MAX_VALUES => return Some(Self::Values),
                b'{' | b'[' => (depth, values) = (depth + 1, values + 1),
                b',' => values += 1,
                _ => {}
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bound_is_allowed_and_more_is_not() {
        let nested = |depth: usize| "[".repeat(depth) + &"]".repeat(depth);
        let listed = |count: usize| format!("[{}0]", "0,".repeat(count - 1));
        assert_eq!([nested(64), listed(500_000)].map(|it| JsonExcess::of(&it)), [None, None]);
        assert_eq!(JsonExcess::of(&nested(65)), Some(JsonExcess::Depth));
        assert_eq!(JsonExcess::of(&listed(500_001)), Some(JsonExcess::Values));
    }

    #[test]
    fn strings_and_what_follows_the_value_do_not_count() {
        let brackets = "[".repeat(100);
        assert_eq!(JsonExcess::of(&format!(r#"["\"{brackets}"] {brackets}"#)), None);
        assert_eq!(JsonExcess::of(&format!(r#"["\\",{brackets}"#)), Some(JsonExcess::Depth));
    }
}
