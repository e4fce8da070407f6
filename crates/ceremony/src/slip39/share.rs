//! One share, and its form as words: ten bits a word, ending in an RS1024 checksum.

use std::fmt;
use std::str::FromStr;

use zeroize::Zeroizing;

use super::{Bytes, ShareError, cipher, words};

const HEADER_WORDS: usize = 4;
const CHECKSUM_WORDS: usize = 3;
const MIN_WORDS: usize = 20;
/// Far above any secret in use; it bounds the search for a wrong word.
const MAX_WORDS: usize = 200;

/// What all shares of a set have in common.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Set {
    pub id: u16,
    pub extendable: bool,
    pub exponent: u8,
    pub group_threshold: u8,
    pub group_count: u8,
}

/// A well-formed share. Wiped on drop; never printed or serialised.
#[derive(Clone, PartialEq, Eq)]
pub struct Share {
    pub(super) set: Set,
    pub(super) group: u8,
    pub(super) member: u8,
    pub(super) threshold: u8,
    pub(super) value: Bytes,
}

impl Share {
    /// Its number in its group, from 1.
    pub fn number(&self) -> usize {
        usize::from(self.member) + 1
    }

    /// The random number that the shares of a set have in common. It is no secret.
    pub fn set_id(&self) -> u16 {
        self.set.id
    }

    /// The words on one line.
    pub fn expose_words(&self) -> Zeroizing<String> {
        let Set { id, extendable, exponent, group_threshold, group_count } = self.set;
        let nibbles =
            [exponent, self.group, group_threshold - 1, group_count - 1, self.member, self.threshold - 1];
        let start = u64::from(id) << 1 | u64::from(extendable);
        let header = nibbles.into_iter().fold(start, |bits, nibble| bits << 4 | u64::from(nibble));
        let mut indices = Zeroizing::new(Vec::with_capacity(self.value.len() + MIN_WORDS));
        indices.extend((0..HEADER_WORDS).rev().map(|word| (header >> (10 * word)) as u16 & 0x3ff));

        // The value is padded on the left to a whole number of words.
        let (mut held, mut bits) = (0u32, (10 - self.value.len() * 8 % 10) % 10);
        for byte in self.value.iter() {
            (held, bits) = (held << 8 | u32::from(*byte), bits + 8);
            if bits >= 10 {
                bits -= 10;
                indices.push((held >> bits) as u16 & 0x3ff);
            }
        }
        let checksum = residue(extendable, indices.iter().copied().chain([0; CHECKSUM_WORDS]));
        indices.extend((0..CHECKSUM_WORDS).rev().map(|word| (checksum >> (10 * word)) as u16 & 0x3ff));

        let mut line = Zeroizing::new(String::with_capacity(indices.len() * 9));
        indices.iter().for_each(|index| line.extend([words::at(*index), " "]));
        line.pop();
        line
    }

    fn from_indices(indices: &[u16]) -> Result<Self, ShareError> {
        let padding = indices.len().saturating_sub(HEADER_WORDS + CHECKSUM_WORDS) * 10 % 16;
        let is_usual = matches!(indices.len(), 20 | 33);
        if !(MIN_WORDS..=MAX_WORDS).contains(&indices.len()) || padding > 8 {
            return Err(ShareError::Length(indices.len()));
        }
        match residue(is_extendable(indices), indices.iter().copied()) {
            0 => {}
            _ if is_usual => return Err(ShareError::Checksum(find_wrong_word(indices))),
            _ => return Err(ShareError::Length(indices.len())),
        }
        let header = indices[..HEADER_WORDS].iter().fold(0u64, |bits, index| bits << 10 | u64::from(*index));
        let [exponent, group, group_threshold, group_count, member, threshold] =
            [20, 16, 12, 8, 4, 0].map(|shift| (header >> shift) as u8 & 0xf);
        if group_threshold > group_count || group > group_count {
            return Err(ShareError::Malformed("it names more groups than its set has"));
        }
        if cipher::iterations(exponent) > cipher::MAX_ITERATIONS {
            return Err(ShareError::TooCostly(cipher::iterations(exponent)));
        }
        let body = &indices[HEADER_WORDS..indices.len() - CHECKSUM_WORDS];
        if body[0] >> (10 - padding) != 0 {
            return Err(ShareError::Malformed("its padding is not zero"));
        }
        let mut value = Zeroizing::new(Vec::with_capacity(body.len() * 2));
        let (mut held, mut bits) = (0u32, 0);
        for (position, index) in body.iter().enumerate() {
            held = held << 10 | u32::from(*index);
            bits += if position == 0 { 10 - padding } else { 10 };
            while bits >= 8 {
                bits -= 8;
                value.push((held >> bits) as u8);
            }
        }
        let set = Set {
            id: (header >> 25) as u16,
            extendable: is_extendable(indices),
            exponent,
            group_threshold: group_threshold + 1,
            group_count: group_count + 1,
        };
        Ok(Self { set, group, member, threshold: threshold + 1, value })
    }
}

/// Takes any letter case and spacing, words cut to four letters, and the numbers of a numbered list.
impl FromStr for Share {
    type Err = ShareError;

    fn from_str(text: &str) -> Result<Self, ShareError> {
        let typed = text
            .split(|c: char| c.is_whitespace() || matches!(c, ',' | '.' | ')' | ':'))
            .filter(|word| !word.bytes().all(|byte| byte.is_ascii_digit()));
        let mut indices = Zeroizing::new(Vec::with_capacity(MAX_WORDS));
        for (position, word) in typed.enumerate() {
            indices.push(words::index_of(word).ok_or(ShareError::UnknownWord(position + 1))?);
        }
        Self::from_indices(&indices)
    }
}

impl fmt::Debug for Share {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Share {} of set {}", self.number(), self.set.id)
    }
}

fn is_extendable(indices: &[u16]) -> bool {
    indices[1] >> 4 & 1 == 1
}

/// Zero if the checksum holds.
fn residue(extendable: bool, indices: impl Iterator<Item = u16>) -> u32 {
    let prefix = if extendable { "shamir_extendable" } else { "shamir" };
    prefix.bytes().map(u16::from).chain(indices).fold(1, step) ^ 1
}

fn step(state: u32, index: u16) -> u32 {
    const GENERATOR: [u32; 10] = [
        0xe0e040, 0x1c1c080, 0x3838100, 0x7070200, 0xe0e0009, 0x1c0c2412, 0x38086c24, 0x3090fc48, 0x21b1f890,
        0x3f3f120,
    ];
    let shifted = (state & 0xfffff) << 10 ^ u32::from(index);
    GENERATOR.iter().enumerate().fold(shifted, |sum, (bit, term)| sum ^ (term * (state >> (20 + bit) & 1)))
}

/// Where one wrong word would explain the checksum. The standard advises against offering the correction.
fn find_wrong_word(indices: &[u16]) -> Option<usize> {
    let extendable = is_extendable(indices);
    let found = residue(extendable, indices.iter().copied());
    // A wrong second word may have flipped the flag that chooses the checksum's prefix.
    let flipped = residue(!extendable, indices.iter().copied());
    // The checksum is linear, so a wrong word leaves a residue that depends only on the difference and place.
    (1..1024).find_map(|difference: u32| {
        let mut effect = difference;
        (1..=indices.len()).rev().find(|position| {
            let wanted = if *position == 2 && difference >> 4 & 1 == 1 { flipped } else { found };
            let next = step(effect, 0);
            std::mem::replace(&mut effect, next) == wanted
        })
    })
}
