//! Finding the files that a configuration names. Its paths are relative to wherever the bot runs, which
//! we can only guess.

use std::path::{Path, PathBuf};

use super::ConfigError;

const PROJECT_MARKERS: [&str; 7] = [
    ".git",
    "pom.xml",
    "build.gradle",
    "build.gradle.kts",
    "pyproject.toml",
    "requirements.txt",
    "package.json",
];
/// Enough to climb out of `src/main/resources/config`.
const MAX_PARENTS: usize = 5;

/// Finds the file that `path` means in the configuration file `config_file`. A relative or `classpath:`
/// path is tried in the configuration's folder, in its parents up to the project's root, and in
/// `working_dir`. Outside any project, only the nearest parent is tried.
pub fn resolve_path(path: &str, config_file: &Path, working_dir: &Path) -> Result<PathBuf, ConfigError> {
    let on_classpath = path.strip_prefix("classpath:").map(|rest| rest.trim_start_matches('/'));
    let plain = on_classpath.or(path.strip_prefix("file://")).or(path.strip_prefix("file:")).unwrap_or(path);
    let mut tried = Vec::new();
    for base in bases(config_file, working_dir) {
        // An absolute path replaces the base.
        let mut candidates = vec![base.join(plain)];
        if on_classpath.is_some() {
            candidates.push(base.join("src/main/resources").join(plain));
        }
        for candidate in candidates {
            if candidate.is_file() {
                return Ok(candidate);
            }
            if !tried.contains(&candidate) {
                tried.push(candidate);
            }
        }
    }
    // The configuration may have been written on Windows.
    if path.contains('\\') {
        return resolve_path(&path.replace('\\', "/"), config_file, working_dir);
    }
    // A key pasted where its path belongs must not end up in a message.
    if path.contains("-----BEGIN") || path.len() > 400 {
        return Err(ConfigError::invalid("a path", "the name of a file, not its content"));
    }
    Err(ConfigError::FileNotFound { path: crate::http::tidy(path), tried })
}

fn bases(config_file: &Path, working_dir: &Path) -> Vec<PathBuf> {
    let config_file = working_dir.join(config_file);
    let folders: Vec<&Path> = config_file.ancestors().skip(1).take(1 + MAX_PARENTS).collect();
    let root =
        folders.iter().position(|folder| PROJECT_MARKERS.iter().any(|name| folder.join(name).exists()));
    folders.into_iter().take(root.unwrap_or(1) + 1).chain([working_dir]).map(Path::to_owned).collect()
}
