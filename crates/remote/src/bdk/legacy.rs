//! The flat config.json of the SDKs before the BDK, where "" means unset.

use serde::Deserialize;
use url::Url;

use super::document::Text;
use super::values::{Values, base_url};
use super::{BdkConfig, ConfigError, KeyLocation, TrustStore};
use crate::http::unescape;
use crate::{Credentials, PodSecrets, PodSettings, Proxy, ProxyLogin};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Legacy {
    pod_host: Text,
    pod_port: Text,
    key_auth_host: Text,
    key_auth_port: Text,
    bot_username: Text,
    bot_private_key_path: Text,
    bot_private_key_name: Text,
    truststore_path: Text,
    truststore_password: Text,
    #[serde(rename = "proxyURL")]
    proxy_url: Text,
    proxy_username: Text,
    proxy_password: Text,
}

impl Legacy {
    pub fn is_present(&self) -> bool {
        self.pod_host.is_some() || self.bot_username.is_some()
    }
}

pub(super) fn read(old: &Legacy, values: &Values<'_>) -> Result<BdkConfig, ConfigError> {
    let pod_host = values.host("podHost", &old.pod_host)?.ok_or_else(|| ConfigError::missing("podHost"))?;
    let pod_url = base_url("https", &pod_host, values.port("podPort", &old.pod_port)?, "")?;
    let key_manager_url = match values.host("keyAuthHost", &old.key_auth_host)? {
        Some(host) => base_url("https", &host, values.port("keyAuthPort", &old.key_auth_port)?, "")?,
        None => pod_url.clone(),
    };
    let username = values.required("botUsername", &old.bot_username)?;
    let (proxy, proxy_login) = proxy(old, values)?;
    let credentials = Credentials { proxy_login, headers: Vec::new() };

    let folder = values.text("botPrivateKeyPath", &old.bot_private_key_path)?;
    let key_path = match (folder, values.text("botPrivateKeyName", &old.bot_private_key_name)?) {
        (Some(folder), Some(name)) if folder.ends_with(['/', '\\', ':']) => Some(folder + &name),
        (Some(folder), Some(name)) => Some(format!("{folder}/{name}")),
        (folder, name) => folder.or(name),
    };
    let password = values.exact("truststorePassword", &old.truststore_password)?;
    let password = password.filter(|text| !text.is_empty()).map(Into::into);
    Ok(BdkConfig {
        settings: PodSettings {
            proxy: proxy.clone(),
            key_manager_proxy: proxy,
            ..PodSettings::new(pod_url, key_manager_url, username)
        },
        secrets: PodSecrets { pod: credentials.clone(), key_manager: credentials },
        private_key: key_path.map(KeyLocation::Path),
        truststore: values
            .text("truststorePath", &old.truststore_path)?
            .map(|path| TrustStore { path, password }),
        app: None,
        java_sign: None,
        key_is_base64: false,
    })
}

fn proxy(old: &Legacy, values: &Values<'_>) -> Result<(Option<Proxy>, Option<ProxyLogin>), ConfigError> {
    let Some(text) = values.text("proxyURL", &old.proxy_url)? else { return Ok((None, None)) };
    let invalid = || ConfigError::invalid("proxyURL", "an address such as http://proxy:8080");
    let url = Url::parse(&if text.contains("://") { text } else { format!("http://{text}") });
    let url = url.ok().filter(|url| matches!(url.scheme(), "http" | "https")).ok_or_else(invalid)?;
    let (host, port) = url.host_str().zip(url.port_or_known_default()).ok_or_else(invalid)?;

    let (username, password) = match values.text("proxyUsername", &old.proxy_username)? {
        Some(username) => (username, values.exact("proxyPassword", &old.proxy_password)?.unwrap_or_default()),
        None => (unescape(url.username()), unescape(url.password().unwrap_or_default())),
    };
    let login = (!username.is_empty()).then(|| ProxyLogin { username, password: password.into() });
    Ok((Some(Proxy { host: host.to_owned(), port }), login))
}
