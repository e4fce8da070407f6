//! The activity log: what breaks it, what must not, and merging another's history.

use std::fs;
use std::path::PathBuf;

use keyloupe_vault::{ActivityEvent, ActivityQuery, ActivityRow, BreakKind, Vault};
use rusqlite::Connection;

use crate::support::{Machine, NOW, code};

fn event(subject: &str) -> ActivityEvent {
    let (action, outcome, subject) = ("key.generate".into(), "done".into(), subject.into());
    ActivityEvent { at: NOW, action, outcome, subject, ..ActivityEvent::default() }
}

fn add(vault: &Vault, count: usize) {
    for number in 1..=count {
        vault.record_activity(event(&format!("key {number}"))).expect("the entry is written");
    }
}

fn with_entries(count: usize) -> (Machine, Vault) {
    let machine = Machine::new();
    let vault = machine.open();
    add(&vault, count);
    (machine, vault)
}

fn log(machine: &Machine) -> PathBuf {
    machine.home().join("activity.sqlite")
}

fn edit(path: PathBuf, sql: &str) {
    Connection::open(path).and_then(|db| db.execute_batch(sql)).expect("the file is edited");
}

fn rows(vault: &Vault) -> Vec<ActivityRow> {
    vault.activity_rows().expect("the log is read")
}

fn merge(vault: &Vault, rows: &[ActivityRow], dry_run: bool) -> usize {
    vault.merge_activity(rows.to_vec(), dry_run).expect("the rows merge")
}

fn breaks(vault: &Vault) -> Vec<(BreakKind, i64)> {
    let check = vault.verify_activity().expect("the log is checked");
    check.breaks.iter().map(|fault| (fault.how, fault.entry.unwrap_or(0))).collect()
}

#[test]
fn a_change_to_any_column_is_found_at_its_entry() {
    let (machine, vault) = with_entries(3);
    let whole = fs::read(log(&machine)).expect("the log");
    assert_eq!(breaks(&vault), []);
    for column in "user host via action outcome code subject keys pod login detail previous".split(' ') {
        edit(log(&machine), &format!("UPDATE entries SET {column} = {column} || ' ' WHERE number = 2"));
        assert_eq!(breaks(&vault), [(BreakKind::Altered, 2)], "{column}");
        fs::write(log(&machine), &whole).expect("the log is put back");
    }
    for change in ["at = at + 1", "subject = '', code = subject"] {
        edit(log(&machine), &format!("UPDATE entries SET {change} WHERE number = 2"));
        assert_eq!(breaks(&vault), [(BreakKind::Altered, 2)], "{change}");
        fs::write(log(&machine), &whole).expect("the log is put back");
    }
}

#[test]
fn lost_entries_stay_noticed_until_a_backup_brings_them_back() {
    let losses = [
        (Some("number = 1"), (BreakKind::Missing, 1), 1),
        (Some("number IN (2, 3)"), (BreakKind::Missing, 2), 2),
        (Some("number > 2"), (BreakKind::Cut, 3), 2),
        (None, (BreakKind::Cut, 1), 4),
    ];
    for (lost, fault, count) in losses {
        let (machine, vault) = with_entries(4);
        let backup = rows(&vault);
        match lost {
            Some(lost) => edit(log(&machine), &format!("DELETE FROM entries WHERE {lost}")),
            None => fs::remove_file(log(&machine)).expect("the log is deleted"),
        }
        assert_eq!(breaks(&vault), [fault]);
        add(&vault, 5);
        assert_eq!(breaks(&vault), [fault], "later entries hid the loss");
        assert_eq!(merge(&vault, &backup, false), count);
        assert_eq!(breaks(&vault), []);
    }
}

#[test]
fn a_lagging_anchor_or_a_new_index_is_no_alarm() {
    let (machine, vault) = with_entries(2);
    let index = machine.home().join("index.sqlite");
    let earlier = fs::read(&index).expect("the index");
    add(&vault, 1);
    drop(vault);
    fs::write(&index, earlier).expect("as if killed before the anchor was written");
    assert_eq!(breaks(&machine.open()), []);

    fs::remove_file(&index).expect("the index is lost");
    let vault = machine.open();
    assert_eq!(breaks(&vault), []);
    add(&vault, 1);
    let chains = vault.verify_activity().expect("the log is checked").chains;
    assert_eq!(chains.iter().map(|it| (it.entries, it.anchored)).collect::<Vec<_>>(), [(4, Some(4))]);
}

#[test]
fn writers_side_by_side_make_one_chain_and_no_alarm() {
    let (machine, vault) = with_entries(0);
    std::thread::scope(|scope| {
        let writers: Vec<_> = (0..3).map(|_| scope.spawn(|| add(&machine.open(), 10))).collect();
        while !writers.iter().all(|writer| writer.is_finished()) {
            assert_eq!(breaks(&vault), []);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    });
    assert_eq!(rows(&vault).iter().map(|row| row.number).collect::<Vec<_>>(), (1..=30).collect::<Vec<_>>());
}

#[test]
fn another_history_comes_in_beside_our_own() {
    let ((_there, theirs), (here, ours)) = (with_entries(3), with_entries(0));
    let json = serde_json::to_string(&rows(&theirs)).expect("rows serialise");
    let backup: Vec<ActivityRow> = serde_json::from_str(&json).expect("and come back");
    assert_eq!(merge(&ours, &backup, true), 3);
    assert!(!log(&here).exists());
    assert_eq!([merge(&ours, &backup, false), merge(&ours, &backup, false)], [3, 0]);
    add(&ours, 2);
    add(&theirs, 1);
    assert_eq!(merge(&ours, &rows(&theirs), false), 1);

    let check = ours.verify_activity().expect("the log is checked");
    let mut chains: Vec<_> = check.chains.iter().map(|it| (it.own, it.entries, it.anchored)).collect();
    chains.sort();
    assert_eq!((chains, check.breaks), (vec![(false, 4, Some(4)), (true, 2, Some(2))], vec![]));
}

#[test]
fn a_chain_that_went_two_ways_is_not_forked() {
    let (machine, vault) = with_entries(2);
    let files = [log(&machine), machine.home().join("index.sqlite")];
    let earlier = files.each_ref().map(|file| fs::read(file).expect("a file"));
    add(&vault, 3);
    let backup = rows(&vault);
    drop(vault);
    files.iter().zip(earlier).for_each(|(file, bytes)| fs::write(file, bytes).expect("rolled back"));

    let vault = machine.open();
    vault.record_activity(event("the other way")).expect("the entry is written");
    let before = rows(&vault);
    assert_eq!(merge(&vault, &backup, false), 0);
    assert_eq!((rows(&vault), breaks(&vault)), (before, vec![]));
}

#[test]
fn a_copy_of_the_folder_begins_its_own_chain() {
    let ((original, vault), (copy, copied)) = (with_entries(2), with_entries(0));
    fs::copy(log(&original), log(&copy)).expect("the log is copied");
    add(&vault, 1);
    add(&copied, 2);
    assert_eq!((merge(&vault, &rows(&copied), false), breaks(&vault)), (2, vec![]));
}

#[test]
fn a_damaged_or_newer_log_is_reported_and_left_untouched() {
    type Spoil = fn(PathBuf);
    let spoilers: [(Spoil, &str); 4] = [
        (
            |path| fs::write(path, "not a database, but long enough to tell").expect("written"),
            "activity.damaged",
        ),
        (|path| edit(path, "DROP TABLE entries"), "activity.damaged"),
        (|path| edit(path, "PRAGMA user_version = 2"), "vault.newer_format"),
        (
            |path| {
                let mut bytes = fs::read(&path).expect("the log");
                bytes[2 * 4096..3 * 4096].fill(0xff);
                fs::write(path, bytes).expect("written");
            },
            "activity.damaged",
        ),
    ];
    for (spoil, expected) in spoilers {
        let (machine, vault) = with_entries(2);
        spoil(log(&machine));
        let before = fs::read(log(&machine)).expect("the log");
        assert_eq!(code(vault.record_activity(event("more"))), expected);
        assert_eq!(code(vault.activity_rows()), expected);
        match expected {
            "activity.damaged" => assert_eq!(breaks(&vault), [(BreakKind::Damaged, 0)]),
            _ => assert_eq!(code(vault.verify_activity()), expected),
        }
        assert!(fs::read(log(&machine)).expect("the log") == before);
    }
}

#[test]
fn a_search_takes_its_words_literally() {
    let vault = Vault::in_memory().expect("a vault");
    for subject in ["100% Sure", "100 x sure", "a_b!"] {
        vault.record_activity(event(subject)).expect("the entry is written");
    }
    let found = |words: &[&str]| {
        let query =
            ActivityQuery { words: words.iter().map(|it| it.to_string()).collect(), ..Default::default() };
        vault.find_activity(&query).expect("the log is searched")
    };
    assert_eq!(
        [found(&[]), found(&["SURE"]), found(&["0%", "sure"]), found(&["_"]), found(&["!"])],
        [vec![3, 2, 1], vec![2, 1], vec![1], vec![3], vec![3]]
    );
}

#[test]
fn version_1_opens_and_goes_on() {
    let (machine, vault) = with_entries(0);
    fs::write(log(&machine), include_bytes!("../fixtures/activity-v1.sqlite"))
        .expect("the fixture is copied");
    let exported = include_str!("../fixtures/activity-v1.jsonl").lines().map(serde_json::from_str);
    assert_eq!(rows(&vault), exported.collect::<Result<Vec<ActivityRow>, _>>().expect("rows"));
    add(&vault, 1);
    assert_eq!((rows(&vault).len(), breaks(&vault)), (4, vec![]));
}
