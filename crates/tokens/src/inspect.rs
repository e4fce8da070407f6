//! Inspecting a token: decode it, check everything, and report it all together.

use crate::claims::times::Times;
use crate::claims::{self, validity};
use crate::extract::name_other;
use crate::finding::Findings;
use crate::jws::Jws;
use crate::profile::rules::Subject;
use crate::signature::{self, Outcome};
use crate::time::TimeZone;
use crate::words::is_unsafe_to_show;
use crate::{
    Code, Finding, KeySet, Located, Object, Profile, Report, SignatureStatus, Signer, Verdict, jwe, rows,
    timeline,
};

/// What a token is checked for, apart from its keys.
#[derive(Debug, Clone)]
pub struct Check<'a> {
    /// The moment of checking.
    pub at: i64,
    /// The present, which the timeline shows when it is another moment.
    pub now: i64,
    /// Seconds of clock difference to forgive.
    pub leeway: i64,
    /// The zone in which dates are written.
    pub zone: TimeZone,
    /// A service's rules.
    pub profile: Option<&'a Profile>,
    /// The expected `iss`.
    pub issuer: Option<&'a str>,
    /// The expected `aud`.
    pub audience: Option<&'a str>,
    /// A payload that travels apart from the token.
    pub detached_payload: Option<&'a [u8]>,
    /// How far the verifying server's clock is ahead of this computer's.
    pub server_offset: Option<i64>,
}

impl Check<'_> {
    /// The general JWT rules at one moment.
    pub fn at(moment: i64) -> Self {
        let (profile, issuer, audience, detached_payload, server_offset) = Default::default();
        Self {
            at: moment,
            now: moment,
            leeway: 0,
            zone: TimeZone::UTC,
            profile,
            issuer,
            audience,
            detached_payload,
            server_offset,
        }
    }
}

/// Inspects a token that [`find_tokens`](crate::find_tokens) found in `text`; with none, says what `text` is.
pub fn inspect(text: &str, located: Option<&Located>, keys: &KeySet, check: &Check<'_>) -> Report {
    let mut findings = Findings::default();
    let identity = check.profile.filter(|profile| profile.is_identity());
    findings.extend(identity.filter(|_| located.is_some()).map(wrong_kind));
    let check = &Check { profile: check.profile.filter(|_| identity.is_none()), ..check.clone() };
    let whole = located.filter(|located| !located.abbreviated);
    if let Some(header) = whole.and_then(|located| jwe::recognise(&located.token, &mut findings)) {
        return encrypted(header, check, findings);
    }
    let jws = match located {
        Some(located) => decode(located, check, &mut findings),
        None => {
            findings.push(name_other(text));
            None
        }
    };
    let outcome =
        jws.as_ref().map_or(Outcome::Unchecked, |jws| signature::check(jws, keys, check, &mut findings));
    let (times, cap) = jws.as_ref().map(|jws| check_content(jws, check, &mut findings)).unwrap_or_default();

    let signer = match outcome {
        Outcome::Valid(signer) => Some(signer),
        _ => None,
    };
    let (header, claims) =
        (jws.as_ref().map(|jws| &jws.header), jws.as_ref().and_then(|jws| jws.claims.as_ref()));
    let mut report = Report {
        verdict: Verdict::Unverified,
        headline: String::new(),
        signature: match outcome {
            Outcome::Valid(_) => SignatureStatus::Valid,
            Outcome::Invalid => SignatureStatus::Invalid,
            Outcome::Unchecked => SignatureStatus::Unchecked,
        },
        summary: summary(outcome, jws.as_ref()),
        signer: signer.map(|signer| Signer {
            name: signer.name.clone(),
            id: signer.id.clone(),
            spki_sha256: signer.key.public_key().map(|key| key.fingerprint().to_string()),
        }),
        rows: rows::describe(header, claims, check, &findings),
        header_text: header.map(|header| header.to_json().pretty()),
        payload_text: jws.as_ref().map(payload_text),
        timeline: timeline::of_token(times, cap, claims, signer, check),
        header: header.cloned(),
        claims: claims.cloned(),
        profile: check.profile.map(|profile| profile.id.clone()),
        findings: findings.list,
    };
    report.settle();
    report
}

/// What the rules for claims alone make of a token that was decoded before.
pub(crate) fn content_findings(header: &Object, claims: &Object, check: &Check<'_>) -> Vec<Finding> {
    let mut findings = Findings::default();
    let jws = Jws { header: header.clone(), claims: Some(claims.clone()), ..Jws::default() };
    check_content(&jws, check, &mut findings);
    findings.list
}

fn wrong_kind(profile: &Profile) -> Finding {
    Finding::new(
        Code::WrongKind,
        format!("This is a JWT; {} takes an identity HMAC instead.", profile.service()),
        "Check the user's data and its hex signature as an identity, or choose another profile.",
    )
}

fn encrypted(header: Object, check: &Check<'_>, mut findings: Findings) -> Report {
    if let Some(profile) = check.profile {
        Subject { profile, header: &header, claims: &Object::default(), encrypted: true }
            .check_envelope(&mut findings);
    }
    // Sign does not encrypt, so it can put nothing right here.
    findings.list.iter_mut().for_each(|finding| finding.action = None);
    let mut report = Report {
        verdict: Verdict::Unverified,
        headline: String::new(),
        signature: SignatureStatus::Unchecked,
        summary: "The token is encrypted, so its signature and claims cannot be checked.".to_owned(),
        signer: None,
        rows: rows::describe(Some(&header), None, check, &findings),
        header_text: Some(header.to_json().pretty()),
        payload_text: None,
        timeline: timeline::of_token(Times::default(), None, None, None, check),
        header: Some(header),
        claims: None,
        profile: check.profile.map(|profile| profile.id.clone()),
        findings: findings.list,
    };
    report.settle();
    report
}

fn decode(located: &Located, check: &Check<'_>, findings: &mut Findings) -> Option<Jws> {
    if !located.abbreviated {
        return Jws::from_compact(&located.token, check.detached_payload, findings);
    }
    findings.push(
        Finding::new(
            Code::Truncated,
            "The token was abbreviated with \"...\" or masked, so part of it is gone.",
            "Get the whole token from its source. Browser tools and logs shorten long values when they show them.",
        )
        .headline("it was abbreviated"),
    );
    // What is left is shown, but its faults are only those of the cut.
    let remains = Jws::from_compact(&located.token, None, &mut Findings::default())?;
    Some(Jws { signature: None, ..remains })
}

/// Checks the claims, and returns their times and the moment at which the profile wants the token to end.
fn check_content(jws: &Jws, check: &Check<'_>, findings: &mut Findings) -> (Times, Option<i64>) {
    let unreadable =
        [Code::Malformed, Code::Truncated, Code::Detached].into_iter().any(|code| findings.has(code));
    if jws.claims.is_none() && unreadable {
        return Default::default();
    }
    let none = Object::default();
    let claims = jws.claims.as_ref().unwrap_or(&none);
    let subject =
        check.profile.map(|profile| Subject { profile, header: &jws.header, claims, encrypted: false });

    subject.iter().for_each(|subject| subject.check_members(findings));
    claims::check(claims, check, findings);
    let times = Times::read(claims, check, findings);
    let enforced = subject
        .as_ref()
        .is_none_or(|subject| subject.applies(subject.profile.time.exp_enforced_when.as_ref()));
    validity::check(times, check, enforced, findings);
    let cap = subject.and_then(|subject| subject.check_lifetime(times, check.at, check.leeway, findings));
    validity::hints(times, check, findings);

    let asked_for = findings.checked.iter().any(|member| member.path == "exp");
    if jws.claims.is_some() && !asked_for {
        findings.push(validity::never_expires("It has no exp, so it never expires."));
    }
    (times, cap)
}

fn summary(outcome: Outcome<'_>, jws: Option<&Jws>) -> String {
    match (outcome, jws.filter(|jws| jws.signature.is_some()).and_then(Jws::algorithm)) {
        (Outcome::Valid(signer), _) => format!("The signature is valid. It was made with {}.", signer.name),
        (Outcome::Invalid, _) => {
            "The signature is not valid, so nothing in the token can be trusted.".to_owned()
        }
        (Outcome::Unchecked, Some(algorithm)) => {
            format!("The signature has not been checked: that takes {}.", algorithm.needs())
        }
        (Outcome::Unchecked, None) => "There is no signature that could be checked.".to_owned(),
    }
}

fn payload_text(jws: &Jws) -> String {
    if let Some(claims) = &jws.claims {
        return claims.to_json().pretty();
    }
    let shown = |c: char| {
        if is_unsafe_to_show(c) && c != '\n' { c.escape_unicode().to_string() } else { c.to_string() }
    };
    String::from_utf8_lossy(&jws.payload).chars().map(shown).collect()
}
