//! Sharing over GF(256), a byte at a time, with the standard's digest at a second fixed point.

use aws_lc_rs::{constant_time, hmac};
use keyloupe_keys::cipher::random;
use zeroize::Zeroizing;

use super::{Bytes, ShareError};

const SECRET_AT: u8 = 255;
const DIGEST_AT: u8 = 254;
const DIGEST_BYTES: usize = 4;

pub(super) type Point = (u8, Bytes);

/// `threshold` is at least 2.
pub(super) fn split(secret: &[u8], threshold: u8, count: u8) -> Vec<Point> {
    let mut digest = random(secret.len());
    let tag = tag(&digest[DIGEST_BYTES..], secret);
    digest[..DIGEST_BYTES].copy_from_slice(&tag.as_ref()[..DIGEST_BYTES]);
    let mut fixed: Vec<Point> = (0..threshold - 2).map(|x| (x, random(secret.len()))).collect();
    fixed.extend([(DIGEST_AT, digest), (SECRET_AT, Zeroizing::new(secret.to_vec()))]);
    (0..count).map(|x| (x, interpolate(&fixed, x))).collect()
}

/// The points are distinct, of one length, and at least `threshold`. A spare one that is wrong fails the digest.
pub(super) fn combine(points: &[Point], threshold: u8) -> Result<Bytes, ShareError> {
    if threshold == 1 {
        return Ok(points[0].1.clone());
    }
    let (secret, digest) = (interpolate(points, SECRET_AT), interpolate(points, DIGEST_AT));
    let (expected, key) = digest.split_at(DIGEST_BYTES);
    constant_time::verify_slices_are_equal(expected, &tag(key, &secret).as_ref()[..DIGEST_BYTES])
        .map(|()| secret)
        .map_err(|_| ShareError::Digest)
}

fn tag(key: &[u8], secret: &[u8]) -> hmac::Tag {
    hmac::sign(&hmac::Key::new(hmac::HMAC_SHA256, key), secret)
}

/// Lagrange's formula.
fn interpolate(points: &[Point], at: u8) -> Bytes {
    let mut sum = Zeroizing::new(vec![0; points[0].1.len()]);
    for (x, value) in points {
        let others = points.iter().map(|(other, _)| *other).filter(|other| other != x);
        let weight =
            others.fold(1, |weight, other| multiply(weight, multiply(at ^ other, invert(x ^ other))));
        sum.iter_mut().zip(value.iter()).for_each(|(total, byte)| *total ^= multiply(weight, *byte));
    }
    sum
}

/// Modulo x^8 + x^4 + x^3 + x + 1, with no table and no branch on the operands.
fn multiply(mut left: u8, right: u8) -> u8 {
    let mut product = 0;
    for bit in 0..8 {
        product ^= left & (right >> bit & 1).wrapping_neg();
        left = left << 1 ^ 0x1b & (left >> 7).wrapping_neg();
    }
    product
}

/// The 254th power.
fn invert(value: u8) -> u8 {
    let power_127 = (0..6).fold(value, |power, _| multiply(multiply(power, power), value));
    multiply(power_127, power_127)
}
