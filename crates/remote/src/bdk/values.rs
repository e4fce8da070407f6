//! A configuration's values, with `${NAME}`, `${NAME:-default}` and Spring's `${NAME:default}` filled in.

use super::ConfigError;
use super::document::Text;
use crate::http::{parse_url, tidy, url_host};

const MAX_NESTING: usize = 8;

/// Fills in only the fields that are asked for, so that an unset variable elsewhere does no harm.
pub(super) struct Values<'a> {
    pub variables: &'a dyn Fn(&str) -> Option<String>,
    /// Whether any field so far had a variable.
    pub has_variables: std::cell::Cell<bool>,
}

impl Values<'_> {
    /// The value exactly as it is, even if empty.
    pub fn exact(&self, field: &str, raw: &Text) -> Result<Text, ConfigError> {
        if raw.as_ref().is_some_and(|raw| raw.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(ConfigError::invalid(field, "in UTF-8, and the file was saved in another encoding"));
        }
        raw.as_deref().map(|raw| self.expand(field, raw, 0)).transpose()
    }

    /// The value without space around it. An empty one counts as unset.
    pub fn text(&self, field: &str, raw: &Text) -> Result<Text, ConfigError> {
        Ok(self.exact(field, raw)?.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty()))
    }

    pub fn required(&self, field: &str, raw: &Text) -> Result<String, ConfigError> {
        self.name(field, raw)?.ok_or_else(|| ConfigError::missing(field))
    }

    /// A username or an id.
    pub fn name(&self, field: &str, raw: &Text) -> Result<Text, ConfigError> {
        match self.text(field, raw)? {
            Some(name) if name.contains(char::is_control) => {
                Err(ConfigError::invalid(field, "one line with no control characters"))
            }
            name => Ok(name),
        }
    }

    pub fn port(&self, field: &str, raw: &Text) -> Result<Option<u16>, ConfigError> {
        let parse = |text: String| text.parse().ok().filter(|&port| port != 0);
        let invalid = || ConfigError::invalid(field, "a number from 1 to 65535");
        self.text(field, raw)?.map(|text| parse(text).ok_or_else(invalid)).transpose()
    }

    /// A host as a URL spells it.
    pub fn host(&self, field: &str, raw: &Text) -> Result<Text, ConfigError> {
        let parse = |text: String| url::Host::parse(&url_host(&text)).map(|host| host.to_string());
        let invalid = |_| ConfigError::invalid(field, "a host name alone, with no scheme, port or path");
        self.text(field, raw)?.map(|text| parse(text).map_err(invalid)).transpose()
    }

    fn expand(&self, field: &str, mut rest: &str, depth: usize) -> Result<String, ConfigError> {
        if depth > MAX_NESTING {
            return Err(ConfigError::OverLimit {
                limit: MAX_NESTING,
                what: "variables one inside another",
                in_syntax: false,
            });
        }
        let mut filled = String::new();
        while let Some((before, inside, after)) = next_placeholder(rest) {
            rest = after;
            self.has_variables.set(true);
            // `$${` is Java's way to write a literal `${`.
            if let Some(before) = before.strip_suffix('$') {
                filled.extend([before, "${", inside, "}"]);
                continue;
            }
            let (name, default) = match inside.split_once(':') {
                Some((name, default)) => (name, Some(default.strip_prefix('-').unwrap_or(default))),
                None => (inside, None),
            };
            let value = match ((self.variables)(name), default) {
                (Some(value), _) => value,
                (None, Some(default)) => self.expand(field, default, depth + 1)?,
                (None, None) => {
                    return Err(ConfigError::UnsetVariable { field: field.into(), name: tidy(name) });
                }
            };
            filled.extend([before, &value]);
            if filled.len() > super::MAX_BYTES {
                return Err(ConfigError::TooLarge);
            }
        }
        Ok(filled + rest)
    }
}

/// A base URL in the form that `PodSettings` keeps.
pub(super) fn base_url(
    scheme: &str,
    host: &str,
    port: Option<u16>,
    context: &str,
) -> Result<String, ConfigError> {
    let mut url = parse_url(&format!("{scheme}://{host}:{}", port.unwrap_or(443)))
        .map_err(|_| ConfigError::invalid("scheme", "https or http"))?;
    url.set_path(context);
    Ok(url.as_str().trim_end_matches('/').to_owned())
}

/// The text before, inside and after the first `${...}`, which may hold others.
fn next_placeholder(text: &str) -> Option<(&str, &str, &str)> {
    let (before, rest) = text.split_once("${")?;
    let mut open = 1;
    let end = rest.bytes().position(|byte| {
        open += i32::from(byte == b'{') - i32::from(byte == b'}');
        open == 0
    })?;
    Some((before, &rest[..end], &rest[end + 1..]))
}
