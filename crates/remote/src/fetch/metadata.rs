//! The signing certificates of SAML and WS-Federation metadata.
//!
//! Only a `KeyDescriptor` names a key that signs tokens. The certificate in the document's own signature and
//! those for encryption do not count.

use keyloupe_keys::{Entry, KeyFile, MAX_ENTRIES};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::forms::{KeyForm, Published};

/// `None` if `text` is not metadata. The error is a reason, for a sentence.
pub(super) fn read(text: &str) -> Option<Result<Published, String>> {
    let mut reader = Reader::from_str(Some(text.trim_start()).filter(|text| text.starts_with('<'))?);
    reader.config_mut().allow_dangling_amp = true;
    let root = loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => break tag,
            Event::Eof => return None,
            _ => {}
        }
    };
    matches!(root.local_name().as_ref(), "EntityDescriptor" | "EntitiesDescriptor").then(|| {
        let mut found = Found::default();
        found.take_tag(&root);
        found.take_rest(&mut reader)?;
        found.into_published()
    })
}

#[derive(Default)]
struct Found {
    entries: Vec<Entry>,
    notes: Vec<String>,
    parties: usize,
    issuer: Option<String>,
    is_federation: bool,
}

impl Found {
    fn take_rest(&mut self, reader: &mut Reader<&[u8]>) -> Result<(), String> {
        let mut descriptors = 0;
        loop {
            match next(reader)? {
                Event::Start(tag) if tag.local_name().as_ref() == "KeyDescriptor" => {
                    descriptors += 1;
                    if descriptors > MAX_ENTRIES {
                        return Err(format!(
                            "it is metadata with more than {MAX_ENTRIES} keys, which is the limit"
                        ));
                    }
                    self.take_key(&tag, &descriptor_content(reader)?);
                }
                Event::Start(tag) | Event::Empty(tag) => self.take_tag(&tag),
                Event::Eof => return Ok(()),
                _ => {}
            }
        }
    }

    fn take_tag(&mut self, tag: &BytesStart<'_>) {
        self.is_federation |= tag.contains("SecurityTokenServiceType");
        if tag.local_name().as_ref() == "EntityDescriptor" {
            self.parties += 1;
            self.issuer = attribute(tag, "entityID");
        }
    }

    fn take_key(&mut self, tag: &BytesStart<'_>, content: &str) {
        if attribute(tag, "use").as_deref() == Some("encryption") {
            return self.note("A certificate for encryption was passed over.".to_owned());
        }
        match keyloupe_keys::read_unencrypted(content.as_bytes()) {
            // Any further certificates are the first one's chain. Each role repeats the same keys.
            Ok(file) => {
                let is_new =
                    |new: &Entry| self.entries.iter().all(|old| old.key.public_key() != new.key.public_key());
                let first = file.entries.into_iter().next().filter(is_new);
                self.entries.extend(first);
            }
            Err(error) => self.note(format!("One entry was passed over. {error}")),
        }
    }

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    fn into_published(mut self) -> Result<Published, String> {
        if self.entries.is_empty() {
            return Err("it is metadata without a signing certificate".to_owned());
        }
        if self.parties != 1 {
            self.issuer = None;
            self.note(format!("It describes {} parties, and the keys of them all count.", self.parties));
        }
        let form = if self.is_federation { KeyForm::WsFederation } else { KeyForm::Saml };
        let file = KeyFile { entries: self.entries, is_set: false, notes: self.notes, locked: None };
        Ok(Published { file, form, issuer: self.issuer })
    }
}

/// What is left of a `KeyDescriptor`, as bare tags and text. A retired certificate is often left in a comment.
fn descriptor_content(reader: &mut Reader<&[u8]>) -> Result<String, String> {
    let mut content = String::new();
    loop {
        match next(reader)? {
            Event::End(tag) if tag.local_name().as_ref() == "KeyDescriptor" => return Ok(content),
            Event::Start(tag) => content.extend(["<", tag.local_name().as_ref(), ">"]),
            Event::End(tag) => content.extend(["</", tag.local_name().as_ref(), ">"]),
            Event::Text(text) => content += &text,
            Event::CData(text) => content += &text,
            Event::GeneralRef(reference) => content.extend(reference.resolve_char_ref().ok().flatten()),
            Event::Eof => return Err("it is metadata that ends in the middle of a key".to_owned()),
            _ => {}
        }
    }
}

fn next<'t>(reader: &mut Reader<&'t [u8]>) -> Result<Event<'t>, String> {
    reader
        .read_event()
        .map_err(|_| format!("it is metadata whose XML is broken at byte {}", reader.error_position()))
}

fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    // A bare `&` in an address is a common slip.
    Some(found.normalized_value(XmlVersion::Implicit1_0).unwrap_or(found.value).into_owned())
}
