//! `sign`.

use clap::Args;
use keyloupe_workbench::sign::{SignRequest, parse_object};
use keyloupe_workbench::tokens::time::{self, TimeZone};
use keyloupe_workbench::tokens::{Json, Object, Severity};
use keyloupe_workbench::{Failure, Result, Workbench, Zone};

use crate::key_flags::{self, KeyFlags};
use crate::report;
use crate::terminal::{Status, Terminal};

#[derive(Debug, Args)]
pub struct Sign {
    #[command(flatten)]
    key: KeyFlags,
    /// A service's rules, which fill in iat, exp, jti and fixed values
    #[arg(long, value_name = "ID")]
    profile: Option<String>,
    /// The algorithm; by default the first that fits the key and the profile
    #[arg(long)]
    alg: Option<String>,
    /// The claims: a JSON object or @FILE. A time may be "now" or "+4m"
    #[arg(long, value_name = "JSON")]
    claims: Option<String>,
    /// More headers: a JSON object or @FILE
    #[arg(long, value_name = "JSON")]
    header: Option<String>,
    /// The subject
    #[arg(long)]
    sub: Option<String>,
    /// The issuer
    #[arg(long)]
    iss: Option<String>,
    /// The audience
    #[arg(long)]
    aud: Option<String>,
    /// The key id for the header
    #[arg(long, allow_hyphen_values = true)]
    kid: Option<String>,
    /// When it expires: a distance such as +30m, a date, or epoch seconds
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    exp: Option<String>,
    /// Sign although the profile's rules are broken
    #[arg(long)]
    force: bool,
}

impl Sign {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let key = self.key.required(workbench)?;
        let header = object(workbench, "header", &self.header, &[("kid", &self.kid)])?;
        let named = [("sub", &self.sub), ("iss", &self.iss), ("aud", &self.aud)];
        let mut claims = object(workbench, "claims", &self.claims, &named)?;
        if let Some(exp) = &self.exp {
            claims.set("exp", expiry(exp, workbench.now())?);
        }
        let signed = workbench.sign(SignRequest {
            key,
            profile: self.profile.clone(),
            algorithm: self.alg.clone(),
            header: header.to_json().compact(),
            claims: claims.to_json().compact(),
            force: self.force,
            zone: Zone::Utc,
        });
        let mut signed = signed.map_err(|failure| match &*failure.code {
            "sign.breaks_profile" => {
                Failure { message: format!("{failure} --force signs it anyway."), ..failure }
            }
            _ => failure,
        })?;
        terminal.notes(&signed.notes);
        signed.findings.retain(|finding| finding.severity != Severity::Hint);
        if !signed.findings.is_empty() {
            terminal.note(report::findings(&signed.findings).trim_end());
        }
        terminal.result(&signed, &signed.token)
    }
}

fn object(
    workbench: &Workbench,
    what: &str,
    json: &Option<String>,
    flags: &[(&str, &Option<String>)],
) -> Result<Object> {
    let text = json.as_deref().map(|json| key_flags::text(workbench, json)).transpose()?;
    let mut object = parse_object(what, &text.unwrap_or_default())?;
    for (name, value) in flags {
        value.iter().for_each(|value| object.set(name, value.as_str().into()));
    }
    Ok(object)
}

/// A distance stays one, so that it counts from the same instant as `iat`. `30m` means `+30m`.
fn expiry(text: &str, now: i64) -> Result<Json> {
    let has_unit = text.ends_with(char::is_alphabetic) && time::parse_duration(text).is_ok();
    Ok(match time::parse_relative(text) {
        Some(_) => text.into(),
        None if has_unit => Json::String(format!("+{text}")),
        None => time::parse_moment(text, now, &TimeZone::UTC)?.into(),
    })
}
