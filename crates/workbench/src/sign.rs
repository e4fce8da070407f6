//! Signing tokens, and checking a draft before it is signed.

use keyloupe_keys::{Key, KeyError, KeyType, PublicKey};
use keyloupe_tokens::{
    Algorithm, Check, Code, Draft, Finding, KeySet, Object, Profile, Report, Severity, find_tokens, inspect,
    mint, prepare, template, time,
};
use keyloupe_vault::KeyState;
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::keys::{HeldKey, KeyMaterial};
use crate::{Detail, Failure, Result, Workbench, Zone};

/// The key to sign with.
#[derive(Debug, Clone, Deserialize, TS)]
#[serde(rename_all = "snake_case")]
pub enum SigningKey {
    /// A stored key's id.
    Stored(String),
    /// A key or secret that is not stored.
    Given(KeyMaterial),
}

/// What to sign.
#[derive(Debug, Clone, Deserialize, TS)]
pub struct SignRequest {
    /// The key.
    pub key: SigningKey,
    /// The id of the service's rules, which fill in what they can.
    pub profile: Option<String>,
    /// The algorithm; by default the first that fits the key and the profile.
    pub algorithm: Option<String>,
    /// Headers besides `alg`, as a JSON object; or empty.
    pub header: String,
    /// The claims as a JSON object; or empty. A time may be `"now"`, or a distance such as `"+4m"`.
    pub claims: String,
    /// Whether to sign although the profile's rules are broken.
    pub force: bool,
    /// The zone in which dates are written.
    pub zone: Zone,
}

/// A draft as it would be signed now.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Preview {
    /// The algorithm that would be used.
    pub algorithm: String,
    /// The algorithms that the key fits.
    pub algorithms: Vec<String>,
    /// What Inspect would say of everything but the signature.
    pub report: Report,
    /// Whether signing would need `force`.
    pub refused: bool,
}

/// A signed token.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Signed {
    /// Its compact form.
    pub token: String,
    /// What Inspect would hold against it.
    pub findings: Vec<Finding>,
    /// What is worth knowing about the key.
    pub notes: Vec<String>,
}

impl Workbench {
    /// The claims to start from, as JSON text.
    pub fn claims_template(&self, profile: Option<String>) -> Result<String> {
        Ok(template(self.profiles().chosen(profile.as_deref())?).to_json().pretty())
    }

    /// Checks a draft. Nothing is signed, and the store is not opened.
    pub fn preview(&self, request: SignRequest) -> Result<Preview> {
        let profiles = self.profiles();
        let draft = request.draft(profiles.chosen(request.profile.as_deref())?)?;
        let (key_type, public_key) = self.public_facts(&request.key)?;
        let check = self.check_for(&request, draft.profile);
        let unsigned = prepare(&draft, key_type, public_key.as_ref(), check.now)?;
        let mut report = report_on(&format!("{}.", unsigned.input), &KeySet::default(), &check);
        // The signature that is not there yet is no fault of the draft.
        report.findings.retain(|finding| !matches!(finding.code, Code::Truncated | Code::SignatureTruncated));
        Ok(Preview {
            algorithm: unsigned.algorithm.to_string(),
            algorithms: Algorithm::for_key(key_type).map(|algorithm| algorithm.to_string()).collect(),
            refused: draft.profile.is_some() && report.findings.iter().any(breaks_a_rule),
            report,
        })
    }

    /// Signs a token. One that the chosen service would reject is refused, unless it is forced.
    pub fn sign(&self, request: SignRequest) -> Result<Signed> {
        let profiles = self.profiles();
        let draft = request.draft(profiles.chosen(request.profile.as_deref())?)?;
        let (key, notes) = self.signing_key(&request.key)?;
        let check = self.check_for(&request, draft.profile);
        let token = mint(&draft, &key, check.now)?.token;
        let keys = KeySet::of(keyloupe_tokens::Candidate::new(key, "this key"));
        let findings = report_on(&token, &keys, &check).findings;
        let broken: Vec<&str> =
            findings.iter().filter(|it| breaks_a_rule(it)).map(|it| &*it.message).collect();
        if let Some(profile) = draft.profile.filter(|_| !broken.is_empty() && !request.force) {
            let message = format!(
                "{} would reject this token, so it was not signed. {}",
                profile.service(),
                broken.join(" ")
            );
            return Err(Failure::refused("sign.breaks_profile", message).with(Detail::Findings { findings }));
        }
        Ok(Signed { token, findings, notes })
    }

    fn check_for<'a>(&self, request: &SignRequest, profile: Option<&'a Profile>) -> Check<'a> {
        Check { profile, zone: request.zone.on(self.clock.as_ref()), ..Check::at(self.now()) }
    }

    fn public_facts(&self, key: &SigningKey) -> Result<(KeyType, Option<PublicKey>)> {
        let (key_type, public_key, can_sign) = match key {
            SigningKey::Stored(id) => {
                let held = self.held_key(id)?;
                (held.key_type(), held.public_key().cloned(), held.can_sign())
            }
            SigningKey::Given(material) => {
                let key = self.read_one(material)?.0.key;
                (key.key_type(), key.public_key().cloned(), key.is_secret())
            }
        };
        if can_sign { Ok((key_type, public_key)) } else { Err(KeyError::NotPrivate.into()) }
    }

    fn signing_key(&self, key: &SigningKey) -> Result<(Key, Vec<String>)> {
        let held = match key {
            SigningKey::Stored(id) => self.held_key(id)?,
            SigningKey::Given(material) => {
                return self.read_one(material).map(|(entry, notes)| (entry.key, notes));
            }
        };
        let note = match &held {
            HeldKey::Stored(record) if let Some(end) = record.grace_until => {
                let ends = if record.state(self.now()) == KeyState::Retired { "ended" } else { "ends" };
                let when = time::distance(end, self.now());
                Some(format!("“{}” has been replaced; its grace period {ends} {when}.", record.name))
            }
            _ => None,
        };
        Ok((self.load_key(&held)?, note.into_iter().collect()))
    }
}

impl SignRequest {
    fn draft<'a>(&'a self, profile: Option<&'a Profile>) -> Result<Draft<'a>> {
        Ok(Draft {
            profile,
            algorithm: self.algorithm.as_deref(),
            header: parse_object("header", &self.header)?,
            claims: parse_object("claims", &self.claims)?,
            encrypt_to: None,
        })
    }
}

/// Reads the header or claims that a user wrote. Nothing at all is an empty object.
pub fn parse_object(what: &str, text: &str) -> Result<Object> {
    if text.trim().is_empty() {
        return Ok(Object::default());
    }
    let not_json =
        |error| Failure::usage("sign.bad_json", format!("The {what} must be a JSON object: {error}."));
    Object::parse(text).map_err(not_json)
}

fn report_on(token: &str, keys: &KeySet, check: &Check<'_>) -> Report {
    inspect(token, find_tokens(token).first(), keys, check)
}

/// A token for later breaks no rule by not being valid yet.
fn breaks_a_rule(finding: &Finding) -> bool {
    finding.severity == Severity::Error && finding.code != Code::NotYetValid
}
