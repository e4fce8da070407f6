//! Which servers are trusted.

use std::sync::Arc;

use keyloupe_keys::Certificate;
use keyloupe_remote::{RemoteError, Session};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::version::{TLS12, TLS13};
use rustls::{ServerConfig, SupportedProtocolVersion};
use serde_json::json;

use crate::server::{Server, ok, redirect};
use crate::support::*;

type Ca = CertifiedIssuer<'static, KeyPair>;

fn new_ca() -> Ca {
    let mut params = CertificateParams::default();
    params.distinguished_name.push(DnType::CommonName, "Test CA");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap()
}

fn leaf(host: &str) -> CertificateParams {
    CertificateParams::new([host.to_owned()]).unwrap()
}

/// With an RSA key, as in the suites that Symphony documents. Without `ca` it is self-signed.
fn config(
    leaf: &CertificateParams,
    ca: Option<&Ca>,
    version: &'static SupportedProtocolVersion,
) -> ServerConfig {
    let key = KeyPair::generate_rsa_for(&rcgen::PKCS_RSA_SHA256, rcgen::RsaKeySize::_2048).unwrap();
    let certificate = ca.map_or_else(|| leaf.self_signed(&key), |ca| leaf.signed_by(&key, ca)).unwrap();
    let mut provider = rustls::crypto::aws_lc_rs::default_provider();
    provider.cipher_suites.retain(|suite| format!("{:?}", suite.suite()).contains("_GCM_"));
    ServerConfig::builder_with_provider(Arc::new(provider))
        .with_protocol_versions(&[version])
        .unwrap()
        .with_no_client_auth()
        .with_single_cert(vec![certificate.der().clone()], key.serialize_der().try_into().unwrap())
        .unwrap()
}

fn serve(config: ServerConfig) -> Server {
    Server::tls(config, &[ok(&json!({ "token": SESSION }))])
}

fn certificate(ca: &Ca) -> Certificate {
    Certificate::from_der(ca.der()).unwrap()
}

fn login(url: &str, trusted: &[Certificate]) -> Result<Session, RemoteError> {
    let mut settings = settings(url);
    trusted.iter().for_each(|certificate| settings.trust(certificate));
    connect(&settings).login("a.b.c")
}

fn untrusted_chain(url: &str) -> Vec<Certificate> {
    match login(url, &[]) {
        Err(RemoteError::UnknownCa { chain, .. }) => chain,
        other => panic!("not an unknown CA: {other:?}"),
    }
}

#[test]
fn an_unknown_ca_comes_with_its_chain_and_can_then_be_trusted() {
    let rig = Rig::start();
    let chain = untrusted_chain(&rig.pod.url());
    let ca = keyloupe_keys::read_certificates(rig.pod.ca_pem().as_bytes()).unwrap().remove(0);
    assert_eq!((chain.len(), chain[1].der()), (2, ca.der()));
    assert_says(&login(&rig.pod.url(), &[]).unwrap_err(), &ca.fingerprint().to_string());
    // The made-up token is rejected, so it got through.
    assert_eq!(code(login(&rig.pod.url(), &chain[1..])), "remote.unauthorized");
}

#[test]
fn a_server_with_only_tls_1_2_or_only_1_3_works() {
    let ca = new_ca();
    for version in [&TLS12, &TLS13] {
        let server = serve(config(&leaf("127.0.0.1"), Some(&ca), version));
        assert_eq!(code(login(&server.url(), &[certificate(&ca)])), "ok", "{version:?}");
    }
}

#[test]
fn a_self_signed_server_can_be_trusted_by_itself() {
    let mut params = leaf("127.0.0.1");
    params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
    let [server, other] = [(); 2].map(|()| serve(config(&params, None, &TLS13)));
    let chain = untrusted_chain(&server.url());
    assert_eq!(code(login(&server.url(), &chain)), "ok");
    assert_eq!(code(login(&other.url(), &chain)), "remote.unknown_ca");
}

#[test]
fn a_faulty_certificate_is_named_and_nothing_is_sent() {
    let (ca, namesake) = (new_ca(), new_ca());
    let (mut expired, mut early) = (leaf("127.0.0.1"), leaf("127.0.0.1"));
    expired.not_after = rcgen::date_time_ymd(2001, 2, 3);
    early.not_before = rcgen::date_time_ymd(2999, 2, 3);
    let cases = [
        (leaf("other.invalid"), &ca, "is for other.invalid."),
        (expired, &ca, "expired on 2001-02-03"),
        (early, &ca, "starts on 2999-02-03"),
        (leaf("127.0.0.1"), &namesake, "does not trust"),
    ];
    for (params, issuer, words) in cases {
        let server = serve(config(&params, Some(issuer), &TLS13));
        assert_says(&login(&server.url(), &[certificate(&ca)]).unwrap_err(), words);
        assert!(server.seen().is_empty(), "{words}");
    }
}

#[test]
fn a_plain_port_is_not_taken_for_tls() {
    let server = Server::plain(&[ok(&json!({}))]);
    assert_eq!(code(login(&server.url().replace("http:", "https:"), &[])), "remote.tls");
}

#[test]
fn a_redirect_never_drops_tls() {
    let (ca, plain) = (new_ca(), Server::plain(&[ok(&json!({}))]));
    let server = Server::tls(config(&leaf("127.0.0.1"), Some(&ca), &TLS13), &[redirect(302, &plain.url())]);
    let settings = keyloupe_remote::NetworkSettings { trusted: vec![certificate(&ca)], ..Default::default() };
    assert_says(&keyloupe_remote::fetch_keys(&server.url(), &settings).unwrap_err(), "HTTPS to plain HTTP");
    assert!(plain.seen().is_empty());
}
