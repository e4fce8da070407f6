//! Tokens: decode, sign, verify and diagnose. No I/O; the time is always an argument.

mod algorithm;
mod claims;
mod code;
mod extract;
mod finding;
mod inspect;
mod json;
mod jwe;
mod jws;
mod key_set;
mod mint;
mod profile;
mod report;
mod rows;
mod signature;
pub mod time;
mod timeline;
pub mod words;

pub use algorithm::Algorithm;
pub use code::Code;
pub use extract::{Located, Part, Span, find_tokens};
pub use finding::{Action, Difference, Finding, Member, Section, Severity};
pub use inspect::{Check, inspect};
pub use json::{Json, JsonError, Object};
pub use key_set::{Candidate, Ending, KeyLife, KeySet};
pub use mint::{Draft, MintError, Minted, Unsigned, mint, prepare, template};
pub use profile::{Catalog, Profile, ProfileError};
pub use report::{Report, SignatureStatus, Signer, Verdict};
pub use rows::Row;
pub use timeline::{Bar, Lane, Mark, Timeline, Tone};
