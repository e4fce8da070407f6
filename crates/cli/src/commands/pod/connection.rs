//! `pod check`, `pod app-login`, `pod proxy` and `pod details`.

use clap::{ArgGroup, Subcommand};
use keyloupe_workbench::pods::{AppLogin, CheckReport, PodDetails};
use keyloupe_workbench::{Detail, Result, Workbench};

use super::describe_login;
use super::proxy::ProxyFlags;
use crate::terminal::{Status, Terminal, table};

#[derive(Debug, Subcommand)]
pub enum Verb {
    /// Try proxy, DNS, TCP, TLS, clock, logins and role, and say what to change at the first failure
    Check { pod: String },
    /// Log in as an extension app, and on behalf of a user
    AppLogin {
        pod: String,
        /// The app's id; by default the one that came with the configuration
        #[arg(long, value_name = "ID")]
        app: Option<String>,
        /// The app's stored key; by default the one that came with the configuration
        #[arg(long, value_name = "NAME")]
        stored: Option<String>,
        /// The username or id of a user to act for
        #[arg(long, value_name = "USER")]
        on_behalf_of: Option<String>,
    },
    /// Set or remove a connection's proxy
    #[command(group = ArgGroup::new("way").required(true).args(["proxy", "none"]))]
    Proxy {
        pod: String,
        #[command(flatten)]
        proxy: ProxyFlags,
        /// Reach the key manager without the proxy
        #[arg(long, requires = "proxy")]
        proxy_pod_only: bool,
        /// Leave it to the system's settings
        #[arg(long)]
        none: bool,
    },
    /// Show a connection's proxies, trust and app, and what its import warned of
    Details { pod: String },
}

impl Verb {
    /// The connection's name.
    pub fn pod(&self) -> &str {
        match self {
            Self::Check { pod }
            | Self::AppLogin { pod, .. }
            | Self::Proxy { pod, .. }
            | Self::Details { pod } => pod,
        }
    }

    /// `pod` is the connection's id.
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal, pod: String) -> Result<Status> {
        let show = |details: PodDetails| terminal.result(&details, describe(&details));
        match self {
            Self::Check { .. } => {
                let report = workbench.check_connection(pod)?;
                terminal.result(&report, describe_check(&report))?;
                Ok(report.failure.map_or(Status::Done, |failure| failure.kind.into()))
            }
            Self::AppLogin { app, stored, on_behalf_of, .. } => {
                let key =
                    stored.as_ref().map(|name| workbench.key_named(name)).transpose()?.map(|key| key.id);
                let login = AppLogin { app: app.clone(), key, on_behalf_of: on_behalf_of.clone() };
                let report = workbench.log_in_app(pod, login)?;
                terminal.result(&report, describe_login(&report))
            }
            Self::Proxy { proxy, proxy_pod_only, .. } => {
                show(workbench.set_pod_proxy(pod, proxy.read(workbench, *proxy_pod_only)?)?)
            }
            Self::Details { .. } => show(workbench.pod_details(pod)?),
        }
    }
}

fn describe_check(report: &CheckReport) -> String {
    super::describe_steps(&report.steps)
        + &match report.failure.as_ref().and_then(|failure| failure.detail.as_deref()) {
            Some(Detail::UnknownCa { sha256, .. }) => format!("To trust it: keyloupe pod trust POD {sha256}"),
            _ => String::new(),
        }
}

fn describe(details: &PodDetails) -> String {
    let or = |value: &Option<String>, otherwise: &str| value.as_deref().unwrap_or(otherwise).to_owned();
    let rows = [
        ("Key manager", or(&details.key_manager_url, "at the pod's address")),
        ("Pod's proxy", or(&details.proxy, "the system's, if any")),
        ("Key manager's proxy", or(&details.key_manager_proxy, "the system's, if any")),
        ("App", or(&details.app, "none")),
    ];
    let trusts = details.trusts.iter().map(|name| ("Trusts", name.clone()));
    let warnings = details.warnings.iter().map(|warning| ("Warning", warning.clone()));
    table(rows.into_iter().chain(trusts).chain(warnings).map(|(name, value)| [name.to_owned(), value]))
}
