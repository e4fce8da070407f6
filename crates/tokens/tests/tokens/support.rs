//! Keys and tokens for the tests. Tokens are put together by hand, so that they can be wrong.

use std::process::Command;
use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use keyloupe_keys::{Key, KeyType, SharedSecret};
use keyloupe_tokens::{
    Algorithm, Candidate, Catalog, Check, EncryptOptions, KeySet, Object, Report, Verdict, encrypt,
    find_tokens, inspect,
};

pub const NOW: i64 = 1_800_000_000;
pub const CLAIMS: &str = r#"{"sub":"build-bot","iat":1799999990,"exp":1800000200}"#;

pub static CATALOG: LazyLock<Catalog> = LazyLock::new(Catalog::built_in);
static KEYS: LazyLock<Vec<Key>> =
    LazyLock::new(|| KeyType::GENERATED.into_iter().map(|kind| Key::generate(kind).unwrap()).collect());

/// Every algorithm with every size of key that it takes.
pub fn pairs() -> impl Iterator<Item = (Algorithm, &'static Key)> {
    KEYS.iter()
        .rev()
        .flat_map(|key| Algorithm::for_key(key.key_type()).map(move |algorithm| (algorithm, key)))
}

/// The pairs whose algorithm's name starts with one of `families`.
pub fn family(families: &[&str]) -> Vec<(Algorithm, &'static Key)> {
    pairs().filter(|(algorithm, _)| families.iter().any(|name| algorithm.name.starts_with(name))).collect()
}

pub fn key_for(algorithm: &str) -> &'static Key {
    family(&[algorithm])[0].1
}

pub fn key_of(key_type: KeyType) -> &'static Key {
    KEYS.iter().find(|key| key.key_type() == key_type).unwrap()
}

pub fn rsa(bits: u32) -> &'static Key {
    key_of(KeyType::Rsa { bits })
}

pub fn public(key: &Key) -> Key {
    Key::Public(key.public_key().unwrap().clone())
}

pub fn object(text: &str) -> Object {
    Object::parse(text).unwrap()
}

pub fn opening(key: &Key) -> KeySet {
    KeySet { decrypting: vec![Candidate::new(key.clone(), "the recipient's key")], ..KeySet::default() }
}

pub fn encrypted(plaintext: impl AsRef<[u8]>, key: &Key, header: &str) -> String {
    encrypt(plaintext.as_ref(), key, &EncryptOptions { header: object(header), ..EncryptOptions::default() })
        .unwrap()
}

pub fn secret(bytes: impl AsRef<[u8]>) -> Key {
    Key::Secret(SharedSecret::new(bytes.as_ref().to_vec()))
}

pub fn encode(bytes: impl AsRef<[u8]>) -> String {
    URL_SAFE_NO_PAD.encode(bytes)
}

pub fn input(algorithm: Algorithm, claims: &str) -> String {
    format!("{}.{}", encode(format!(r#"{{"alg":"{algorithm}","typ":"JWT"}}"#)), encode(claims))
}

/// A token whose signature `write` makes from the signing input.
pub fn forged(algorithm: Algorithm, write: impl FnOnce(&[u8]) -> Vec<u8>) -> String {
    let input = input(algorithm, CLAIMS);
    format!("{input}.{}", encode(write(input.as_bytes())))
}

pub fn token(algorithm: Algorithm, key: &Key) -> String {
    forged(algorithm, |input| key.sign(algorithm.scheme, input).unwrap())
}

pub fn signed(algorithm: &str, key: &Key, header: &str, claims: &str) -> String {
    let input = format!("{}.{}", encode(header), encode(claims));
    let signature = key.sign(Algorithm::named(algorithm).unwrap().scheme, input.as_bytes()).unwrap();
    format!("{input}.{}", encode(signature))
}

/// A JWE in shape only.
pub fn sealed(header: &str) -> String {
    [encode(header), encode([1; 256]), encode([2; 12]), encode([3; 90]), encode([4; 16])].join(".")
}

pub fn only(key: &Key) -> KeySet {
    KeySet::of(Candidate::new(key.clone(), "this key"))
}

pub fn examine(text: &str, keys: &KeySet, check: &Check<'_>) -> Report {
    inspect(text, find_tokens(text).first(), keys, check)
}

pub fn verify(text: &str, key: &Key) -> Report {
    examine(text, &only(key), &Check::at(NOW))
}

/// The report on well-signed claims.
pub fn of_claims(claims: &str, check: &Check<'_>) -> Report {
    let key = key_for("HS256");
    examine(&signed("HS256", key, r#"{"alg":"HS256"}"#, claims), &only(key), check)
}

pub fn codes(report: &Report) -> Vec<&'static str> {
    report.findings.iter().map(|finding| finding.code.id()).collect()
}

/// Exactly these errors: a second, wrong diagnosis misleads as much as a missing one.
#[track_caller]
pub fn assert_errors(report: &Report, expected: &[&str], case: impl std::fmt::Debug) {
    let errors = report.findings.iter().filter(|finding| finding.is_error());
    let errors: Vec<_> = errors.map(|finding| finding.code.id()).collect();
    assert_eq!(errors, expected, "{case:?}: {:#?}", report.findings);
    let verdict = if expected.is_empty() { Verdict::Accepted } else { Verdict::Rejected };
    assert_eq!(report.verdict, verdict, "{case:?}");
}

/// Signs with `openssl dgst`, which makes the signatures that Keyloupe refuses to make.
pub fn openssl_sign(key: &Key, options: &str, message: &[u8]) -> Vec<u8> {
    openssl(key, &format!("dgst -keyform DER -sign key {options} message"), message)
}

/// Runs `openssl` in a folder with the files `key` and `message`.
pub fn openssl(key: &Key, arguments: &str, message: &[u8]) -> Vec<u8> {
    let Key::Private(key) = key else { panic!("not a private key") };
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("key"), key.expose_pkcs8_der()).unwrap();
    std::fs::write(folder.path().join("message"), message).unwrap();
    let output = Command::new("openssl").args(arguments.split_whitespace()).current_dir(&folder).output();
    let output = output.expect("the openssl program is installed");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub fn repository() -> std::path::PathBuf {
    std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The general rules and a built-in profile's, at [`NOW`].
pub fn under(profile: &str) -> Check<'static> {
    Check { profile: Some(CATALOG.get(profile).unwrap()), ..Check::at(NOW) }
}
