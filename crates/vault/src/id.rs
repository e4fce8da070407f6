//! Random identifiers. Unlike names they never change, so stored secrets are filed under them.

use std::fmt;
use std::str::FromStr;

use keyloupe_keys::random_bytes;
use rusqlite::types::{Assign, FromSql, FromSqlError, FromSqlResult, ToSql, ValueRef};
use serde::{Deserialize, Serialize};

use crate::VaultError;

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[serde(into = "String", try_from = "String")]
        pub struct $name([u8; 16]);

        impl $name {
            pub(crate) fn random() -> Self {
                Self(random_bytes())
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{:032x}", u128::from_be_bytes(self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }

        impl FromStr for $name {
            type Err = VaultError;

            fn from_str(text: &str) -> Result<Self, VaultError> {
                let mut bytes = [0; 16];
                hex::decode_to_slice(text, &mut bytes)
                    .map_err(|_| VaultError::InvalidId { text: text.chars().take(64).collect() })?;
                Ok(Self(bytes))
            }
        }

        impl TryFrom<String> for $name {
            type Error = VaultError;

            fn try_from(text: String) -> Result<Self, VaultError> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(id: $name) -> Self {
                id.to_string()
            }
        }

        impl ToSql for $name {
            fn to_sql(&self, assign: Assign<'_>) -> rusqlite::Result<()> {
                self.to_string().to_sql(assign)
            }
        }

        impl FromSql for $name {
            fn column_result(value: ValueRef<'_>) -> FromSqlResult<Self> {
                value.as_str()?.parse().map_err(|_| FromSqlError::InvalidType)
            }
        }
    };
}

id! {
    /// Identifies a stored key. As text it is 32 hexadecimal digits.
    KeyId
}

id! {
    /// Identifies a pod connection. As text it is 32 hexadecimal digits.
    PodId
}

id! {
    /// Identifies a saved endpoint. As text it is 32 hexadecimal digits.
    EndpointId
}

id! {
    /// Identifies a saved case. As text it is 32 hexadecimal digits.
    CaseId
}

/// A random token for a keychain namespace or an entry name.
pub(crate) fn random_token() -> String {
    hex::encode(random_bytes::<8>())
}
