//! Cutting a stream into blocks that most likely end between two instances.
//!
//! A cut that falls inside a string or a remark is no fault: the block before it then ends in an
//! incomplete statement, and the two are read again as one.

use std::io::Read;

use super::statements::starts_instance;
use crate::{Error, ErrorKind, Result};

/// Small enough to stay in a core's cache, large enough that the limit on size needs under 2^16.
pub(super) const BLOCK_BYTES: usize = 320 << 10;

pub(super) struct Block {
    pub text: Vec<u8>,
    pub is_last: bool,
}

pub(super) struct Blocks<'r> {
    source: &'r mut dyn Read,
    size: usize,
    limit: u64,
    total: u64,
    rest: Vec<u8>,
    is_finished: bool,
    spare: Vec<Vec<u8>>,
}

impl<'r> Blocks<'r> {
    pub fn new(source: &'r mut dyn Read, size: usize, limit: u64) -> Self {
        Self {
            source,
            size,
            limit,
            total: 0,
            rest: Vec::new(),
            is_finished: false,
            spare: Vec::new(),
        }
    }

    pub fn next(&mut self) -> Result<Option<Block>> {
        if self.is_finished {
            return Ok(None);
        }

        let mut text = self.spare.pop().unwrap_or_default();
        text.clear();
        text.reserve(self.rest.len() + self.size + 32);
        text.append(&mut self.rest);
        let count = self.source.take(self.size as u64).read_to_end(&mut text)?;
        self.total += count as u64;
        if self.total > self.limit {
            return Err(too_large(self.limit));
        }

        self.is_finished = count < self.size;
        if !self.is_finished {
            let tail = text.len() - self.size / 8;
            let cut = memchr::memrchr_iter(b';', &text[tail..])
                .map(|offset| tail + offset + 1)
                .find(|&cut| starts_instance(text[cut..].trim_ascii_start()))
                // The two bytes of a line break must not part, or they count as two lines.
                .unwrap_or(text.len() - usize::from(text.ends_with(b"\r")));
            self.rest.extend(text.drain(cut..));
        }

        Ok(Some(Block {
            text,
            is_last: self.is_finished,
        }))
    }

    /// Takes a block's buffer back, to be filled again.
    pub fn recycle(&mut self, block: Block) {
        self.spare.push(block.text);
    }
}

pub(super) fn too_large(limit: u64) -> Error {
    Error::new(
        ErrorKind::Limit,
        format!("the model is larger than the size limit of {limit} bytes"),
    )
}
