use std::fs;
use std::path::{Path, PathBuf};

use keyloupe_ceremony_core::{Ceremony, Consent, Machine, Plan, Result, Stage, Topic};
use tempfile::TempDir;

pub const NOW: i64 = 1_800_000_000;

/// A scratch folder that holds a made-up machine: offline and without swap, until a test says otherwise.
pub struct Room(pub TempDir);

impl Room {
    pub fn new() -> Self {
        let room = Self(TempDir::new().unwrap());
        room.write("sys/class/net/lo/flags", "0x9\n");
        room.write("sys/class/net/eth0/flags", "0x1002\n");
        room.write("proc/swaps", "Filename Type Size Used Priority\n");
        room.write("program", "abc");
        room
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn folder(&self, name: &str) -> PathBuf {
        fs::create_dir_all(self.path(name)).unwrap();
        self.path(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn machine(&self) -> Machine {
        Machine { root: self.0.path().into(), program: self.path("program"), clock: || NOW }
    }

    pub fn begin(&self) -> Ceremony {
        Ceremony::begin(plan(), &self.path("out"), self.machine()).unwrap()
    }

    /// A ceremony at its first share.
    pub fn sealed(&self) -> Ceremony {
        let mut ceremony = self.begin();
        ceremony.accept_checks(&consent()).unwrap();
        ceremony.generate_key().unwrap();
        ceremony.seal().unwrap();
        ceremony
    }
}

pub fn plan() -> Plan {
    Plan {
        purpose: "Signing releases".into(),
        key_type: "ed25519".into(),
        threshold: 2,
        custodians: ["First", "Second", "Third"].map(String::from).into(),
        witnesses: vec!["Auditor".into()],
        ..Plan::default()
    }
}

pub fn consent() -> Consent {
    Consent { by: "Auditor".into(), confirmed: vec![Topic::Clock, Topic::Program], reason: String::new() }
}

/// Takes every custodian through their turn and passes the drill. Returns the shares.
pub fn hand_over(ceremony: &mut Ceremony) -> Vec<String> {
    let mut lines = Vec::new();
    while let Stage::Share(_) = ceremony.stage() {
        let words = ceremony.show_share().unwrap();
        ceremony.prove_share(&words).unwrap();
        lines.push(words.to_string());
    }
    let mut drill = ceremony.collection();
    lines.iter().for_each(|line| drill.add(line.parse().unwrap()).unwrap());
    ceremony.drill(&drill).unwrap();
    lines
}

pub fn exceptions(ceremony: &Ceremony) -> Vec<&str> {
    ceremony.events().iter().filter(|event| event.exception).map(|event| event.text.as_str()).collect()
}

pub fn code<T>(result: Result<T>) -> &'static str {
    result.err().map_or("no error", |error| error.code())
}

pub fn is_empty(folder: &Path) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}
