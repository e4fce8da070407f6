//! PKCS#12, JKS and JCEKS. With no password, a store's digest is not checked, so changes reach its entries.
#![no_main]

use keyloupe_keys::{Passwords, jks_truststore, read_certificates, read_truststore};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for passwords in [Passwords::default(), keyloupe_fuzz::passwords()] {
        let Ok(store) = read_truststore(bytes, &passwords) else { continue };
        let certificates: Vec<_> = store.entries.into_iter().map(|entry| entry.certificate).collect();
        let again = read_certificates(&jks_truststore(&certificates, &"changeit".into(), 0));
        let again = again.expect("our own JKS");
        assert!(certificates.iter().all(|certificate| again.contains(certificate)));
    }
});
