//! Keeps the window on the app's own page. A CSP says what a page may load, but not where it may go.

use tauri::plugin::{Builder, TauriPlugin};
use tauri::{Url, Wry};

/// Where Tauri serves the embedded UI.
const ORIGIN: (&str, &str) = if cfg!(windows) { ("http", "tauri.localhost") } else { ("tauri", "localhost") };

pub fn guard() -> TauriPlugin<Wry> {
    Builder::new("navigation").on_navigation(|_, url| is_ours(url)).build()
}

fn is_ours(url: &Url) -> bool {
    (url.scheme(), url.host_str(), url.port()) == (ORIGIN.0, Some(ORIGIN.1), None)
}
