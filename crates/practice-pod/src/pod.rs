//! All that a running pod knows: the saved state, its clock and its sessions.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::PracticeError;
use crate::accounts::{Account, HOUR_MS};
use crate::apps::{App, AppSession};
use crate::certificates::Certificates;
use crate::faults::FaultQueue;
use crate::folder::Folder;

pub(crate) const STATE_VERSION: u64 = 1;

/// The shortest life that a real pod gives a session.
const SESSION_MS: i64 = HOUR_MS;
const YEAR_SECONDS: i64 = 366 * 86_400;
pub(crate) const MAX_CLOCK_OFFSET: i64 = 10 * YEAR_SECONDS;

/// What survives a restart.
#[derive(Serialize, Deserialize)]
pub(crate) struct State {
    pub version: u64,
    pub port: u16,
    pub clock_offset: i64,
    #[serde(default)]
    pub apps: Vec<App>,
    pub certificates: Certificates,
    pub accounts: Vec<Account>,
}

pub(crate) struct Pod {
    pub folder: Folder,
    pub state: State,
    pub faults: FaultQueue,
    pub update_calls: usize,
    sessions: HashMap<String, Session>,
    pub app_sessions: HashMap<String, AppSession>,
}

struct Session {
    account: i64,
    expires: i64,
}

pub(crate) fn lock(pod: &Mutex<Pod>) -> MutexGuard<'_, Pod> {
    // Accounts are replaced whole, so a panic cannot leave one half changed.
    pod.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn random_token() -> String {
    hex::encode(keyloupe_keys::random_bytes::<32>())
}

impl Pod {
    pub fn new(folder: Folder, state: State) -> Self {
        Self {
            folder,
            state,
            faults: FaultQueue::default(),
            update_calls: 0,
            sessions: HashMap::new(),
            app_sessions: HashMap::new(),
        }
    }

    pub fn now_ms(&self) -> i64 {
        jiff::Timestamp::now().as_millisecond() + self.state.clock_offset * 1000
    }

    pub fn advance_clock(&mut self, seconds: i64) -> Result<(), PracticeError> {
        let before = self.state.clock_offset;
        if !(0..=YEAR_SECONDS).contains(&seconds) || before + seconds > MAX_CLOCK_OFFSET {
            return Err(PracticeError::Clock);
        }
        self.state.clock_offset += seconds;
        self.save().inspect_err(|_| self.state.clock_offset = before)
    }

    pub fn account(&self, id: i64) -> Option<&Account> {
        self.state.accounts.iter().find(|account| account.id == id)
    }

    pub fn account_named(&self, username: &str) -> Option<&Account> {
        self.state.accounts.iter().find(|account| account.username == username)
    }

    /// Adds or replaces an account. If that cannot be saved, nothing changes.
    pub fn put_account(&mut self, account: Account) -> Result<(), PracticeError> {
        let before = self.state.accounts.clone();
        match self.state.accounts.iter_mut().find(|old| old.id == account.id) {
            Some(old) => *old = account,
            None => self.state.accounts.push(account),
        }
        self.save().inspect_err(|_| self.state.accounts = before)
    }

    pub fn save(&self) -> Result<(), PracticeError> {
        self.folder.save_state(&self.state)
    }

    pub fn open_session(&mut self, id: i64) -> String {
        let now = self.now_ms();
        if let Some(account) = self.state.accounts.iter_mut().find(|account| account.id == id) {
            account.last_login = Some(now);
        }
        let token = random_token();
        self.sessions.retain(|_, session| session.expires > now);
        self.sessions.insert(token.clone(), Session { account: id, expires: now + SESSION_MS });
        token
    }

    pub fn session_owner(&self, token: &str) -> Option<&Account> {
        let session = self.sessions.get(token).filter(|session| session.expires > self.now_ms())?;
        self.account(session.account)
    }

    pub fn end_sessions_of(&mut self, id: i64) {
        self.sessions.retain(|_, session| session.account != id);
    }

    pub fn end_all_sessions(&mut self) {
        self.sessions.clear();
        self.app_sessions.clear();
    }
}
