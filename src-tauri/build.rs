//! Builds the UI when it is stale, so that plain `cargo run` and `cargo install` are enough.

use std::path::Path;
use std::process::Command;
use std::time::SystemTime;

const UI_SOURCES: [&str; 6] = [
    "ui/src",
    "ui/index.html",
    "ui/package.json",
    "ui/package-lock.json",
    "ui/vite.config.ts",
    "assets/icons/icon.svg",
];

fn main() {
    let built = newest(Path::new("ui/dist/index.html"));
    for path in UI_SOURCES.iter().chain(&["ui/dist/index.html"]) {
        println!("cargo::rerun-if-changed={path}");
    }
    if UI_SOURCES.iter().any(|source| newest(Path::new(source)) > built) {
        if newest(Path::new("ui/package-lock.json")) > newest(Path::new("ui/node_modules/.package-lock.json"))
        {
            npm(&["ci", "--no-audit", "--no-fund"]);
        }
        npm(&["run", "build"]);
    }
    tauri_build::build();
}

/// When a file, or anything in a folder, last changed.
fn newest(path: &Path) -> Option<SystemTime> {
    let inside = path.read_dir().into_iter().flatten().flatten().map(|entry| newest(&entry.path())).max();
    path.metadata().and_then(|metadata| metadata.modified()).ok().max(inside.flatten())
}

fn npm(arguments: &[&str]) {
    let program = if cfg!(windows) { "npm.cmd" } else { "npm" };
    match Command::new(program).args(arguments).current_dir("ui").status() {
        Ok(status) if status.success() => {}
        Ok(status) => panic!("`npm {}` failed in ui/ ({status})", arguments.join(" ")),
        Err(error) => panic!("the UI is built with Node 20.19 or later, and npm could not be run: {error}"),
    }
}
