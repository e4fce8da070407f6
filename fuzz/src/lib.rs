//! What the fuzz targets share.

use std::sync::LazyLock;

use keyloupe_keys::Passwords;
use keyloupe_tokens::{Catalog, Change, Profile, Report, Ticket, compare, correct};

/// The moment that `seed.py` dates its tokens by.
pub const NOW: i64 = 1_800_000_000;

/// The built-in profiles.
pub static CATALOG: LazyLock<Catalog> = LazyLock::new(Catalog::built_in);

/// The password of every seed.
pub fn passwords() -> Passwords {
    Passwords { file: Some("changeit".into()), key: None }
}

/// Does with a report all that the window can.
pub fn use_report(report: &Report, profile: Option<&Profile>) {
    report.to_markdown(&Ticket { profile, ..Ticket::default() });
    correct(report, profile);
    assert!(compare(report, report).rows.iter().all(|row| row.change == Change::Same));
}
