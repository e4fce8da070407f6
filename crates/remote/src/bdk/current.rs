//! The BDK's format: global settings, which each service may override.

use base64::Engine;

use super::document::{self, Identity, Root, Service, Text};
use super::values::{Values, base_url};
use super::{App, BdkConfig, ConfigError, KeyLocation, TrustStore};
use crate::{Credentials, PodSecrets, PodSettings, Proxy, ProxyLogin};

struct Route {
    url: String,
    proxy: Option<Proxy>,
    credentials: Credentials,
}

/// `agent` and `sessionAuth` are not read, because no RSA login or admin call goes to them.
pub(super) fn read(root: Root, values: &Values<'_>) -> Result<BdkConfig, ConfigError> {
    let Root { scheme, host, port, context, proxy, default_headers, pod, key_manager, bot, app, ssl } = root;
    let global = Service { scheme, host, port, context, proxy, default_headers };
    let pod = route("pod", &pod.unwrap_or_default(), &global, None, values)?;
    let key_manager = route("keyManager", &key_manager.unwrap_or_default(), &global, Some(&pod.url), values)?;
    let bot = bot.unwrap_or_default();
    let app = app.filter(|app| app.app_id.is_some());
    // An app that only acts on behalf of users has no bot.
    let username = match values.name("bot.username", &bot.username)? {
        None if app.is_some() && bot.private_key.is_none() => String::new(),
        username => username.ok_or_else(|| ConfigError::missing("bot.username"))?,
    };
    let private_key = key_location("bot", &bot, values)?;
    let truststore = ssl.and_then(|ssl| ssl.trust_store).map_or(Ok(None), |it| truststore(&it, values))?;
    let content = bot.private_key.as_ref().and_then(|key| values.text("", &key.content).ok().flatten());
    let on_classpath = |path: &String| path.starts_with("classpath:");
    let uses_classpath = matches!(&private_key, Some(KeyLocation::Path(path)) if on_classpath(path))
        || truststore.as_ref().is_some_and(|store| on_classpath(&store.path));
    Ok(BdkConfig {
        settings: PodSettings {
            proxy: pod.proxy,
            key_manager_proxy: key_manager.proxy,
            ..PodSettings::new(pod.url, key_manager.url, username)
        },
        secrets: PodSecrets { pod: pod.credentials, key_manager: key_manager.credentials },
        private_key,
        truststore,
        java_sign: (uses_classpath.then_some("it has a classpath: path"))
            .or(values.has_variables.get().then_some("it uses variables")),
        key_is_base64: content.is_some_and(|content| unwrap_base64(content.clone()) != content),
        app: app.map(|app| {
            let id = values.required("app.appId", &app.app_id)?;
            Ok(App { id, private_key: key_location("app", &app, values)? })
        }),
    })
}

/// `fallback` is the URL to use when neither the service nor the top level has a host.
fn route(
    name: &str,
    own: &Service,
    global: &Service,
    fallback: Option<&str>,
    values: &Values<'_>,
) -> Result<Route, ConfigError> {
    let (field, raw) = pick(name, "scheme", &own.scheme, &global.scheme);
    let scheme = values.text(&field, raw)?.unwrap_or_else(|| "https".to_owned()).to_ascii_lowercase();
    if !matches!(scheme.as_str(), "https" | "http") {
        return Err(ConfigError::invalid(&field, "https or http"));
    }
    let (field, raw) = pick(name, "port", &own.port, &global.port);
    let port = values.port(&field, raw)?;
    let (field, raw) = pick(name, "context", &own.context, &global.context);
    let context = values.text(&field, raw)?.unwrap_or_default();
    let (field, raw) = pick(name, "host", &own.host, &global.host);
    let url = match values.host(&field, raw)? {
        Some(host) => base_url(&scheme, &host, port, &context)?,
        None => fallback.ok_or_else(|| ConfigError::missing(&field))?.to_owned(),
    };

    let mut route = Route { url, proxy: None, credentials: Credentials::default() };
    if let (field, Some(section)) = pick(name, "proxy", &own.proxy, &global.proxy) {
        (route.proxy, route.credentials.proxy_login) = proxy(&field, section, values)?;
    }
    let (field, headers) = pick(name, "defaultHeaders", &own.default_headers, &global.default_headers);
    for (header, raw) in headers.iter().flatten() {
        let value = values.exact(&format!("{field}.{}", crate::http::tidy(header)), raw)?;
        route.credentials.headers.extend(value.map(|value| (header.clone(), value.into())));
    }
    Ok(route)
}

/// The service's own value if it has one, else the global one, with the name that it has in the file.
fn pick<'a, T>(
    service: &str,
    field: &str,
    own: &'a Option<T>,
    global: &'a Option<T>,
) -> (String, &'a Option<T>) {
    if own.is_some() { (format!("{service}.{field}"), own) } else { (field.to_owned(), global) }
}

fn proxy(
    field: &str,
    section: &document::Proxy,
    values: &Values<'_>,
) -> Result<(Option<Proxy>, Option<ProxyLogin>), ConfigError> {
    let Some(host) = values.host(&format!("{field}.host"), &section.host)? else { return Ok((None, None)) };
    let port_field = format!("{field}.port");
    let port = values.port(&port_field, &section.port)?.ok_or_else(|| ConfigError::missing(&port_field))?;
    let password = values.exact(&format!("{field}.password"), &section.password)?.unwrap_or_default().into();
    let username = values.text(&format!("{field}.username"), &section.username)?;
    Ok((Some(Proxy { host, port }), username.map(|username| ProxyLogin { username, password })))
}

fn key_location(
    owner: &str,
    identity: &Identity,
    values: &Values<'_>,
) -> Result<Option<KeyLocation>, ConfigError> {
    let text = |field: &str, raw: &Text| values.text(&format!("{owner}.{field}"), raw);
    if let Some(key) = &identity.private_key {
        match (text("privateKey.path", &key.path)?, text("privateKey.content", &key.content)?) {
            (Some(_), Some(_)) => {
                return Err(ConfigError::invalid(
                    &format!("{owner}.privateKey"),
                    "a path or content, not both",
                ));
            }
            (Some(path), None) => return Ok(Some(KeyLocation::Path(path))),
            (None, Some(content)) => return Ok(Some(KeyLocation::Content(unwrap_base64(content).into()))),
            (None, None) => {}
        }
    }
    Ok(text("privateKeyPath", &identity.private_key_path)?.map(KeyLocation::Path))
}

fn unwrap_base64(content: String) -> String {
    let decoded =
        base64::engine::general_purpose::STANDARD.decode(content.split_whitespace().collect::<String>());
    let text = decoded.ok().and_then(|bytes| String::from_utf8(bytes).ok());
    text.filter(|text| text.contains("-----BEGIN")).unwrap_or(content)
}

fn truststore(
    section: &document::TrustStore,
    values: &Values<'_>,
) -> Result<Option<TrustStore>, ConfigError> {
    let Some(path) = values.text("ssl.trustStore.path", &section.path)? else { return Ok(None) };
    let password = values.exact("ssl.trustStore.password", &section.password)?;
    Ok(Some(TrustStore { path, password: password.filter(|text| !text.is_empty()).map(Into::into) }))
}
