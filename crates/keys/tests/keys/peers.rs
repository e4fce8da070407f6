//! A shell with openssl, keytool, ssh-keygen and puttygen in it, and reading with passwords.

use std::path::Path;
use std::process::{Command, Stdio};

use keyloupe_keys::{Entry, Key, KeyError, KeyFile, Passwords, PrivateKey};

pub const PASSWORD: &str = "changeit";
pub const RSA: &str = "RSA -pkeyopt rsa_keygen_bits:2048";
pub const P256: &str = "EC -pkeyopt ec_paramgen_curve:P-256";

/// Runs commands in a folder of its own, with [`PASSWORD`] in `$PW`.
pub struct Shell(tempfile::TempDir);

impl Shell {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a new key in the file `key`, and its certificate in `cert`.
    pub fn with_key(options: &str) -> (Self, PrivateKey) {
        let shell = Self::new();
        let pem = shell.run(&format!(
            "openssl genpkey -algorithm {options} -out key; chmod 600 key
             openssl req -x509 -key key -subj /CN=report-bot -out cert; cat key"
        ));
        let Key::Private(key) = open_one(&pem, "").key else { panic!("not a private key") };
        (shell, key)
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path().join(name), bytes).unwrap();
    }

    #[track_caller]
    pub fn run(&self, script: &str) -> Vec<u8> {
        let mut command = Command::new("bash");
        command.args(["-euo", "pipefail", "-c", script]).env("PW", PASSWORD).env("LC_ALL", "C.UTF-8");
        let output = command.current_dir(self.path()).stdin(Stdio::null()).output().unwrap();
        let printed = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes)).concat();
        assert!(output.status.success(), "{script}: {printed}");
        output.stdout
    }

    #[track_caller]
    pub fn text(&self, script: &str) -> String {
        String::from_utf8(self.run(script)).unwrap()
    }
}

/// An empty password stands for none.
pub fn passwords(file: &str, key: &str) -> Passwords {
    let given = |password: &str| (!password.is_empty()).then(|| password.into());
    Passwords { file: given(file), key: given(key) }
}

pub fn open(bytes: impl AsRef<[u8]>, password: &str) -> Result<KeyFile, KeyError> {
    keyloupe_keys::read(bytes.as_ref(), &passwords(password, ""))
}

#[track_caller]
pub fn open_one(bytes: impl AsRef<[u8]>, password: &str) -> Entry {
    let shown = String::from_utf8_lossy(bytes.as_ref());
    let mut file = open(&bytes, password).unwrap_or_else(|error| panic!("{error}\n{shown}"));
    assert_eq!((file.entries.len(), file.locked), (1, None), "{shown}");
    file.entries.remove(0)
}

#[track_caller]
pub fn refusal(bytes: impl AsRef<[u8]>, password: &str) -> &'static str {
    open(bytes, password).unwrap_err().code()
}

pub fn is_private(entry: &Entry, expected: &PrivateKey) -> bool {
    matches!(&entry.key, Key::Private(key) if key.expose_pkcs8_der() == expected.expose_pkcs8_der())
}

/// The file opens with [`PASSWORD`], and tells a missing password from a wrong one.
#[track_caller]
pub fn assert_protects(bytes: &[u8], key: &PrivateKey, context: &str) {
    assert!(open(bytes, PASSWORD).is_ok_and(|file| is_private(&file.entries[0], key)), "{context}");
    assert_eq!(refusal(bytes, ""), "key.password_needed", "{context}");
    assert_eq!(refusal(bytes, "wrong"), "key.wrong_password", "{context}");
}
