//! The signing certificates of SAML and WS-Federation metadata.
//!
//! Only a `KeyDescriptor` names a key that signs tokens. The certificate in the document's own signature and
//! those for encryption do not count.

use keyloupe_keys::{Entry, KeyFile, MAX_ENTRIES};

use super::forms::{KeyForm, Published};

/// `None` if `text` is not metadata. The error is a reason, for a sentence.
pub(super) fn read(text: &str) -> Option<Result<Published, String>> {
    let text = without_comments(Some(text.trim_start()).filter(|text| text.starts_with('<'))?);
    let tags = tags(&text);
    let root = tags.first()?;
    if !matches!(root.name, "EntityDescriptor" | "EntitiesDescriptor") {
        return None;
    }
    if tags.iter().filter(|tag| tag.opens("KeyDescriptor")).count() > MAX_ENTRIES {
        return Some(Err(format!("it is metadata with more than {MAX_ENTRIES} keys, which is the limit")));
    }
    let entities: Vec<&Tag<'_>> = tags.iter().filter(|tag| tag.opens("EntityDescriptor")).collect();
    let (mut entries, mut notes) = (Vec::<Entry>::new(), Vec::new());
    let mut note = |note: String| notes.extend((!notes.contains(&note)).then_some(note));
    let mut descriptors = tags.iter().filter(|tag| tag.name == "KeyDescriptor").peekable();
    while let Some(tag) = descriptors.next() {
        let Some(end) = descriptors.peek().filter(|end| end.closes && !tag.closes) else { continue };
        if tag.attribute("use") == Some("encryption") {
            note("A certificate for encryption was passed over.".to_owned());
            continue;
        }
        match keyloupe_keys::read_unencrypted(&text.as_bytes()[tag.start..end.start]) {
            // Any further certificates are the first one's chain. Each role repeats the same keys.
            Ok(file) => entries.extend(
                file.entries
                    .into_iter()
                    .next()
                    .filter(|new| entries.iter().all(|old| old.key.public_key() != new.key.public_key())),
            ),
            Err(error) => note(format!("One entry was passed over. {error}")),
        }
    }
    if entries.is_empty() {
        return Some(Err("it is metadata without a signing certificate".to_owned()));
    }
    let issuer = match entities[..] {
        [only] => only.attribute("entityID").map(str::to_owned),
        _ => {
            note(format!("It describes {} parties, and the keys of them all count.", entities.len()));
            None
        }
    };
    let form = if text.contains("SecurityTokenServiceType") { KeyForm::WsFederation } else { KeyForm::Saml };
    Some(Ok(Published { file: KeyFile { entries, is_set: false, notes, locked: None }, form, issuer }))
}

struct Tag<'t> {
    start: usize,
    /// Without its namespace.
    name: &'t str,
    attributes: &'t str,
    closes: bool,
}

impl Tag<'_> {
    fn opens(&self, name: &str) -> bool {
        self.name == name && !self.closes
    }

    fn attribute(&self, wanted: &str) -> Option<&str> {
        let mut rest = self.attributes;
        loop {
            let (name, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let quote = after.chars().next().filter(|quote| matches!(quote, '"' | '\''))?;
            let value;
            (value, rest) = after[1..].split_once(quote)?;
            if name.trim() == wanted {
                return Some(value);
            }
        }
    }
}

fn tags(text: &str) -> Vec<Tag<'_>> {
    let tag = |(start, _): (usize, &str)| {
        let rest = &text[start + 1..];
        let inside = &rest[..rest.find(['<', '>'])?];
        let (name, attributes) = inside.split_once(char::is_whitespace).unwrap_or((inside, ""));
        let local = name.trim_matches('/').rsplit(':').next()?;
        Some(Tag { start, name: local, attributes, closes: name.starts_with('/') })
    };
    let all = text.match_indices('<').filter_map(tag).filter(|tag| !tag.name.starts_with(['?', '!']));
    // The root, and of the rest only what is looked at: a tag takes far more memory than its text.
    let is_kept = |(index, tag): &(usize, Tag<'_>)| {
        *index == 0 || matches!(tag.name, "EntityDescriptor" | "KeyDescriptor")
    };
    all.enumerate().filter(is_kept).map(|(_, tag)| tag).collect()
}

/// A retired certificate is often left in a comment.
fn without_comments(text: &str) -> String {
    let mut pieces = text.split("<!--");
    let first = pieces.next().into_iter();
    let text: String = first.chain(pieces.filter_map(|piece| Some(piece.split_once("-->")?.1))).collect();
    text.replace("<![CDATA[", "").replace("]]>", "")
}
