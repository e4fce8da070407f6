//! `send`.

use clap::Args;
use keyloupe_workbench::endpoints::{Agreement, Delivery, Endpoint, SendRequest, Sent, ServerVerdict};
use keyloupe_workbench::inspect::{InspectRequest, KeySource};
use keyloupe_workbench::tokens::Explanation;
use keyloupe_workbench::tokens::time::{TimeZone, date};
use keyloupe_workbench::{Result, Workbench};
use secrecy::ExposeSecret;
use serde::Serialize;

use crate::endpoint_flags::{self, PLACES, RequestFlags};
use crate::key_flags::{self, KeyFlags};
use crate::report::{self, ReportJson};
use crate::route_flags::RouteFlags;
use crate::rule_flags::RuleFlags;
use crate::terminal::{Status, Terminal};

#[derive(Debug, Args)]
pub struct Send {
    /// A token, or text with one in it; @FILE; or standard input when absent
    token: Option<String>,
    /// A saved endpoint
    #[arg(long, value_name = "NAME", conflicts_with_all = ["url", "place"])]
    endpoint: Option<String>,
    #[command(flatten)]
    request: RequestFlags,
    #[arg(long = "as", value_name = "PLACE", help = PLACES, value_parser = endpoint_flags::delivery)]
    place: Option<Delivery>,
    #[command(flatten)]
    route: RouteFlags,
    #[command(flatten)]
    key: KeyFlags,
    /// An address with the keys to check the token against
    #[arg(long, value_name = "URL", group = "source")]
    key_url: Option<String>,
    /// A pod: the keys of the account that the token's sub names
    #[arg(long, value_name = "NAME", group = "source")]
    pod: Option<String>,
    #[command(flatten)]
    rules: RuleFlags,
    /// Print the request as a curl command, and send nothing
    #[arg(long)]
    curl: bool,
}

#[derive(Serialize)]
struct Output<'a> {
    host: &'a str,
    status: u16,
    www_authenticate: &'a Option<String>,
    content_type: &'a Option<String>,
    body: &'a str,
    server_time: Option<i64>,
    clock_offset: Option<i64>,
    server: ServerVerdict,
    agreement: &'a Agreement,
    explanation: &'a Option<Explanation>,
    warnings: &'a [String],
    #[serde(flatten)]
    report: Option<ReportJson<'a>>,
}

impl Send {
    pub fn run(&self, workbench: &Workbench, terminal: &Terminal) -> Result<Status> {
        let request = self.request(workbench, terminal)?;
        if self.curl {
            let command = workbench.curl_command(request)?;
            let command = command.0.expose_secret();
            return terminal.result(&serde_json::json!({ "curl": command }), command);
        }
        let plan = workbench.plan_send(request.clone())?;
        terminal.note(format!("To {}: {}", plan.host, plan.request));
        terminal.notes(&plan.warnings);
        match &plan.effect {
            Some(effect) => terminal.confirm(&format!("{effect} Send it?"))?,
            None if !plan.warnings.is_empty() && terminal.is_interactive() => terminal.confirm("Send it?")?,
            None => {}
        }
        let sent = workbench.send_token(request)?;
        let output = Output {
            host: &sent.host,
            status: sent.status,
            www_authenticate: &sent.www_authenticate,
            content_type: &sent.content_type,
            body: &sent.body,
            server_time: sent.server_time,
            clock_offset: sent.clock_offset,
            server: sent.server,
            agreement: &sent.agreement,
            explanation: &sent.explanation,
            warnings: &plan.warnings,
            report: sent.report.as_ref().map(report::json),
        };
        terminal.result(&output, text(&sent))?;
        Ok(match sent.server {
            ServerVerdict::Accepted => Status::Done,
            ServerVerdict::Refused => Status::Rejected,
            ServerVerdict::Unclear => Status::CouldNotCheck,
        })
    }

    fn request(&self, workbench: &Workbench, terminal: &Terminal) -> Result<SendRequest> {
        let endpoint = endpoint_flags::choice(&self.endpoint, || {
            let endpoint = self.request.endpoint(workbench, self.route.route(workbench)?)?;
            Ok(Endpoint { delivery: self.place.clone(), ..endpoint })
        })?;
        if self.token.is_none() && terminal.is_interactive() {
            terminal.note("Paste the token, then press Ctrl+D.");
        }
        let inspect = InspectRequest {
            text: key_flags::text(workbench, self.token.as_deref().unwrap_or("-"))?,
            source: match (&self.key_url, &self.pod) {
                (Some(url), _) => self.route.source(workbench, url)?,
                (_, Some(pod)) => KeySource::Pod { pod: workbench.pod_named(pod)?.id, account: None },
                _ => self.key.source(workbench)?,
            },
            profile: self.rules.profile.clone(),
            issuer: self.rules.iss.clone(),
            audience: self.rules.aud.clone(),
            ..InspectRequest::default()
        };
        Ok(SendRequest { inspect, endpoint })
    }
}

fn text(sent: &Sent) -> String {
    let mut text = format!("{}\n", sent.agreement.headline);
    text.extend(sent.explanation.iter().map(|it| format!("{} {}\n", it.rule, it.message)));
    if sent.agreement.possibilities.len() > 1 {
        text += "What remains possible:\n";
    }
    text.extend(sent.agreement.possibilities.iter().map(|possibility| format!("  {possibility}\n")));
    text += &format!("\nStatus {} from {}\n", sent.status, sent.host);
    text.extend(sent.www_authenticate.iter().map(|challenge| format!("WWW-Authenticate: {challenge}\n")));
    text.extend(sent.server_time.map(|time| format!("Its clock: {}\n", date(time, &TimeZone::UTC))));
    text.extend(sent.body.lines().map(|line| format!("  {line}\n")));
    if let Some(report) = &sent.report {
        text += &format!(
            "\nKeyloupe: {}\n{}\n{}",
            report.headline,
            report.summary,
            report::findings(&report.findings)
        );
    }
    text
}
