//! Cuts a stream into blocks that can be examined apart: whole lines, or whole entries of a HAR file.

use std::io::{self, ErrorKind, Read};

use super::files::Stream;
use super::har::{self, Splitter};

/// Small enough to stay in a core's cache from reading to searching.
const BLOCK_BYTES: usize = 256 << 10;
/// A longer line or entry is cut between two words.
const LONGEST_UNIT: usize = 8 << 20;

#[derive(Default)]
pub(super) struct Block {
    /// Used again and again, and so longer than the text.
    buffer: Vec<u8>,
    length: usize,
    /// In a HAR file, where entries begin and end.
    pub edges: Option<Vec<usize>>,
}

impl Block {
    pub fn text(&self) -> &[u8] {
        &self.buffer[..self.length]
    }

    pub fn is_large(&self) -> bool {
        self.buffer.len() > 4 * BLOCK_BYTES
    }
}

pub(super) struct Blocks<'a> {
    stream: Stream<'a>,
    /// What was read after the last cut.
    rest: Vec<u8>,
    /// `None` until enough has been read to tell.
    is_har: Option<bool>,
    splitter: Splitter,
    ended: bool,
    /// Why the stream ended early.
    pub fault: Option<io::Error>,
}

impl<'a> Blocks<'a> {
    pub fn new(stream: Stream<'a>) -> Self {
        let (rest, is_har, splitter, ended, fault) = Default::default();
        Self { stream, rest, is_har, splitter, ended, fault }
    }

    /// Fills `block`, as soon as there is a whole line, so that a pipe is followed as it is written.
    pub fn next(&mut self, mut block: Block) -> Option<Block> {
        let buffer = &mut block.buffer;
        let (mut filled, mut edges) = (self.rest.len(), Vec::new());
        buffer.resize(buffer.len().max(filled + BLOCK_BYTES / 2).max(BLOCK_BYTES), 0);
        buffer[..filled].copy_from_slice(&self.rest);
        let mut searched = filled;
        let cut = loop {
            if filled == buffer.len() {
                buffer.resize(filled + BLOCK_BYTES, 0);
            }
            filled += self.read(&mut buffer[filled..]);
            self.is_har = self.is_har.or_else(|| har::decide(&buffer[..filled]));
            let new = &buffer[searched..filled];
            let cut = match self.is_har {
                Some(true) => {
                    self.splitter.feed(new, |edge| edges.push(searched + edge));
                    edges.last().copied().filter(|edge| *edge > 0)
                }
                Some(false) => memchr::memrchr(b'\n', new).map(|end| searched + end + 1),
                None => None,
            };
            searched = if self.is_har.is_some() { filled } else { 0 };
            match cut {
                _ if self.ended => break filled,
                Some(cut) => break cut,
                None if filled >= LONGEST_UNIT => break between_words(&buffer[..filled]),
                None => {}
            }
        };
        self.rest.clear();
        self.rest.extend_from_slice(&buffer[cut..filled]);
        (block.length, block.edges) = (cut, (self.is_har == Some(true)).then_some(edges));
        (cut > 0).then_some(block)
    }

    fn read(&mut self, buffer: &mut [u8]) -> usize {
        while !self.ended {
            match self.stream.read(buffer) {
                Ok(0) => self.ended = true,
                Ok(length) => return length,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => (self.ended, self.fault) = (true, Some(error)),
            }
        }
        0
    }
}

fn between_words(text: &[u8]) -> usize {
    let half = text.len() / 2;
    let gap = text[half..].iter().rposition(|byte| *byte <= b' ' || b"\"',;&".contains(byte));
    gap.map_or(text.len(), |gap| half + gap + 1)
}
