//! The flags that give a proxy by hand.

use std::path::PathBuf;

use clap::Args;
use keyloupe_workbench::pods::ProxyInput;
use keyloupe_workbench::{Result, Workbench};

use crate::key_flags::password;

#[derive(Debug, Args)]
pub struct ProxyFlags {
    /// An HTTP proxy to go through; by default the system's
    #[arg(long, value_name = "HOST:PORT")]
    proxy: Option<String>,
    /// The login that the proxy wants
    #[arg(long, value_name = "NAME", requires = "proxy")]
    proxy_username: Option<String>,
    /// A file whose first line is that login's password
    #[arg(long, value_name = "FILE", requires = "proxy_username")]
    proxy_password_file: Option<PathBuf>,
}

impl ProxyFlags {
    pub fn read(&self, workbench: &Workbench, pod_only: bool) -> Result<Option<ProxyInput>> {
        let password = password(workbench, self.proxy_password_file.as_deref())?;
        let username = self.proxy_username.clone();
        Ok(self.proxy.clone().map(|address| ProxyInput { address, username, password, pod_only }))
    }
}
