//! Stored keys: generate, import, rename, rotate, export and delete.

mod choice;
mod export;
mod format;
mod held;
mod import;
mod offline;
mod view;

use keyloupe_keys::{Key, KeyType};
use keyloupe_tokens::time;
use keyloupe_vault::{KeyId, NewKey, Origin, VaultError};
use serde::Serialize;
use ts_rs::TS;

pub use choice::{KeyChoice, KeyMatch};
pub use export::Exported;
pub use format::{ExportFormat, ExportRequest};
pub(crate) use held::HeldKey;
pub(crate) use import::new_key;
pub use import::{EntryView, ImportRequest, Imported, KeyFileView, KeyMaterial};
pub use offline::BundleView;
pub use view::{KeyUse, KeyView};

use crate::{Failure, Result, Workbench};

/// Both keys after a rotation.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Rotated {
    /// The successor, which has taken the name.
    pub active: KeyView,
    /// The old key.
    pub previous: KeyView,
}

impl Workbench {
    /// Makes a key of a type such as `rsa4096`, and stores it.
    pub fn generate_key(&self, name: String, key_type: String) -> Result<KeyView> {
        let key_type: KeyType = key_type.parse()?;
        if !KeyType::GENERATED.contains(&key_type) {
            return Err(keyloupe_keys::KeyError::UnknownType(key_type.id()).into());
        }
        // Before the seconds that generation can take; the vault checks again.
        if let Ok(taken) = self.vault()?.key_by_name(&name) {
            return Err(VaultError::KeyNameTaken { name: taken.name }.into());
        }
        let new = NewKey::new(name, Key::generate(key_type)?, Origin::Generated);
        self.view_key(&self.vault()?.add_key(new, self.now())?.record)
    }

    /// Gives a key another name.
    pub fn rename_key(&self, id: String, name: String) -> Result<KeyView> {
        self.view_key(&self.vault()?.rename_key(id.parse()?, &name)?)
    }

    /// Makes a successor of the same type. The old key counts as previous for `grace`, such as `72h`.
    pub fn rotate_key(&self, id: String, grace: String) -> Result<Rotated> {
        let (vault, id, grace) = (self.vault()?, id.parse::<KeyId>()?, time::parse_duration(&grace)?);
        let old = vault.key(id)?;
        if !old.has_secret {
            let message =
                format!("“{}” is only a public key. Its owner rotates it; import the new one.", old.name);
            return Err(Failure::refused("key.not_private", message));
        }
        let successor = Key::generate(successor_type(old.key_type))?;
        let rotation = vault.rotate(id, successor, grace, self.now())?;
        Ok(Rotated { active: self.view_key(&rotation.active)?, previous: self.view_key(&rotation.previous)? })
    }

    /// Ends a previous key's grace period now.
    pub fn retire_key(&self, id: String) -> Result<KeyView> {
        self.view_key(&self.vault()?.retire(id.parse()?, self.now())?)
    }

    /// Deletes a key for good. A shell shows [`KeyView::delete_warnings`] and asks first.
    pub fn delete_key(&self, id: String) -> Result<()> {
        self.vault()?.delete_key(id.parse()?)?;
        Ok(())
    }
}

/// An imported RSA key may have a size that is not generated; its successor has the default size.
fn successor_type(old: KeyType) -> KeyType {
    match old {
        KeyType::Rsa { .. } if !KeyType::GENERATED.contains(&old) => KeyType::GENERATED[0],
        same => same,
    }
}
