//! A gzip log of any size is streamed. Only one that grows as no text does is stopped.

use std::io::{self, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use super::files::Stream;
use crate::Failure;

/// Logs shrink ten to a hundred times; a run of one byte, a thousand times.
const MAX_GROWTH: u64 = 500;
/// Up to this size any growth is harmless.
const UNCHECKED_BYTES: u64 = 16 << 20;

pub(super) struct Gunzip<'a> {
    /// `Take` is here to count what was read.
    decoder: MultiGzDecoder<io::Take<Stream<'a>>>,
    inflated: u64,
}

impl<'a> Gunzip<'a> {
    pub fn new(packed: Stream<'a>) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), inflated: 0 }
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer)?;
        self.inflated += length as u64;
        let packed = u64::MAX - self.decoder.get_ref().limit();
        if self.inflated > UNCHECKED_BYTES.max(packed.saturating_mul(MAX_GROWTH)) {
            return Err(ErrorKind::FileTooLarge.into());
        }
        Ok(length)
    }
}

/// The refusal of the log `name`, if its growth is why it ended early.
pub(super) fn refusal(name: &str, fault: &io::Error) -> Option<Failure> {
    (fault.kind() == ErrorKind::FileTooLarge).then(|| {
        let message = format!(
            "{name} inflates to more than {MAX_GROWTH} times its size, which no text does. If you trust it, unpack it first."
        );
        Failure::unavailable("scan.too_large", message)
    })
}
