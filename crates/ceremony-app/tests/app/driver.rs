//! A person at the window: they read what is shown, click by name, and type.

use std::fs;
use std::path::PathBuf;

use eframe::egui::accesskit::Role;
use eframe::egui::{Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::{By, NodeT, Queryable};
use keyloupe_ceremony::App;
use keyloupe_ceremony_core::Machine;
use tempfile::TempDir;

pub struct Driver {
    pub window: Harness<'static, App>,
    room: TempDir,
}

impl Driver {
    /// On a made-up machine whose one network interface is up.
    pub fn new() -> Self {
        let room = TempDir::new().unwrap();
        for (name, text) in
            [("sys/class/net/eth0/flags", "0x1003"), ("proc/swaps", "Filename"), ("bin/program", "")]
        {
            fs::create_dir_all(room.path().join(name).parent().unwrap()).unwrap();
            fs::write(room.path().join(name), text).unwrap();
        }
        let machine =
            Machine { root: room.path().into(), program: room.path().join("bin/program"), ..Machine::this() };
        let builder = Harness::builder().with_size([1100.0, 1300.0]);
        let mut driver = Self {
            window: builder.build_ui_state(|ui, app: &mut App| app.show(ui), App::new(machine)),
            room,
        };
        driver.settle();
        driver
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.room.path().join(name)
    }

    pub fn machine(&self) -> Machine {
        Machine { root: self.path(""), program: self.path("bin/program"), ..Machine::this() }
    }

    pub fn text(&self) -> String {
        let nodes = self.window.query_all(By::new().predicate(|_| true).include_labels());
        let texts = nodes.filter_map(|node| match node.accesskit_node().role() {
            Role::TextRun => None,
            _ => node.accesskit_node().label().or(node.value()),
        });
        texts.collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    pub fn sees(&self, wanted: &str) {
        assert!(self.text().contains(wanted), "{wanted:?} is not in:\n{}", self.text());
    }

    pub fn offers(&self, button: &str) -> bool {
        self.window.query_by_label(button).is_some_and(|node| !node.accesskit_node().is_disabled())
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        assert!(self.offers(label), "{label:?} is not offered in:\n{}", self.text());
        self.window.get_by_label(label).click();
        self.settle();
    }

    pub fn fill(&mut self, label: &str, text: &str) {
        self.window.get_by_label(label).focus();
        self.window.step();
        self.window.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.window.get_by_label(label).type_text(text);
        self.settle();
    }

    pub fn fill_path(&mut self, label: &str, name: &str) {
        self.fill(label, &self.path(name).display().to_string());
    }

    /// Types into whatever has the focus.
    pub fn type_text(&mut self, text: &str) {
        self.window.event(eframe::egui::Event::Text(text.into()));
        self.settle();
    }

    /// Four letters and a space for each word.
    pub fn type_share(&mut self, words: &[String]) {
        self.type_text(&words.iter().map(|word| format!("{} ", &word[..4])).collect::<String>());
    }

    /// The numbered words that are on the screen.
    pub fn words(&self) -> Vec<String> {
        let text = self.text();
        let cells = text.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        cells
            .filter(|cell| cell.len() == 2 && cell[0].parse::<u8>().is_ok())
            .map(|cell| cell[1].into())
            .collect()
    }

    pub fn settle(&mut self) {
        self.window.run_steps(2);
        while self.window.state().is_working() {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.window.step();
        }
        self.window.run_steps(2);
    }
}
