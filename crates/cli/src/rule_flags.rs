//! The flags that say what a token must meet.

use clap::Args;

#[derive(Debug, Args)]
pub struct RuleFlags {
    /// A service's rules; `keyloupe profiles` lists them
    #[arg(long, value_name = "ID")]
    pub profile: Option<String>,
    /// The issuer that a token must have
    #[arg(long)]
    pub iss: Option<String>,
    /// The audience that a token must have
    #[arg(long)]
    pub aud: Option<String>,
}
