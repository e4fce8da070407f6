//! Starting, stopping and resetting.

use std::fs;
use std::net::TcpListener;

use keyloupe_practice_pod::{CONFIG_FILE, Options, PracticePod, read_sample_keys, reset};
use tempfile::TempDir;

use crate::support::*;

fn failure(options: Options) -> &'static str {
    PracticePod::start(options).unwrap_err().code()
}

#[test]
fn a_restart_keeps_keys_clock_and_ca_but_no_session() {
    let (rig, key) = (Rig::start(), new_key());
    assert_eq!(rig.update("polls", &save(&key)).0, 200);
    rig.pod.advance_clock(HOUR).unwrap();
    let (session, ca) = (rig.admin(), rig.pod.ca_pem().to_owned());

    let rig = rig.restart();
    assert_eq!((rig.pod.ca_pem(), rig.pod.clock_offset()), (ca.as_str(), HOUR));
    assert!(rig.logs_in("polls", &key));
    assert_eq!(rig.get(&session, "/pod/v2/sessioninfo").0, 401);
    assert_eq!(read_sample_keys(rig.dir.path()).unwrap()[0].0, rig.pod.admin_username());
}

#[test]
fn a_running_pod_holds_its_folder() {
    let rig = Rig::start();
    assert_eq!(failure(options(&rig.dir)), "practice.in_use");
    assert_eq!(reset(rig.dir.path()).unwrap_err().code(), "practice.in_use");
    assert!(rig.pod.config_path().exists());
}

#[test]
fn a_taken_port_is_reported() {
    let (dir, taken) = (TempDir::new().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let port = Some(taken.local_addr().unwrap().port());
    assert_eq!(failure(Options { port, ..options(&dir) }), "practice.port");
}

#[test]
fn a_real_bots_folder_is_left_alone() {
    let dir = TempDir::new().unwrap();
    let config = dir.path().join(CONFIG_FILE);
    fs::write(&config, "host: mine").unwrap();
    assert_eq!(failure(options(&dir)), "practice.foreign_file");
    assert_eq!(reset(dir.path()).unwrap_err().code(), "practice.foreign_file");
    assert_eq!(fs::read_to_string(config).unwrap(), "host: mine");
}

#[test]
fn a_reset_cures_damage_and_keeps_other_files() {
    let Rig { pod, dir, .. } = Rig::start();
    drop(pod);
    let (state, notes) = (dir.path().join("practice-pod.json"), dir.path().join("notes.txt"));
    fs::write(&notes, "mine").unwrap();
    for (text, code) in [(r#"{"version":99}"#, "practice.newer_state"), ("{", "practice.damaged")] {
        fs::write(&state, text).unwrap();
        assert_eq!(failure(options(&dir)), code);
    }
    reset(dir.path()).unwrap();
    let rig = Rig::start_in(dir);
    assert!(rig.logs_in("polls", &rig.key("polls")) && notes.exists());
}

#[cfg(unix)]
#[test]
fn files_with_private_keys_are_for_the_owner_only() {
    use std::os::unix::fs::PermissionsExt;
    let rig = Rig::start();
    for file in ["practice-pod.json", "keys/key-admin.pem"] {
        assert_eq!(fs::metadata(rig.dir.path().join(file)).unwrap().permissions().mode() & 0o777, 0o600);
    }
}
