//! Saved cases: sealed while they last, and then gone, file and key.

use std::fs;
use std::path::PathBuf;

use keyloupe_vault::{
    CaseId, CaseRecord, MAX_CASE_BYTES, SecretStore, Vault, VaultError, remove_expired_cases,
};

use crate::support::{Fault, Machine, NOW, code, mend};

const CONTENTS: &[u8] = b"a token, and a note about a customer";
const END: i64 = NOW + 86_400;

fn save(vault: &Vault, expires_at: i64) -> CaseRecord {
    vault.save_case(CONTENTS, NOW, expires_at).expect("the case is saved")
}

fn path(machine: &Machine, id: CaseId) -> PathBuf {
    machine.home().join(format!("cases/{id}.case"))
}

fn has_key(machine: &Machine, id: impl std::fmt::Display) -> bool {
    machine.keychain.inner.get(&format!("case-{id}")).expect("the store answers").is_some()
}

fn names(machine: &Machine) -> Vec<String> {
    let files = fs::read_dir(machine.home().join("cases")).expect("the folder");
    files.map(|file| file.expect("a file").file_name().to_string_lossy().into_owned()).collect()
}

#[test]
fn a_case_opens_until_its_last_second() {
    let machine = Machine::new();
    let case = save(&machine.open(), END);
    assert!(
        !String::from_utf8_lossy(&fs::read(path(&machine, case.id)).expect("its file")).contains("customer")
    );

    let vault = machine.open();
    assert!(vault.store_status().expect("a status").chosen);
    remove_expired_cases(&machine.home(), END - 1).expect("nothing is due");
    vault.remove_unused_case_keys().expect("nothing is unused");
    assert_eq!(vault.cases(END - 1).expect("a list"), [case]);
    assert_eq!(*vault.open_case(case.id, END - 1).expect("it opens").1, CONTENTS);
    assert_eq!(vault.cases(END).expect("a list"), []);
    assert_eq!(code(vault.open_case(case.id, END)), "case.not_found");
}

#[test]
fn a_locked_store_delays_the_key_but_not_the_file() {
    let machine = Machine::new();
    let vault = machine.open();
    let (due, later) = (save(&vault, END), save(&vault, END + 1));
    let same_blocks = machine.home().join("link");
    fs::hard_link(path(&machine, due.id), &same_blocks).expect("a second name");

    machine.keychain.script().shut = Some(|| VaultError::Locked);
    remove_expired_cases(&machine.home(), END).expect("it is removed");
    assert!(!path(&machine, due.id).exists());
    let left = fs::read(same_blocks).expect("what the file held");
    assert!(left.len() > 28 + CONTENTS.len() && left[28..].iter().all(|byte| *byte == 0));
    assert_eq!(code(vault.remove_unused_case_keys()), "store.locked");
    assert!(has_key(&machine, due.id));

    machine.keychain.script().shut = None;
    machine.open().remove_unused_case_keys().expect("the key is deleted");
    assert_eq!([has_key(&machine, due.id), has_key(&machine, later.id)], [false, true]);
    let calls = machine.keychain.script().calls;
    vault.remove_unused_case_keys().expect("nothing is left");
    assert_eq!(machine.keychain.script().calls, calls);

    vault.delete_case(later.id).and_then(|()| vault.remove_unused_case_keys()).expect("it is deleted");
    assert!(names(&machine).is_empty() && !has_key(&machine, later.id));
}

#[test]
fn no_byte_can_change_and_no_length_panics() {
    let machine = Machine::new();
    let vault = machine.open();
    let id = save(&vault, END).id;
    let whole = fs::read(path(&machine, id)).expect("its file");
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 2;
        for bytes in [&changed, &whole[..at]] {
            fs::write(path(&machine, id), bytes).expect("written");
            let is_newer = (8..12).contains(&at) && bytes.len() == whole.len();
            assert_eq!(
                code(vault.open_case(id, 0)),
                if is_newer { "vault.newer_format" } else { "case.damaged" }
            );
        }
    }
}

#[test]
fn a_file_with_no_readable_end_is_not_kept_for_ever() {
    let machine = Machine::new();
    let vault = machine.open();
    let id = save(&vault, END).id;
    fs::write(path(&machine, id), "garbled").expect("written");
    let listed = vault.cases(0).expect("a list")[0];
    assert_eq!(listed.expires_at - listed.saved_at, 30 * 86_400);
    remove_expired_cases(&machine.home(), listed.expires_at).expect("it is removed");
    assert!(!path(&machine, id).exists());
}

#[test]
fn a_save_that_fails_leaves_nothing_for_long() {
    let machine = Machine::new();
    let vault = machine.open();
    assert_eq!(code(vault.save_case(&vec![0; MAX_CASE_BYTES + 1], NOW, END)), "store.too_large");
    machine.keychain.script().fault = Some((0, Fault::Refuse));
    assert_eq!(code(vault.save_case(CONTENTS, NOW, END)), "store.failed");

    // As if killed just before the file was given its name.
    let id = save(&vault, END).id;
    fs::rename(path(&machine, id), path(&machine, id).with_added_extension("draft")).expect("renamed");
    vault.remove_unused_case_keys().expect("it is tidied");
    assert!(names(&machine).is_empty() && !has_key(&machine, id));
}

#[test]
fn version_1_opens() {
    let machine = Machine::new();
    let (vault, id) = (machine.open(), "0123456789abcdef0123456789abcdef".parse().expect("an id"));
    fs::create_dir(machine.home().join("cases")).expect("the folder");
    fs::write(path(&machine, id), include_bytes!("../fixtures/case-v1.case")).expect("written");
    assert_eq!(code(vault.open_case(id, NOW)), "case.damaged");

    let record = include_str!("../fixtures/case-v1.record");
    machine.keychain.inner.set(&format!("case-{id}"), "", record.trim_end()).expect("the key is stored");
    let (case, contents) = vault.open_case(id, NOW).expect("it opens");
    assert_eq!(case, CaseRecord { id, saved_at: NOW, expires_at: END });
    assert_eq!(*contents, include_bytes!("../fixtures/case-v1.json"));
}

#[test]
fn a_case_holds_its_folder_to_a_store_and_moves_with_it() {
    let machine = Machine::new();
    let vault = machine.open();
    let id = save(&vault, END).id;
    assert_eq!(code(vault.use_passphrase_store(&"new".into())), "store.keychain_in_use");
    vault.move_to_passphrase(&"new".into()).unwrap();
    assert_eq!(*vault.open_case(id, NOW).unwrap().1, CONTENTS);
    assert!(!has_key(&machine, id));
}

#[test]
fn the_doctor_erases_the_keys_of_cases_that_were_deleted_by_hand() {
    let machine = Machine::new();
    let vault = machine.open();
    let gone = save(&vault, END).id;
    fs::remove_dir_all(machine.home().join("cases")).unwrap();
    let kept = save(&vault, END).id;
    mend(&vault);
    assert_eq!((has_key(&machine, gone), has_key(&machine, kept)), (false, true));
}
