use std::process::Command;

/// The name on each line of `cargo tree`, for this platform and without what only tests use.
pub fn tree(options: &[&str]) -> Vec<String> {
    let arguments = ["tree", "--locked", "--offline", "--edges", "normal", "--prefix", "none"];
    let tree = Command::new(env!("CARGO")).args(arguments).args(options).output().unwrap();
    assert!(tree.status.success(), "{}", String::from_utf8_lossy(&tree.stderr));
    String::from_utf8(tree.stdout)
        .unwrap()
        .lines()
        .filter_map(|line| line.split(' ').next())
        .map(Into::into)
        .collect()
}

fn matching(package: &str, parts: &[&str]) -> Vec<String> {
    tree(&["--package", package])
        .into_iter()
        .filter(|name| parts.iter().any(|part| name.contains(part)))
        .collect()
}

#[test]
fn the_ceremony_has_no_webview_no_http_no_tls_and_no_clipboard() {
    let unwanted = [
        "tauri",
        "wry",
        "webkit",
        "webview",
        "gtk",
        "browser",
        "http",
        "hyper",
        "reqwest",
        "ureq",
        "curl",
        "tls",
        "ssl",
        "socket2",
        "tokio",
        "clipboard",
        "arboard",
        "keyloupe-remote",
        "keyloupe-workbench",
    ];
    assert_eq!(matching("keyloupe-ceremony", &unwanted), [""; 0]);
    // The same search does find them where they are.
    assert!(matching("keyloupe-desktop", &unwanted).contains(&"rustls".to_owned()));
}

#[test]
fn the_other_programs_share_the_record_and_link_no_egui() {
    for package in ["keyloupe-desktop", "keyloupe"] {
        assert_eq!(matching(package, &["egui", "eframe", "keyloupe-ceremony"]), ["keyloupe-ceremony-core"]);
    }
}
