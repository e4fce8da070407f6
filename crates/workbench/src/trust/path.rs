//! The way from a server's certificate up to its root, as far as the known certificates lead.

use keyloupe_keys::Certificate;
use keyloupe_remote::system_roots;
use serde::Serialize;
use ts_rs::TS;

const LONGEST: usize = 10;

/// Where a certificate of a chain was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum FoundIn {
    /// The server sent it.
    Server,
    /// It is one of this computer's roots.
    System,
    /// Only the store has it.
    Store,
}

/// The server's own certificate first, then each one's signer.
pub(super) fn path<'a>(
    sent: &'a [Certificate],
    store: &'a [Certificate],
    now: i64,
) -> Vec<(&'a Certificate, FoundIn)> {
    let known = [(sent, FoundIn::Server), (store, FoundIn::Store), (system_roots(), FoundIn::System)];
    let mut path: Vec<_> = sent.first().map(|leaf| (leaf, FoundIn::Server)).into_iter().collect();
    while let Some((top, _)) = path.last().filter(|(top, _)| path.len() < LONGEST && !top.is_self_signed()) {
        let signers = (known.iter())
            .flat_map(|(all, origin)| all.iter().map(|certificate| (certificate, *origin)))
            .filter(|(signer, _)| top.is_issued_by(signer) && path.iter().all(|(it, _)| it != signer));
        // One key may have several certificates: renewed, or signed across by an older root.
        let best = signers.min_by_key(|(signer, origin)| {
            let is_lapsed = now > signer.not_after();
            (!store.contains(signer), is_lapsed, !signer.is_self_signed(), *origin as u8, -signer.not_after())
        });
        let Some(best) = best else { break };
        path.push(best);
    }
    path
}
