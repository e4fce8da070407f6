//! A bot's configuration, in every form that it comes in.

use std::fs;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use keyloupe_remote::{BdkConfig, ConfigError, KeyLocation, Proxy, resolve_path};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use secrecy::ExposeSecret;
use serde_json::json;

use crate::support::*;

const YAML: &str = "host: acme.invalid\nbot:\n  username: bot\n  privateKey:\n    path: rsa/bot.pem\n";

fn parse(bytes: impl AsRef<[u8]>) -> Result<BdkConfig, ConfigError> {
    BdkConfig::parse(bytes.as_ref(), &|name| (name == "BOT").then(|| "bot".to_owned()))
}

fn key_path(config: &BdkConfig) -> &str {
    match &config.private_key {
        Some(KeyLocation::Path(path)) => path,
        other => panic!("not a path: {other:?}"),
    }
}

#[test]
fn every_form_gives_the_same_connection() {
    let json = json!({ "host": "acme.invalid", "port": 443, "bot": { "username": "bot", "privateKey": { "path": "rsa/bot.pem" } } });
    let legacy = json!({
        "podHost": "acme.invalid", "podPort": 443, "keyAuthHost": "", "proxyURL": "", "truststorePath": "",
        "botUsername": "bot", "botPrivateKeyPath": "rsa/", "botPrivateKeyName": "bot.pem",
    });
    let spring = format!("server:\n  port: ${{UNSET}}\nbdk:\n  {}", YAML.replace('\n', "\n  "));
    let texts = [
        YAML.to_owned(),
        YAML.replace('\n', "\r\n"),
        format!("\u{feff}{YAML}"),
        YAML.replace("privateKey:\n    path", "privateKeyPath"),
        YAML.replace(": bot", ": ${BOT}").replace("acme.invalid", "${HOST:-acme.invalid}"),
        json.to_string(),
        format!("\u{feff}{json:#}").replace("  ", "\t").replace('\n', "\r\n"),
        format!("spring:\n  profiles: dev\n---\n{spring}"),
        spring.replace("privateKey", "private-key").replace("acme.invalid", "${HOST:acme.invalid}"),
        spring,
        legacy.to_string(),
    ];
    let utf16 = format!("\u{feff}{YAML}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        let text = String::from_utf8_lossy(&bytes);
        let config = parse(&bytes).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(
            (&config.settings, key_path(&config)),
            (&settings("acme.invalid"), "rsa/bot.pem"),
            "{text}"
        );
        assert!(config.truststore.is_none() && config.secrets.is_empty(), "{text}");
    }
}

#[test]
fn a_service_overrides_the_address_by_field_and_the_rest_whole() {
    let more = "port: 8443\ncontext: /acme/\n\
        proxy: {host: proxy.invalid, port: 3128, username: me, password: 007}\n\
        defaultHeaders: {X-One: a}\n\
        pod: {port: 444}\n\
        keyManager: {host: km.invalid, proxy: {host: near.invalid, port: 80}, defaultHeaders: {X-Two: b}}\n\
        ssl: {trustStore: {path: trust.jks, password: changeit}}\n\
        app: {appId: my-app}\n";
    let BdkConfig { settings, secrets, truststore, app, .. } = parse(format!("{YAML}{more}")).unwrap();
    assert_eq!(settings.pod_url, "https://acme.invalid:444/acme");
    assert_eq!(settings.key_manager_url, "https://km.invalid:8443/acme");
    assert_eq!(settings.proxy, Some(Proxy { host: "proxy.invalid".into(), port: 3128 }));
    assert_eq!(settings.key_manager_proxy, Some(Proxy { host: "near.invalid".into(), port: 80 }));
    assert_eq!(secrets.pod.proxy_login.unwrap().password.expose_secret(), "007");
    assert!(secrets.key_manager.proxy_login.is_none());
    let headers = secrets.pod.headers.iter().chain(&secrets.key_manager.headers);
    assert_eq!(headers.map(|(name, _)| name).collect::<Vec<_>>(), ["X-One", "X-Two"]);
    assert_eq!(truststore.unwrap().password.unwrap().expose_secret(), "changeit");
    assert_eq!(app.unwrap().unwrap().id, "my-app");
}

#[test]
fn key_content_may_be_pem_or_base64_of_it() {
    let pem = new_key().to_pkcs8_pem();
    let pem = pem.expose_secret();
    for content in [pem.to_owned(), STANDARD.encode(pem)] {
        let config =
            parse(YAML.replace("path: rsa/bot.pem", &format!("content: {}", json!(content)))).unwrap();
        assert!(!format!("{config:?}").contains("MII"));
        let Some(KeyLocation::Content(read)) = config.private_key else { panic!("no content") };
        assert!(read.expose_secret().trim() == pem.trim());
    }
}

#[test]
fn a_bad_file_names_its_fault_and_quotes_no_value() {
    let cases = [
        (String::new(), "it is empty"),
        ("name: hunter2\n".to_owned(), "has no host"),
        ("host: acme.invalid\n".to_owned(), "has no bot.username"),
        (format!("{YAML}port: hunter2\n"), "port must be a number from 1 to 65535"),
        (format!("{YAML}pod:\n  port: 70000\n"), "pod.port must be a number"),
        (format!("{YAML}scheme: hunter2\n"), "scheme must be https or http"),
        (YAML.replace("acme", "https://hunter2"), "host must be a host name alone"),
        (YAML.replace(": bot", ": ${WHO}"), "bot.username uses the variable WHO"),
        (format!("{YAML}    content: hunter2\n"), "a path or content, not both"),
        (format!("{YAML}proxy: {{host: proxy.invalid}}\n"), "has no proxy.port"),
        (format!("{YAML}host: hunter2\n"), "at line 6: a field is given twice"),
        ("host: acme.invalid\nbot: hunter2\n".to_owned(), "at line 2: a single value stands"),
        ("{\"host\": \"hunter2".to_owned(), "not valid YAML or JSON"),
        (format!("a: {}{}", "[".repeat(100), "]".repeat(100)), "too deeply nested"),
        ("#".repeat(2 << 20), "too large"),
    ];
    for (text, words) in cases {
        let error = parse(text).unwrap_err();
        assert_says(&error, words);
        assert!(!error.to_string().contains("hunter2"), "{error}");
    }
    assert_eq!(parse(b"\xfe\xed\xfe\xed\0\0\0\x02").unwrap_err(), ConfigError::NotText);
}

#[test]
fn paths_are_found_from_the_configuration_up_to_the_project_root() {
    let dir = tempfile::TempDir::new().unwrap();
    let (project, elsewhere) = (dir.path().join("bot"), dir.path().join("elsewhere"));
    let resources = project.join("src/main/resources");
    let (near, far) = (resources.join("near.pem"), project.join("rsa/far.pem"));
    for file in [&near, &far, &project.join("pom.xml"), &dir.path().join("outside.pem")] {
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, "").unwrap();
    }
    let resolve = |path| resolve_path(path, &resources.join("config.yaml"), &elsewhere);
    assert_eq!(resolve("classpath:/near.pem").unwrap(), near);
    for path in ["rsa/far.pem", "rsa\\far.pem", far.to_str().unwrap()] {
        assert_eq!(resolve(path).unwrap(), far, "{path}");
    }
    assert_says(&resolve("outside.pem").unwrap_err(), project.join("outside.pem").to_str().unwrap());
    assert_says(&resolve("-----BEGIN PRIVATE KEY-----").unwrap_err(), "not its content");
}

#[test]
fn the_practice_pods_own_configuration_connects() {
    let rig = Rig::start();
    let path = rig.pod.config_path();
    let mut config = parse(fs::read(path).unwrap()).unwrap();
    let read = |file: &str| fs::read(resolve_path(file, path, path.parent().unwrap()).unwrap()).unwrap();
    assert!(read(key_path(&config)) == rig.key("key-admin").to_pkcs8_pem().expose_secret().as_bytes());
    let ca = keyloupe_keys::read_certificates(&read(&config.truststore.unwrap().path)).unwrap();
    config.settings.trust(&ca[0]);
    assert_eq!(code(connect(&config.settings).login(&rig.jwt(&config.settings.username))), "ok");
}

const PIECES: &[&str] = &[
    "\n",
    "  ",
    ": ",
    "- ",
    "---\n",
    "&a ",
    "*a",
    "<<: ",
    "[",
    "]",
    "{",
    "}",
    "\"",
    "|",
    "!!binary ",
    "${",
    "${BOT}",
    "$",
    ":-",
    "é",
    "\u{a0}",
    "#",
    "bdk:",
    "port: ",
    "proxy:",
    "podHost: ",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500, rng_seed: RngSeed::Fixed(9512), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn an_edited_configuration_gives_a_usable_bot_or_an_error_without_its_password(
        edits in prop::collection::vec((any::<Index>(), select(PIECES)), 1..5),
    ) {
        let mut text = format!("{YAML}ssl:\n  trustStore:\n    path: a.jks\n    password: hunter2\n");
        for (at, piece) in edits {
            text.insert_str(text.floor_char_boundary(at.index(text.len())), piece);
        }
        match parse(&text) {
            Ok(config) => prop_assert!(!config.settings.username.is_empty()),
            // The name of a variable is no secret.
            Err(ConfigError::UnsetVariable { .. }) => {}
            Err(error) => prop_assert!(!error.to_string().contains("hunter2"), "{error}"),
        }
    }
}
