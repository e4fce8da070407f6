//! What a support engineer does with a verdict: report it, set it beside a working token, learn from examples.

use keyloupe_tokens::{Comparison, Example, Sample, Ticket, compare};

use super::InspectRequest;
use crate::{Failure, Result, Workbench};

impl Workbench {
    /// The verdict as Markdown, with no signature or secret. Personal claims are masked unless `personal`.
    pub fn ticket(&self, request: InspectRequest, personal: bool) -> Result<String> {
        let profiles = self.profiles();
        let (profile, zone) =
            (profiles.chosen(request.profile.as_deref())?, request.zone.on(self.clock.as_ref()));
        Ok(self.inspect(request)?.report.to_markdown(&Ticket { profile, zone, personal }))
    }

    /// Marks how the token of `request` differs from one that works. Both are checked against the same keys.
    pub fn compare_tokens(&self, request: InspectRequest, working: String) -> Result<Comparison> {
        let working = self.inspect(InspectRequest { text: working, token: 0, ..request.clone() })?.report;
        if working.header.is_none() {
            return Err(Failure::usage("token.malformed", "There is no token in the text to compare with."));
        }
        Ok(compare(&working, &self.inspect(request)?.report))
    }

    /// The typical faults that can be shown.
    pub fn list_examples(&self) -> Result<Vec<Example>> {
        Ok(Example::ALL.to_vec())
    }

    /// Makes one of them, on a key that is thrown away.
    pub fn make_example(&self, id: String) -> Result<Sample> {
        let example =
            Example::named(&id).ok_or_else(|| Failure::usage("usage", "There is no such example."))?;
        Ok(example.sample(self.now())?)
    }
}
