//! Inspecting a token against a source of keys.

mod batch;
mod pod_keys;
mod source;
mod stored_keys;
mod url_keys;

use keyloupe_tokens::{Check, Located, Object, Report, find_tokens, time};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

pub(crate) use batch::{Batch, Checker};
pub use source::{KeySource, SourceStatus};
pub use url_keys::{FetchedKey, FetchedView};
pub(crate) use url_keys::{Kept, published_secret};

use crate::{Input, Result, Workbench, Zone};

/// A token and what to check it against.
#[derive(Debug, Clone, Default, Deserialize, TS)]
pub struct InspectRequest {
    /// A token, or any text with tokens in it.
    pub text: String,
    /// Which of several tokens is meant, from 0.
    pub token: usize,
    /// Where the keys come from.
    pub source: KeySource,
    /// Whether the source may go to the network or prompt for the store. Otherwise it uses what it has.
    pub fetch: bool,
    /// The id of a service's rules.
    pub profile: Option<String>,
    /// The expected `iss`.
    pub issuer: Option<String>,
    /// The expected `aud`.
    pub audience: Option<String>,
    /// The moment of checking as a person typed it; by default the present.
    pub at: Option<String>,
    /// Seconds of clock difference to forgive.
    pub leeway: u32,
    /// The zone of dates, read and written.
    pub zone: Zone,
    /// A payload that travels apart from the token.
    pub payload: Option<Input>,
}

/// What was learned.
#[derive(Debug, Clone, Serialize, TS)]
pub struct Inspection {
    /// Every token in the text.
    pub tokens: Vec<Located>,
    /// The one that the report is about.
    pub token: usize,
    /// The verdict and findings.
    pub report: Report,
    /// How getting the keys went. After a problem, the report is that of a token with no key.
    pub source: SourceStatus,
    /// The id of a profile that seems to fit. It has not been applied.
    pub suggested_profile: Option<String>,
    /// Addresses that the token gives for its key. None has been contacted.
    pub key_urls: Vec<OfferedUrl>,
}

/// An address that a token names.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, TS)]
pub struct OfferedUrl {
    /// The header that names it.
    pub member: String,
    /// The address.
    pub url: String,
    /// Its host, as a connection would use it.
    pub host: String,
}

impl Workbench {
    /// Decodes and checks a token.
    pub fn inspect(&self, request: InspectRequest) -> Result<Inspection> {
        let profiles = self.profiles();
        let zone = request.zone.on(self.clock.as_ref());
        let tokens = find_tokens(&request.text);
        let token = request.token.min(tokens.len().saturating_sub(1));
        let located = tokens.get(token);
        let profile = profiles.chosen(request.profile.as_deref())?;
        let payload = request.payload.as_ref().map(|payload| self.read_bytes(payload)).transpose()?;
        let moment = |now| request.at.as_deref().map(|at| time::parse_moment(at, now, &zone)).transpose();
        // A slip of the keyboard is reported before anything goes to the network.
        moment(self.now())?;

        // Which keys to get can depend on the token: its algorithm, and whose it is.
        let decoded =
            keyloupe_tokens::inspect(&request.text, located, &Default::default(), &Check::at(self.now()));
        let resolved = self.resolve(&request.source, &decoded, request.fetch);
        let now = self.now() + resolved.server_offset.unwrap_or(0);
        let check = Check {
            at: moment(now)?.unwrap_or(now.max(resolved.known_since)),
            leeway: request.leeway.into(),
            zone: zone.clone(),
            profile,
            issuer: request.issuer.as_deref(),
            audience: request.audience.as_deref(),
            detached_payload: payload.as_ref().map(|payload| payload.as_slice()),
            server_offset: resolved.server_offset,
            ..Check::at(now.max(resolved.known_since))
        };
        let mut report = keyloupe_tokens::inspect(&request.text, located, &resolved.keys, &check);
        resolved.findings.iter().for_each(|finding| report.add(finding.clone()));
        if matches!(request.source, KeySource::Stored { .. })
            && let Some(finding) = self.dropped_by_pod(&report, &check)
        {
            report.add(finding);
        }

        let suggestion = report.header.as_ref().zip(report.claims.as_ref());
        let suggestion = suggestion.and_then(|(header, claims)| profiles.catalog.suggest(header, claims));
        Ok(Inspection {
            suggested_profile: suggestion.map(|profile| profile.id.clone()),
            key_urls: report.header.as_ref().map(offered_urls).unwrap_or_default(),
            source: resolved.status,
            tokens,
            token,
            report,
        })
    }
}

fn offered_urls(header: &Object) -> Vec<OfferedUrl> {
    let offer = |member: &str| {
        let url = url::Url::parse(header.text(member)?).ok().filter(|url| url.scheme() == "https")?;
        Some(OfferedUrl { member: member.to_owned(), host: url.host_str()?.to_owned(), url: url.into() })
    };
    ["jku", "x5u"].into_iter().filter_map(offer).collect()
}
