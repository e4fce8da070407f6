//! The header and claims as a table, with what each member means.

use serde::Serialize;
use ts_rs::TS;

use crate::claims::times::{TIME_CLAIMS, Written};
use crate::finding::Findings;
use crate::words::{bare, capitalised};
use crate::{
    Algorithm, Check, Cipher, Code, Json, KeyAlgorithm, Member, Object, Section, Severity, Tone, time,
};

/// One header or claim.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct Row {
    /// Where it stands.
    pub section: Section,
    /// Its name.
    pub name: String,
    /// Its value as JSON; `None` if it is wanted and absent.
    pub value: Option<String>,
    /// What it means; for a time, its date.
    pub meaning: String,
    /// How it fared, if anything was checked.
    pub tone: Option<Tone>,
}

pub(crate) fn describe(
    header: Option<&Object>,
    claims: Option<&Object>,
    check: &Check<'_>,
    findings: &Findings,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (section, object) in [(Section::Header, header), (Section::Claims, claims)] {
        let Some(object) = object else { continue };
        let missing = findings
            .list
            .iter()
            .filter(|finding| matches!(finding.code, Code::ClaimMissing | Code::HeaderMissing));
        let absent = missing
            .filter_map(|finding| finding.member.as_ref())
            .filter(|member| member.section == section && object.at(&member.path).is_none())
            .map(|member| (member.path.as_str(), None));
        for (name, value) in object.0.iter().map(|(name, value)| (name.as_str(), Some(value))).chain(absent) {
            let (meaning, tone) = (meaning(section, name, value, check), tone(section, name, findings));
            rows.push(Row { section, name: bare(name), value: value.map(Json::shown), meaning, tone });
        }
    }
    rows
}

fn tone(section: Section, name: &str, findings: &Findings) -> Option<Tone> {
    let within = |member: &Member| member.is_within(section, name);
    let about = findings.list.iter().filter(|finding| finding.member.as_ref().is_some_and(within));
    match about.map(|finding| finding.severity).min() {
        Some(Severity::Error) => Some(Tone::Bad),
        Some(Severity::Warning) => Some(Tone::Warning),
        _ => findings.checked.iter().any(within).then_some(Tone::Good),
    }
}

fn meaning(section: Section, name: &str, value: Option<&Json>, check: &Check<'_>) -> String {
    let general = general_meaning(section, name).unwrap_or_default();
    let moment = value
        .filter(|_| section == Section::Claims && TIME_CLAIMS.contains(&name))
        .and_then(|value| Written::read(value, check.at).moment());
    if let Some(moment) = moment.map(|moment| moment as i64) {
        return format!(
            "{general} {} · {}",
            time::date(moment, &check.zone),
            time::distance(moment, check.at)
        );
    }
    let algorithm = value.and_then(Json::as_str).and_then(|value| match (section, name) {
        (Section::Header, "alg") => (Algorithm::named(value).map(Algorithm::description))
            .or_else(|| KeyAlgorithm::named(value).map(KeyAlgorithm::description)),
        (Section::Header, "enc") => Cipher::named(value).map(Cipher::description),
        _ => None,
    });
    let mut rules = check
        .profile
        .iter()
        .flat_map(|profile| profile.rules(section))
        .filter(|rule| rule.names().any(|ruled| ruled == name));
    algorithm
        .or_else(|| rules.find_map(|rule| rule.meaning.as_deref()).map(capitalised))
        .unwrap_or_else(|| general.to_owned())
}

/// From IANA's JOSE and JWT registries.
pub(crate) fn general_meaning(section: Section, name: &str) -> Option<&'static str> {
    Some(match (section, name) {
        (Section::Header, "alg") => "The algorithm",
        (Section::Header, "enc") => "The cipher of the content",
        (Section::Header, "zip") => "How the content was compressed",
        (Section::Header, "typ") => "The kind of token",
        (Section::Header, "cty") => "The kind of payload",
        (Section::Header, "kid") => "Names the key",
        (Section::Header, "jku") => "Where the token says its keys are published",
        (Section::Header, "jwk") => "A key that the token brings itself",
        (Section::Header, "x5u") => "Where the token says its certificate is published",
        (Section::Header, "x5c") => "Certificates that the token brings itself",
        (Section::Header, "x5t") => "The SHA-1 fingerprint of the key's certificate",
        (Section::Header, "x5t#S256") => "The SHA-256 fingerprint of the key's certificate",
        (Section::Header, "crit") => "Headers that a verifier must understand",
        (Section::Header, "b64") => "Whether the payload is base64url-encoded",
        (Section::Header, "epk") => "The sender's one-time public key",
        (Section::Header, "apu") => "Names the sender in the key derivation",
        (Section::Header, "apv") => "Names the recipient in the key derivation",
        (Section::Header, "iv") => "The IV of the key wrap",
        (Section::Header, "tag") => "The tag of the key wrap",
        (Section::Header, "p2s") => "The password's salt",
        (Section::Header, "p2c") => "How many times the password is hashed",
        (Section::Header, _) => return None,
        (_, "iss") => "Who issued it",
        (_, "sub") => "Whom it is about",
        (_, "aud") => "Whom it is for",
        (_, "iat") => "Issued",
        (_, "nbf") => "Valid from",
        (_, "exp") => "Expires",
        (_, "auth_time") => "Signed in",
        (_, "updated_at") => "Profile updated",
        (_, "toe") => "Event happened",
        (_, "orig_iat") => "First issued",
        (_, "jti") => "Its unique id, which guards against replay",
        (_, "azp" | "client_id") => "The client that it was issued to",
        (_, "scope" | "scp") => "What it permits",
        (_, "nonce") => "Ties it to one sign-in request",
        (_, "sid") => "The session's id",
        (_, "acr") => "How strong the sign-in was",
        (_, "amr") => "How the user signed in",
        (_, "at_hash") => "A hash of the access token that came with it",
        (_, "cnf") => "The key that its holder must prove to have",
        (_, "act") => "Who acts on the subject's behalf",
        (_, "roles" | "groups" | "entitlements") => "What the subject belongs to or may do",
        (_, "name" | "given_name" | "family_name") => "The user's name",
        (_, "preferred_username") => "The user's username",
        (_, "email") => "The user's email address",
        (_, "email_verified") => "Whether the email address was confirmed",
        (_, "phone_number") => "The user's phone number",
        _ => return None,
    })
}
