//! The accounts that a new pod begins with: one for each state that a key admin meets.

use std::thread;

use keyloupe_keys::{KeyType, PrivateKey};

use crate::accounts::{Account, HOUR_MS, LoginKey, PROVISIONING_ROLE, PreviousKey};
use crate::certificates::Certificates;
use crate::folder::Folder;
use crate::pod::{STATE_VERSION, State};
use crate::{ADMIN_USERNAME, PracticeError};

pub(crate) const KEY_NAMES: [&str; 9] = [
    ADMIN_USERNAME,
    "report-bot",
    "report-bot-previous",
    "alerts-bot",
    "fx-quotes",
    "helpdesk",
    "helpdesk-previous",
    "polls",
    "retired-bot",
];

/// Beyond 32 bits, as on a real pod.
pub(crate) const FIRST_ID: i64 = 68_719_476_741;

/// Generates the sample keys into `folder`, and returns the state that goes with them.
pub(crate) fn create(folder: &Folder, small_keys: bool) -> Result<State, PracticeError> {
    let keys = generate_keys(small_keys)?;
    for (name, key) in &keys {
        folder.write_key(name, key)?;
    }
    Ok(State {
        version: STATE_VERSION,
        port: 0,
        clock_offset: 0,
        apps: Vec::new(),
        certificates: Certificates::generate()?,
        accounts: accounts(&keys, jiff::Timestamp::now().as_millisecond()),
    })
}

fn generate_keys(small_keys: bool) -> Result<Vec<(&'static str, PrivateKey)>, PracticeError> {
    thread::scope(|scope| {
        let jobs = KEY_NAMES.map(|name| {
            let bits = if small_keys || name == "fx-quotes" { 2048 } else { 4096 };
            (name, scope.spawn(move || PrivateKey::generate(KeyType::Rsa { bits })))
        });
        jobs.into_iter()
            .map(|(name, job)| {
                let key = job.join().map_err(|_| PracticeError::setup("key generation stopped"))?;
                Ok((name, key.map_err(PracticeError::setup)?))
            })
            .collect()
    })
}

fn accounts(keys: &[(&str, PrivateKey)], now: i64) -> Vec<Account> {
    let key = |wanted: &str| {
        keys.iter().find(|(name, _)| *name == wanted).map(|(_, key)| LoginKey(key.public_key().clone()))
    };
    let previous =
        |name, hours: i64| key(name).map(|key| PreviousKey { key, expires: now + hours * HOUR_MS });
    let bot = |username: &str, purpose: &str| Account {
        id: 0,
        username: username.to_owned(),
        display_name: format!("Sample {purpose}"),
        email: format!("{username}@practice.invalid"),
        is_bot: true,
        enabled: true,
        roles: vec!["INDIVIDUAL".to_owned()],
        created: now - 200 * 24 * HOUR_MS,
        last_login: key(username).map(|_| now - HOUR_MS / 4),
        current: key(username),
        previous: None,
    };
    let admin_roles = vec!["INDIVIDUAL".to_owned(), PROVISIONING_ROLE.to_owned()];

    let mut accounts = vec![
        Account { roles: admin_roles, ..bot(ADMIN_USERNAME, "key admin") },
        Account { previous: previous("report-bot-previous", 5), ..bot("report-bot", "report bot") },
        bot("alerts-bot", "alerts bot"),
        Account { current: key("alerts-bot"), ..bot("alerts-uat", "alerts bot (UAT)") },
        bot("fx-quotes", "FX quotes bot"),
        Account { previous: previous("helpdesk-previous", -30 * 24), ..bot("helpdesk", "helpdesk bot") },
        bot("polls", "polls bot"),
        bot("onboarding", "onboarding bot"),
        Account {
            enabled: false,
            last_login: Some(now - 90 * 24 * HOUR_MS),
            ..bot("retired-bot", "retired bot")
        },
    ];
    accounts.extend(
        (1..=3).map(|n| Account { is_bot: false, ..bot(&format!("sample-user-{n}"), &format!("user {n}")) }),
    );
    for (account, id) in accounts.iter_mut().zip(FIRST_ID..) {
        account.id = id;
    }
    accounts
}
