//! Limits on password hashing. A file names its own cost, and could otherwise keep the reader busy for years.

use crate::KeyError;

/// What a file asks for.
#[derive(Clone, Copy)]
pub enum Cost {
    /// PBKDF1, PBKDF2, PKCS#12 and JCEKS.
    Iterations(u64),
    Scrypt {
        n: u64,
        r: u64,
        p: u64,
    },
    Bcrypt {
        rounds: u64,
    },
    Argon2 {
        kib: u64,
        passes: u64,
    },
}

/// The work done for one file, in units of the costliest hash that is allowed.
#[derive(Default)]
pub struct Budget {
    spent: f64,
    is_estimate: bool,
}

impl Budget {
    /// Room for a PKCS#12 file's MAC, certificates and key at the limit, and for a second password.
    const WHOLE_FILE: u64 = 6;

    /// A budget that adds costs up and lets no hash run, so that whatever is encrypted stays locked.
    pub fn estimate() -> Self {
        Self { spent: 0.0, is_estimate: true }
    }

    /// Whether any hash was asked for.
    pub fn is_used(&self) -> bool {
        self.spent > 0.0
    }

    /// Refuses a file whose hashes are too much together.
    pub fn check(&self) -> Result<(), KeyError> {
        // A fuzzer would spend all its time on hashes that are slow and allowed.
        if cfg!(fuzzing) {
            share("ten-thousandths of the work allowed for one key", (self.spent * 1e4) as u64, 30)?;
        }
        share("times the work allowed for one key", self.spent.ceil() as u64, Self::WHOLE_FILE).map(drop)
    }

    /// Accounts for one hash, or refuses it.
    pub fn spend(&mut self, cost: Cost) -> Result<(), KeyError> {
        const MEMORY: &str = "MiB of memory";
        const WORK: &str = "MiB of memory over all passes";
        let part = match cost {
            Cost::Iterations(count) => share("iterations", count, 10_000_000)?,
            Cost::Bcrypt { rounds } => share("bcrypt rounds", rounds, 2048)?,
            Cost::Scrypt { n, r, p } => {
                let mib = |blocks: u64| blocks.saturating_mul(r).div_ceil(8192);
                share(MEMORY, mib(n.max(p)), 1024)?;
                // Each pass also hashes its blocks twice, which outweighs a tiny `n`.
                share(WORK, mib(n.max(16).saturating_mul(p)), 4096)?
            }
            Cost::Argon2 { kib, passes } => {
                share(MEMORY, kib.div_ceil(1024), 1024)?;
                share(WORK, kib.saturating_mul(passes).div_ceil(1024), 16384)?
            }
        };
        // A count of zero is still a hash.
        self.spent += part.max(f64::MIN_POSITIVE);
        if self.is_estimate { Err(KeyError::PasswordNeeded("key")) } else { self.check() }
    }

    /// Refuses a salt whose length is a cost of its own: scrypt hashes it again for each block that it makes.
    pub fn salt(salt: &[u8]) -> Result<&[u8], KeyError> {
        share("bytes of salt", salt.len() as u64, 1024).map(|_| salt)
    }

    /// Accounts for an iteration count, and returns it.
    pub fn iterations(&mut self, count: u64) -> Result<u32, KeyError> {
        self.spend(Cost::Iterations(count))?;
        Ok(count.max(1) as u32)
    }
}

fn share(unit: &'static str, asked: u64, limit: u64) -> Result<f64, KeyError> {
    if asked > limit {
        Err(KeyError::TooCostly { unit, asked, limit })
    } else {
        Ok(asked as f64 / limit as f64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_limit_is_allowed_and_more_is_not() {
        let pairs = [
            (Cost::Iterations(10_000_000), Cost::Iterations(10_000_001)),
            (Cost::Bcrypt { rounds: 2048 }, Cost::Bcrypt { rounds: 2049 }),
            (Cost::Scrypt { n: 1 << 20, r: 8, p: 4 }, Cost::Scrypt { n: 1 << 21, r: 8, p: 1 }),
            (Cost::Scrypt { n: 1 << 14, r: 8, p: 256 }, Cost::Scrypt { n: 2, r: u64::MAX, p: u64::MAX }),
            (Cost::Argon2 { kib: 1 << 20, passes: 16 }, Cost::Argon2 { kib: 1 << 20, passes: 17 }),
        ];
        for (most, more) in pairs {
            assert_eq!(Budget::default().spend(most), Ok(()));
            assert_eq!(Budget::default().spend(more).unwrap_err().code(), "key.too_costly");
        }
    }

    #[test]
    fn many_costly_entries_add_up() {
        let mut budget = Budget::default();
        assert_eq!((0..100).take_while(|_| budget.iterations(5_000_000).is_ok()).count(), 12);
    }
}
