//! The JSON inside a backup, restored into an empty vault. The age file around it is made right.
#![no_main]

use keyloupe_vault::{Backup, Vault};

const PASSWORD: &str = "changeit";

libfuzzer_sys::fuzz_target!(|contents: &[u8]| {
    let mut recipient = age::scrypt::Recipient::new(PASSWORD.into());
    recipient.set_work_factor(1);
    let file = age::encrypt(&recipient, contents).unwrap();
    let Ok(backup) = Backup::open(&file, &PASSWORD.into()) else { return };

    let vault = Vault::in_memory().unwrap();
    if vault.restore(&backup).is_err() {
        return assert!(vault.keys().unwrap().is_empty(), "a refused backup left keys behind");
    }
    for key in vault.keys().unwrap().iter().filter(|key| key.has_secret) {
        vault.load(key.id).unwrap();
    }
    vault.back_up(Default::default(), keyloupe_fuzz::NOW).unwrap();
    vault.plan_restore(&backup).unwrap();
});
