//! A Tauri window with one line of text, which the benchmarks hold Keyloupe's launch and memory against.

fn main() -> tauri::Result<()> {
    tauri::Builder::default().run(tauri::generate_context!("bench/empty-window/tauri.conf.json"))
}
