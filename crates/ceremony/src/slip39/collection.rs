//! Shares as they are handed in. Each is judged on arrival, while its custodian is still at the keyboard.

use std::path::Path;

use super::shamir::{self, Point};
use super::{Bytes, Share, ShareError, cipher};
use crate::{Error, files};

/// Distinct shares of one set.
#[derive(Debug, Default)]
pub struct Collection {
    expected: Option<u16>,
    shares: Vec<Share>,
}

impl Collection {
    /// Takes only shares of the set with this id, where it is known.
    pub fn of_set(expected: Option<u16>) -> Self {
        Self { expected, shares: Vec::new() }
    }

    /// Adds a share, unless it is of another set or is here already.
    pub fn add(&mut self, share: Share) -> Result<(), ShareError> {
        if self.expected.is_some_and(|id| id != share.set.id) {
            return Err(ShareError::OtherCeremony);
        }
        for known in &self.shares {
            let same_group = known.group == share.group;
            if known.set != share.set
                || known.value.len() != share.value.len()
                || same_group && known.threshold != share.threshold
            {
                return Err(ShareError::OtherSet);
            }
            if same_group && known.member == share.member {
                let error = if *known == share { ShareError::Repeated } else { ShareError::Conflicting };
                return Err(error(share.number()));
            }
        }
        self.shares.push(share);
        Ok(())
    }

    /// Adds the share in a text file.
    pub fn add_file(&mut self, path: &Path) -> crate::Result<()> {
        if files::read(path)?.starts_with(b"%PDF") {
            let reason = "it is a PDF. Open it and type its words, or choose the share's .txt file";
            return Err(Error::Unreadable(path.into(), reason.into()));
        }
        let share = files::read_text(path)?.parse();
        share.and_then(|share| self.add(share)).map_err(|cause| Error::ShareFile { path: path.into(), cause })
    }

    /// The numbers of the shares, in the order in which they came.
    pub fn numbers(&self) -> Vec<usize> {
        self.shares.iter().map(Share::number).collect()
    }

    /// How many shares are needed; known from the first.
    pub fn threshold(&self) -> Option<usize> {
        self.shares.first().map(|share| share.threshold.into())
    }

    /// What is still lacking, if anything.
    pub fn shortfall(&self) -> Option<ShareError> {
        let Some(first) = self.shares.first() else { return Some(ShareError::None) };
        let (have, need) = (self.complete_groups().count(), first.set.group_threshold.into());
        (have < need).then(|| match first.set.group_count {
            1 => ShareError::TooFew { have: self.shares.len(), need: first.threshold.into() },
            _ => ShareError::TooFewGroups { have, need },
        })
    }

    /// The secret. A ceremony's passphrase is empty.
    pub fn combine(&self, passphrase: &[u8]) -> Result<Bytes, ShareError> {
        if let Some(shortfall) = self.shortfall() {
            return Err(shortfall);
        }
        let groups = self.complete_groups().map(|members| {
            let points: Vec<Point> =
                members.iter().map(|share| (share.member, share.value.clone())).collect();
            Ok((members[0].group, shamir::combine(&points, members[0].threshold)?))
        });
        let set = self.shares[0].set;
        let encrypted = shamir::combine(&groups.collect::<Result<Vec<_>, _>>()?, set.group_threshold)?;
        Ok(cipher::decrypt(&encrypted, passphrase, set))
    }

    fn complete_groups(&self) -> impl Iterator<Item = Vec<&Share>> {
        (0..16)
            .map(|group| self.shares.iter().filter(|share| share.group == group).collect::<Vec<_>>())
            .filter(|members| members.first().is_some_and(|first| members.len() >= first.threshold.into()))
    }
}
