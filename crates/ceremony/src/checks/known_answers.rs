//! Known-answer tests of everything that a ceremony relies on. The answers come from other programs: Python's
//! hashlib, cryptography and shamir-mnemonic.

use keyloupe_keys::{Hash, Key, Passwords, PublicKey, Scheme, SharedSecret, decode_base64, random_bytes};
use keyloupe_tokens::Algorithm;
use keyloupe_tokens::words::all;

use super::{Check, Outcome, Topic};
use crate::files::sha256;
use crate::slip39::{Collection, words};

const MESSAGE: &[u8] = b"Keyloupe known answer";
const SHA_256: &str = "25b0609875824c38225efb0b48751fb071e69844920a150bb4fb1e717b1f188a";
const HMAC_UNDER_KEY: &str = "430cc35d1aff873f23273a4fc976ac88acd6c548cc1567d2c2cdc8dd7f0545b3";
const WORD_LIST: &str = "bcc4555340332d169718aed8bf31dd9d5248cb7da6e5d355140ef4f1e601eec3";
const SIGNATURES: &str = include_str!("signatures.txt");

/// The Ed25519 key whose seed is the bytes 0 to 31, under the password "known answer".
const ENCRYPTED_KEY: &str = "MIGjMF8GCSqGSIb3DQEFDTBSMDEGCSqGSIb3DQEFDDAkBBDlD211Ji4/bE51dTIPFhZdAgIIADAMBggqhkiG9w0C\
    CQUAMB0GCWCGSAFlAwQBKgQQobKR4IjIUYHE4GkTuN8caQRA7wUIdii6tDBa1P6AC0LoPY1AVRSjIvz1BhqTIIw1sXlVMbtu2211J4D8\
    jzFbqo6LeFFJTus0tliwDm52ON/NuQ==";
const ITS_SIGNATURE: &str =
    "j1JQ+pBqLE6KmTCR9B106K3fRabqv+DgELjtn5zMOXqSZ1Y5zwEKgQVCHlyhSOIhrOYd2D/YGN9HLd8PcEGmAQ==";

/// Two of three shares of the bytes 0 to 31.
const SHARES: [&str; 2] = [
    "craft pink academic acid airline welcome peaceful clogs dive group idle universe identify ladybug closet \
     drink duke tactics forward woman cage thorn fluff privacy paces mixed mild revenue improve junior \
     decorate jerky devote",
    "craft pink academic always adjust punish cage floral sled huge lecture pajamas ladybug replace coastal \
     flame repair sister tracks scroll afraid loyalty living prospect dwarf obtain welcome pink legend \
     tricycle living manual ladle",
];

pub(super) fn run() -> Check {
    let mac = SharedSecret::new(b"key".to_vec()).mac(Hash::Sha256, MESSAGE);
    let mut tests = vec![
        ("SHA-256", sha256(MESSAGE) == SHA_256),
        ("HMAC", hex::encode(mac) == HMAC_UNDER_KEY),
        ("PBKDF2 with AES", decrypts_and_signs() == Some(true)),
        ("SLIP-39", combines() == Some(true)),
    ];
    let rows = SIGNATURES.lines().skip(1).filter_map(|row| row.split_once(' '));
    tests.extend(rows.map(|(algorithm, rest)| (algorithm, verifies(algorithm, rest) == Some(true))));
    let failed = tests.iter().filter(|(_, passed)| !passed).map(|(name, _)| *name);
    let mut failed: Vec<&str> = failed.collect();
    // This finds a generator that is stuck; no test can show that one is good.
    if random_bytes::<32>() == random_bytes::<32>() {
        failed.push("the random generator");
    }
    if failed.is_empty() {
        let detail = format!("{} give the known answers.", all(tests.iter().map(|(name, _)| name)));
        return Check::new(Topic::Cryptography, Outcome::Passed, detail);
    }
    let detail = format!("Wrong answers came from {}. Use another machine and a fresh copy.", all(failed));
    Check::new(Topic::Cryptography, Outcome::Failed, detail)
}

fn decrypts_and_signs() -> Option<bool> {
    let passwords = Passwords { file: Some("known answer".into()), key: None };
    let key: Key = keyloupe_keys::read(&decode_base64(ENCRYPTED_KEY)?, &passwords).ok()?.entries.pop()?.key;
    Some(key.sign(Scheme::Ed25519, MESSAGE).ok()? == decode_base64(ITS_SIGNATURE)?)
}

fn verifies(algorithm: &str, key_and_signature: &str) -> Option<bool> {
    let (key, signature) = key_and_signature.split_once(' ')?;
    let key = PublicKey::from_spki_der(&decode_base64(key)?).ok()?;
    let (scheme, signature) = (Algorithm::named(algorithm)?.scheme, decode_base64(signature)?);
    Some(key.verify(scheme, MESSAGE, &signature) && !key.verify(scheme, b"another message", &signature))
}

fn combines() -> Option<bool> {
    let mut shares = Collection::default();
    for share in SHARES {
        shares.add(share.parse().ok()?).ok()?;
    }
    // A checkout may have changed the list's line ends.
    let list: String = words::LIST.lines().flat_map(|word| [word, "\n"]).collect();
    Some(shares.combine(b"").ok()?.iter().copied().eq(0..32) && sha256(list.as_bytes()) == WORD_LIST)
}
