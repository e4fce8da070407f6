//! Failures on demand, for testing a client.

/// The kind of request that a fault waits for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Call {
    /// Whatever comes next.
    Any,
    /// A login at the pod.
    Login,
    /// A login at the key manager.
    KeyManagerLogin,
    /// A request for the caller's own details.
    SessionInfo,
    /// A user look-up.
    FindUser,
    /// A read of one account.
    Account,
    /// A page of the account list.
    List,
    /// SAVE, REVOKE or EXTEND.
    Update,
    /// The creation of an account.
    Create,
}

/// What goes wrong.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fault {
    /// Answers with this status and a JSON error, and changes nothing.
    Refuse(u16),
    /// Answers with this status and a gateway's HTML page, and changes nothing.
    HtmlPage(u16),
    /// Carries the request out, then answers 502.
    ApplyThen502,
    /// Carries the request out, then closes the connection without a reply.
    ApplyThenDrop,
    /// Answers 429 with this many seconds in `Retry-After`.
    RateLimit(u32),
    /// Ends every session, then handles the request as usual.
    EndSessions,
}

#[derive(Default)]
pub(crate) struct FaultQueue(Vec<(Call, Fault)>);

impl FaultQueue {
    pub fn push(&mut self, call: Call, fault: Fault) {
        self.0.push((call, fault));
    }

    pub fn take(&mut self, call: Call) -> Option<Fault> {
        let index = self.0.iter().position(|&(wanted, _)| wanted == call || wanted == Call::Any)?;
        Some(self.0.remove(index).1)
    }
}
