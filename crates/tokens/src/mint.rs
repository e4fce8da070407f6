//! Making tokens.

use keyloupe_keys::{Key, KeyError, KeyType, PublicKey, random_bytes};

use crate::algorithm::a_key_of;
use crate::claims::times::TIME_CLAIMS;
use crate::jws::encode;
use crate::key_set::key_in_secret;
use crate::profile::{Level, Rule};
use crate::words::{self, quoted};
use crate::{Algorithm, Json, Object, Profile, Section, time};

/// What to sign.
#[derive(Debug, Clone, Default)]
pub struct Draft<'a> {
    /// The service that it is for, which fills in what it can.
    pub profile: Option<&'a Profile>,
    /// The algorithm; by default the first that fits the key and the profile.
    pub algorithm: Option<&'a str>,
    /// Headers besides `alg`. A null one is left out, which is how to go without `typ`.
    pub header: Object,
    /// The claims. A time may be `now`, or a distance from it such as `+4m`.
    pub claims: Object,
}

/// A token that lacks only its signature.
#[derive(Debug, Clone)]
pub struct Unsigned {
    /// The encoded header and claims, joined by a dot.
    pub input: String,
    /// The algorithm that its header names.
    pub algorithm: Algorithm,
}

/// A signed token.
#[derive(Debug, Clone)]
pub struct Minted {
    /// Its compact form.
    pub token: String,
    /// The algorithm that was used.
    pub algorithm: Algorithm,
}

/// Why a token could not be made.
#[derive(Debug, thiserror::Error)]
pub enum MintError {
    /// No algorithm has this name.
    #[error("{} is not an algorithm. Choose {}.", quoted(.0), words::either(Algorithm::ALL))]
    UnknownAlgorithm(String),
    /// The key does not fit.
    #[error("{algorithm} needs {}, and this is {}.", algorithm.needs(), a_key_of(*found))]
    WrongKey {
        /// The algorithm asked for.
        algorithm: Algorithm,
        /// The key's type.
        found: KeyType,
    },
    /// The key signs with no algorithm.
    #[error("This is {}, which cannot sign.", a_key_of(*.0))]
    CannotSign(KeyType),
    /// The "secret" is a key file.
    #[error(
        "The secret is a key file, and a key is never used as an HMAC secret. Give it as the key instead."
    )]
    KeyAsSecret,
    /// The profile is that of an identity HMAC.
    #[error("{0} takes an identity HMAC, not a JWT. Sign the user's data as an identity instead.")]
    NotAJwt(String),
    /// The key refused.
    #[error(transparent)]
    Key(#[from] KeyError),
}

impl MintError {
    /// A stable name for the kind of failure.
    pub fn code(&self) -> &'static str {
        match self {
            Self::UnknownAlgorithm(_) => "header.alg_unknown",
            Self::WrongKey { .. } | Self::CannotSign(_) | Self::KeyAsSecret => "key.type_mismatch",
            Self::NotAJwt(_) => "profile.wrong_kind",
            Self::Key(error) => error.code(),
        }
    }
}

/// Signs a JWT at `now`. Whether it meets the profile is for [`inspect`](crate::inspect) to say.
pub fn mint(draft: &Draft<'_>, key: &Key, now: i64) -> Result<Minted, MintError> {
    if matches!(key, Key::Secret(secret) if key_in_secret(secret).is_some()) {
        return Err(MintError::KeyAsSecret);
    }
    let Unsigned { input, algorithm } = prepare(draft, key.key_type(), key.public_key(), now)?;
    let signature = key.sign(algorithm.scheme, input.as_bytes())?;
    Ok(Minted { token: format!("{input}.{}", encode(&signature)), algorithm })
}

/// Everything of [`mint`] that needs no secret, so that a draft can be checked while the store stays shut.
pub fn prepare(
    draft: &Draft<'_>,
    key_type: KeyType,
    public_key: Option<&PublicKey>,
    now: i64,
) -> Result<Unsigned, MintError> {
    if let Some(profile) = draft.profile.filter(|profile| profile.is_identity()) {
        return Err(MintError::NotAJwt(profile.name.clone()));
    }
    let algorithm = choose_algorithm(draft, key_type)?;
    let mut header =
        Object(vec![("alg".to_owned(), algorithm.name.into()), ("typ".to_owned(), "JWT".into())]);
    draft
        .header
        .0
        .iter()
        .filter(|(name, _)| name != "alg")
        .for_each(|(name, value)| header.set(name, value.clone()));
    let mut claims = draft.claims.clone();
    if let Some(profile) = draft.profile {
        fill_in(profile, &mut header, &mut claims, public_key);
    }
    header.0.retain(|(_, value)| *value != Json::Null);
    for (name, value) in &mut claims.0 {
        if let Some(distance) =
            value.as_str().filter(|_| TIME_CLAIMS.contains(&name.as_str())).and_then(time::parse_relative)
        {
            *value = (now + distance).into();
        }
    }
    let input = [header, claims].map(|part| encode(Json::Object(part).compact().as_bytes())).join(".");
    Ok(Unsigned { input, algorithm })
}

/// The claims to start from: everything that the profile wants, blank where only the user knows the value.
pub fn template(profile: Option<&Profile>) -> Object {
    let Some(profile) = profile else {
        return Object(vec![
            ("sub".to_owned(), "".into()),
            ("iat".to_owned(), "now".into()),
            ("exp".to_owned(), lifetime(None)),
        ]);
    };
    let mut claims = Object::default();
    let is_copy = |name: &str| profile.claims.iter().any(|rule| rule.name == name && rule.same_as.is_some());
    for rule in wanted(profile, Section::Claims)
        .filter(|rule| rule.when.is_none() && rule.name != "jti" && !is_copy(&rule.name))
    {
        let blank = || rule.types.first().map_or("".into(), |wanted| wanted.blank());
        claims.set_at(&rule.name, known_value(rule, profile, &claims).unwrap_or_else(blank));
    }
    claims
}

fn choose_algorithm(draft: &Draft<'_>, key_type: KeyType) -> Result<Algorithm, MintError> {
    let allowed = draft.profile.map_or(&[][..], |profile| &profile.algorithms);
    let algorithm = match draft.algorithm.or_else(|| draft.header.text("alg")) {
        Some(name) => (Algorithm::ALL.into_iter().find(|known| known.name.eq_ignore_ascii_case(name)))
            .ok_or_else(|| MintError::UnknownAlgorithm(name.to_owned()))?,
        None => (allowed.iter().find(|algorithm| algorithm.fits(key_type)).or(allowed.first()).copied())
            .or_else(|| Algorithm::for_key(key_type).next())
            .ok_or(MintError::CannotSign(key_type))?,
    };
    if algorithm.fits(key_type) {
        Ok(algorithm)
    } else {
        Err(MintError::WrongKey { algorithm, found: key_type })
    }
}

fn fill_in(profile: &Profile, header: &mut Object, claims: &mut Object, public_key: Option<&PublicKey>) {
    let lacks = |object: &Object, rule: &Rule| rule.names().all(|name| object.at(name).is_none());
    for rule in wanted(profile, Section::Header) {
        if rule.when.as_ref().is_some_and(|condition| !condition.holds(header, claims)) {
            continue;
        }
        let thumbprint = public_key.filter(|_| rule.name == "kid").map(|key| Json::String(key.thumbprint()));
        if let Some(value) = rule.equals.first().cloned().or(thumbprint).filter(|_| lacks(header, rule)) {
            header.set(&rule.name, value);
        }
    }
    for rule in wanted(profile, Section::Claims) {
        let applies =
            lacks(claims, rule) && rule.when.as_ref().is_none_or(|condition| condition.holds(header, claims));
        if let Some(value) = known_value(rule, profile, claims).filter(|_| applies) {
            claims.set_at(&rule.name, value);
        }
    }
}

fn wanted(profile: &Profile, section: Section) -> impl Iterator<Item = &Rule> {
    profile
        .rules(section)
        .iter()
        .filter(|rule| (rule.level != Level::May || rule.same_as.is_some()) && !rule.name.contains("[]"))
}

fn known_value(rule: &Rule, profile: &Profile, claims: &Object) -> Option<Json> {
    match rule.name.as_str() {
        "iat" | "nbf" => Some("now".into()),
        "exp" => Some(lifetime(Some(profile))),
        "jti" => Some(Json::String(random_uuid())),
        name if profile.timestamp().is_some_and(|timestamp| timestamp.field == name) => Some("now".into()),
        _ => rule.equals.first().or_else(|| claims.at(rule.same_as.as_ref()?)).cloned(),
    }
}

fn lifetime(profile: Option<&Profile>) -> Json {
    Json::String(relative(Profile::lifetime_to_sign(profile)))
}

/// A distance from now, as people write it: `+4m`.
pub(crate) fn relative(seconds: i64) -> String {
    match seconds {
        seconds if seconds % 3600 == 0 => format!("+{}h", seconds / 3600),
        seconds if seconds % 60 == 0 => format!("+{}m", seconds / 60),
        seconds => format!("+{seconds}s"),
    }
}

fn random_uuid() -> String {
    uuid::Builder::from_random_bytes(random_bytes()).into_uuid().to_string()
}
