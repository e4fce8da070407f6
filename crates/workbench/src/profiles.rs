//! The built-in profiles together with the user's own.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use keyloupe_tokens::{Catalog, Profile, Requirement, words};
use serde::Serialize;
use ts_rs::TS;

use crate::workbench::hold;
use crate::{Failure, Result, Workbench, files};

/// Every profile, and the files that could not be read as one.
#[derive(Debug, Clone, Serialize, TS)]
pub struct ProfileList {
    /// By name.
    pub profiles: Vec<ProfileView>,
    /// Each with its file and line.
    pub problems: Vec<String>,
    /// Where users put their own.
    pub folder: String,
}

/// A service's rules, as far as choosing among them needs.
#[derive(Debug, Clone, Serialize, TS)]
pub struct ProfileView {
    /// Its name in `--profile`.
    pub id: String,
    /// Its name for people.
    pub name: String,
    /// What else is worth knowing.
    pub notes: Vec<String>,
    /// How long the service honours a replaced key, in seconds.
    pub grace: Option<i64>,
    /// Whether it takes an identity HMAC instead of a JWT.
    pub identity: bool,
    /// Whether its tokens have to be encrypted.
    pub needs_encryption: bool,
    /// Whether it has claims that are encrypted on their own.
    pub encrypts_claims: bool,
    /// Its rules, a sentence each.
    pub requirements: Vec<Requirement>,
}

pub(crate) struct Profiles {
    pub catalog: Catalog,
    /// The name of each bad file without its ending, and what is wrong with it.
    problems: Vec<(String, String)>,
}

impl Workbench {
    /// Lists the profiles, reading the user's folder afresh.
    pub fn list_profiles(&self) -> Result<ProfileList> {
        *hold(&self.profiles) = None;
        let all = self.profiles();
        let mut profiles: Vec<ProfileView> = all.catalog.profiles().iter().map(ProfileView::of).collect();
        profiles.sort_by_key(|profile| profile.name.to_lowercase());
        Ok(ProfileList {
            profiles,
            problems: all.problems.iter().map(|(_, problem)| problem.clone()).collect(),
            folder: self.profile_folder().display().to_string(),
        })
    }

    pub(crate) fn profiles(&self) -> Arc<Profiles> {
        let load = || Arc::new(Profiles::load(&self.profile_folder()));
        Arc::clone(hold(&self.profiles).get_or_insert_with(load))
    }

    pub(crate) fn profile_folder(&self) -> PathBuf {
        self.folders.home.join("profiles")
    }
}

/// The profile files of a folder with their names, in order.
pub(crate) fn files_in(folder: &Path) -> BTreeMap<String, PathBuf> {
    let files = folder.read_dir().into_iter().flatten().flatten();
    let named = files.map(|file| (file.file_name().to_string_lossy().into_owned(), file.path()));
    named.filter(|(name, _)| is_file_name(name)).collect()
}

/// Whether a profile file could have this name, which then names nothing outside its folder.
pub(crate) fn is_file_name(name: &str) -> bool {
    let is_bare = Path::new(name).file_name().is_some_and(|file| file == name);
    is_bare && !name.starts_with('.') && name.to_lowercase().ends_with(".toml")
}

impl Profiles {
    fn load(folder: &Path) -> Self {
        let mut all = Self { catalog: Catalog::built_in(), problems: Vec::new() };
        for (name, path) in files_in(folder) {
            let lower = name.to_lowercase();
            let stem = lower.strip_suffix(".toml").unwrap_or(&lower);
            let bytes = files::read_file(&path).map_err(|failure| failure.message);
            match bytes.and_then(|bytes| Profile::parse(&name, &bytes).map_err(|error| error.to_string())) {
                Ok(profile) => all.catalog.add(profile),
                Err(problem) => all.problems.push((stem.to_owned(), problem)),
            }
        }
        all
    }

    pub fn chosen(&self, id: Option<&str>) -> Result<Option<&Profile>> {
        id.map(|id| self.get(id)).transpose()
    }

    /// A broken file never leaves a built-in profile of the same name to stand in for it unnoticed.
    pub fn get(&self, id: &str) -> Result<&Profile> {
        if let Some((_, problem)) = self.problems.iter().find(|(stem, _)| stem == id) {
            return Err(Failure::unavailable("profile.invalid", problem));
        }
        self.catalog.get(id).ok_or_else(|| {
            let known = words::either(self.catalog.profiles().iter().map(|profile| &profile.id));
            let unread: String =
                self.problems.iter().map(|(_, problem)| format!(" Not read: {problem}")).collect();
            let message = format!("There is no profile {}. Choose {known}.{unread}", words::quoted(id));
            Failure::usage("profile.unknown", message)
        })
    }
}

impl ProfileView {
    fn of(profile: &Profile) -> Self {
        let Profile { id, name, notes, grace, .. } = profile;
        Self {
            id: id.clone(),
            name: name.clone(),
            notes: notes.clone(),
            grace: *grace,
            identity: profile.is_identity(),
            needs_encryption: profile.needs_encryption(),
            encrypts_claims: profile.encrypted_claims().next().is_some(),
            requirements: profile.requirements(),
        }
    }
}
