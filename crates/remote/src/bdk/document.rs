//! The shape of a BDK configuration, read within bounds. JSON is YAML too, so one parser serves both.
//!
//! Every scalar is read as text: a port may be a variable, and the password `007` is not a number.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_saphyr::Error;

use super::ConfigError;

pub(super) type Text = Option<String>;
pub(super) type Headers = Option<BTreeMap<String, Text>>;

/// Spring's and the WDK's application.yaml, whose other sections are none of our business.
#[derive(Deserialize)]
pub(super) struct Spring {
    pub bdk: Option<Root>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Root {
    pub scheme: Text,
    pub host: Text,
    pub port: Text,
    pub context: Text,
    pub proxy: Option<Proxy>,
    #[serde(alias = "default-headers")]
    pub default_headers: Headers,
    pub pod: Option<Service>,
    #[serde(alias = "key-manager")]
    pub key_manager: Option<Service>,
    pub bot: Option<Identity>,
    pub app: Option<Identity>,
    pub ssl: Option<Ssl>,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Service {
    pub scheme: Text,
    pub host: Text,
    pub port: Text,
    pub context: Text,
    pub proxy: Option<Proxy>,
    #[serde(alias = "default-headers")]
    pub default_headers: Headers,
}

#[derive(Deserialize)]
pub(super) struct Proxy {
    pub host: Text,
    pub port: Text,
    pub username: Text,
    pub password: Text,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Identity {
    pub username: Text,
    #[serde(alias = "app-id")]
    pub app_id: Text,
    #[serde(alias = "private-key")]
    pub private_key: Option<PrivateKey>,
    #[serde(alias = "private-key-path")]
    pub private_key_path: Text,
}

#[derive(Deserialize)]
pub(super) struct PrivateKey {
    pub path: Text,
    pub content: Text,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Ssl {
    #[serde(alias = "trust-store", alias = "truststore")]
    pub trust_store: Option<TrustStore>,
}

#[derive(Deserialize)]
pub(super) struct TrustStore {
    pub path: Text,
    pub password: Text,
}

/// Every document of the file that is not empty.
pub(super) fn read<T: DeserializeOwned>(text: &str) -> Result<Vec<T>, ConfigError> {
    let options = serde_saphyr::options! {
        budget: serde_saphyr::budget! {
            max_depth: 32,
            max_aliases: 200,
            max_nodes: 50_000,
            max_events: 100_000,
            max_documents: 32,
            max_total_scalar_bytes: 4 << 20,
        },
        with_snippet: false,
    };
    serde_saphyr::from_multiple_with_options(text, options).map_err(|error| {
        let reason = match error.without_snippet() {
            Error::Budget { .. }
            | Error::AliasReplayLimitExceeded { .. }
            | Error::AliasExpansionLimitExceeded { .. }
            | Error::AliasReplayStackDepthExceeded { .. } => return ConfigError::TooLarge,
            Error::DuplicateMappingKey { .. } => "a field is given twice",
            Error::Unexpected { .. } | Error::SerdeInvalidType { .. } => {
                "a single value stands where a section belongs, or the reverse"
            }
            _ => "it is not valid YAML or JSON; look at the indentation, quotes and brackets",
        };
        ConfigError::Syntax { line: error.location().map(|location| location.line()), reason }
    })
}
