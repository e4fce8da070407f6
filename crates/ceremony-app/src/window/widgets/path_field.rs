//! A path that is typed or browsed for. The browser is our own: a bare live system may have no file dialog.

use std::fs;
use std::path::{Path, PathBuf};

use eframe::egui::{Button, RichText, ScrollArea, Ui};

use super::{SIDE_ROOM, dialog, field, line_edit, muted, primary, side_button};

/// Where systems mount removable drives.
const DRIVES: [&str; 4] = ["/media", "/run/media", "/mnt", "/Volumes"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    File,
    /// A file that need not exist yet. Choosing a folder gives it this name.
    NewFile(&'static str),
    Folder,
}

#[derive(Default)]
pub struct PathField {
    text: String,
    browsing: Option<Listing>,
}

struct Listing {
    folder: PathBuf,
    /// Whether each is a file, and its name; folders come first.
    entries: Result<Vec<(bool, String)>, String>,
}

impl PathField {
    pub fn at(path: &Path) -> Self {
        Self { text: path.display().to_string(), browsing: None }
    }

    pub fn path(&self) -> PathBuf {
        match (self.text.trim().strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => self.text.trim().into(),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.text.trim().is_empty()
    }

    /// Returns whether the path has changed.
    pub fn show(&mut self, ui: &mut Ui, label: &str, hint: &str, wanted: Wanted) -> bool {
        let typed = field(ui, label, |ui| {
            let width = ui.available_width() - SIDE_ROOM;
            let response = ui.add(line_edit(&mut self.text, hint).desired_width(width));
            if side_button(ui, "Browse…") {
                let path = self.path();
                let start = path.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new("."));
                self.browsing = Some(Listing::of(start));
            }
            response
        });
        let Some(listing) = &mut self.browsing else { return typed.changed() };
        let modal = dialog(ui, label, |ui| listing.show(ui, wanted));
        if modal.should_close() {
            self.browsing = None;
        }
        modal.inner.map(|chosen| *self = Self::at(&chosen)).is_some()
    }
}

impl Listing {
    fn of(folder: &Path) -> Self {
        let entries = fs::read_dir(folder).map_err(|error| format!("This folder cannot be read: {error}."));
        let entries = entries.map(|entries| {
            let named = entries
                .flatten()
                .map(|it| (!it.path().is_dir(), it.file_name().to_string_lossy().into_owned()));
            let mut shown: Vec<_> = named.filter(|(_, name)| !name.starts_with('.')).collect();
            shown.sort_by_key(|(is_file, name)| (*is_file, name.to_lowercase()));
            shown
        });
        Self { folder: folder.canonicalize().unwrap_or_else(|_| folder.into()), entries }
    }

    fn show(&mut self, ui: &mut Ui, wanted: Wanted) -> Option<PathBuf> {
        let (mut open, mut chosen) = (None, None);
        ui.horizontal(|ui| {
            let drives =
                DRIVES.into_iter().filter(|at| Path::new(at).is_dir()).map(|at| (at, Some(at.into())));
            let places = [("Up", self.folder.parent().map(Path::to_owned)), ("Home", std::env::home_dir())];
            for (name, place) in places.into_iter().chain(drives) {
                if ui.add_enabled(place.is_some(), Button::new(name)).clicked() {
                    open = place;
                }
            }
        });
        ui.label(RichText::new(self.folder.display().to_string()).monospace());
        ui.separator();
        ScrollArea::vertical().id_salt(&self.folder).max_height(260.0).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            match &self.entries {
                Err(reason) => drop(muted(ui, reason)),
                Ok(entries) if entries.is_empty() => drop(muted(ui, "This folder is empty.")),
                Ok(entries) => {
                    for (is_file, name) in entries {
                        let entry =
                            Button::selectable(false, format!("{name}{}", if *is_file { "" } else { "/" }));
                        if ui.add_enabled(!is_file || wanted != Wanted::Folder, entry).clicked() {
                            *(if *is_file { &mut chosen } else { &mut open }) = Some(self.folder.join(name));
                        }
                    }
                }
            }
        });
        ui.separator();
        ui.horizontal(|ui| {
            if wanted != Wanted::File && primary(ui, "Use this folder", None) {
                chosen = Some(match wanted {
                    Wanted::NewFile(name) => self.folder.join(name),
                    _ => self.folder.clone(),
                });
            }
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
        if let Some(folder) = open {
            *self = Self::of(&folder);
        }
        chosen
    }
}
