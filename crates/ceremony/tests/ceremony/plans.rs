use keyloupe_ceremony_core::Plan;

use crate::support::{Room, code, plan};

#[test]
fn a_plan_survives_its_file_and_never_replaces_one() {
    let room = Room::new();
    plan().save(&room.path("plan.toml")).unwrap();
    assert_eq!(Plan::load(&room.path("plan.toml")).unwrap(), plan());
    assert_eq!(code(plan().save(&room.path("plan.toml"))), "file.exists");
}

#[test]
fn the_runbooks_plan_is_sound() {
    let page = include_str!("../../../../docs/ceremony.md");
    let example = page.split("```toml").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(Plan::load(&Room::new().write("plan.toml", example)).unwrap().threshold, 3);
}

#[test]
fn all_faults_of_a_plan_are_named_together() {
    let faulty = Plan {
        version: 2,
        purpose: "two\nlines".into(),
        key_type: "secret".into(),
        threshold: 4,
        witnesses: vec![" first".into(), String::new()],
        subject: "NOSUCH=name".into(),
        valid_days: 0,
        program_sha256: "abc".into(),
        ..plan()
    };
    let message = faulty.check().unwrap_err().to_string();
    for fault in [
        "version 2",
        "line break",
        "not a key type",
        "only 3 shares",
        "named twice",
        "needs a name",
        "subject",
        "days",
        "64 hex",
    ] {
        assert!(message.contains(fault), "{fault}: {message}");
    }
}

#[test]
fn a_misspelt_field_is_not_passed_over() {
    let room = Room::new();
    let error = Plan::load(&room.write("plan.toml", "version = 1\nwitness = []\n")).unwrap_err().to_string();
    assert!(error.contains("unknown field `witness`") && error.contains("line 2"), "{error}");
}
