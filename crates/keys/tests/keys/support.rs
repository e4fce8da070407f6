//! The openssl program as a peer.

use std::process::Command;

use keyloupe_keys::{Entry, Passwords};

/// Runs openssl in a folder of its own.
pub struct Openssl(tempfile::TempDir);

impl Openssl {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a new key in the file `key`.
    pub fn with_key(options: &str) -> Self {
        let openssl = Self::new();
        openssl.run(&format!("genpkey -out key -algorithm {options}"));
        openssl
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn run(&self, arguments: &str) -> Vec<u8> {
        let output = Command::new("openssl").args(arguments.split_whitespace()).current_dir(&self.0).output();
        let output = output.expect("the openssl program is installed");
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }
}

#[track_caller]
pub fn read_one(bytes: impl AsRef<[u8]>) -> Entry {
    let file = keyloupe_keys::read(bytes.as_ref(), &Passwords::default());
    let mut file =
        file.unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(bytes.as_ref())));
    assert_eq!(file.entries.len(), 1);
    file.entries.remove(0)
}
