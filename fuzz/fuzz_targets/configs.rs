//! A bot's configuration, and a profile. A profile that is read must also be usable.
#![no_main]

use keyloupe_fuzz::{NOW, use_report};
use keyloupe_keys::{Key, SharedSecret};
use keyloupe_remote::BdkConfig;
use keyloupe_tokens::{Check, Draft, KeySet, Profile, find_tokens, identity, inspect, mint, template};

/// `{"alg":"HS256"}` and `{"sub":"a","iat":1799999990,"exp":1800000060}`.
const TOKEN: &str = "eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJhIiwiaWF0IjoxNzk5OTk5OTkwLCJleHAiOjE4MDAwMDAwNjB9.AAAA";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = BdkConfig::parse(bytes, &|name| name.starts_with('B').then(|| "bot".to_owned()));

    let Ok(profile) = &Profile::parse("fuzzed.toml", bytes) else { return };
    let check = Check { profile: Some(profile), ..Check::at(NOW) };
    let secret = SharedSecret::new(vec![7; 32]);
    profile.requirements();
    profile.error_texts();
    use_report(&inspect(TOKEN, find_tokens(TOKEN).first(), &KeySet::default(), &check), Some(profile));
    let claims = template(Some(profile));
    let data = identity::data_of(profile, &claims);
    let _ = identity::sign(profile, &secret, &data, NOW);
    let _ = identity::verify(profile, Some(&secret), &data, &"0".repeat(64), &check);
    let _ = mint(&Draft { profile: Some(profile), claims, ..Draft::default() }, &Key::Secret(secret), NOW);
});
