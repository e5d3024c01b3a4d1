//! Files and standard input to text, whole or a block at a time.

pub(crate) use super::lines::{count_lines, place};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::ReadOptions;
use super::encoding::Decoding;
use crate::error::{Error, Result};
use crate::{limits, memory};

/// The file, with its size if that is known. `-` is standard input.
fn open(path: &Path) -> Result<(Box<dyn Read + Send>, u64)> {
    if path == Path::new("-") {
        return Ok((Box::new(std::io::stdin()), 0));
    }
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    Ok((Box::new(file), size))
}

/// Reads a whole file. Parsing it is expected to take `growth` times its size in memory.
pub(crate) fn read_bytes(path: &Path, growth: usize) -> Result<Vec<u8>> {
    let (source, size) = open(path)?;
    check_size(size, "the file")?;
    memory::require(size as usize * (1 + growth), "reading the file")?;

    let mut bytes = Vec::with_capacity(size as usize);
    source
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    check_size(bytes.len() as u64, "the file")?;
    memory::require(bytes.len() * growth, "reading the file")?;
    Ok(bytes)
}

pub(super) fn check_size(bytes: u64, what: &str) -> Result<()> {
    if bytes <= limits::FILE_BYTES {
        return Ok(());
    }
    let cause = format!(
        "{what} is larger than the limit of {} GiB",
        limits::FILE_BYTES >> 30
    );
    Err(Error::limit(cause, "check that it is the right file"))
}

pub(super) fn decode(
    bytes: Vec<u8>,
    path: &Path,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<String> {
    Decoding::detect(&bytes, options)?.decode(bytes, true, path, notes)
}

/// A file of any length, decoded a block at a time.
pub(crate) struct TextBlocks {
    source: Box<dyn Read + Send>,
    decoding: Option<Decoding>,
    /// The start of a line that the last block cut, which may end inside a character.
    carried: Vec<u8>,
    size: u64,
    taken: u64,
}

impl TextBlocks {
    const BYTES: u64 = 1 << 18;

    pub fn open(path: &Path) -> Result<Self> {
        const SIGNATURE_BYTES: u64 = 8;
        let (mut source, size) = open(path)?;
        let mut carried = Vec::new();
        (&mut source)
            .take(SIGNATURE_BYTES)
            .read_to_end(&mut carried)?;
        Ok(Self {
            source,
            decoding: None,
            carried,
            size,
            taken: 0,
        })
    }

    /// The whole file, if it is a workbook and so cannot be streamed.
    pub fn workbook(&mut self) -> Result<Option<Vec<u8>>> {
        if !super::encoding::is_workbook(&self.carried) {
            return Ok(None);
        }
        check_size(self.size, "the file")?;
        let mut bytes = std::mem::take(&mut self.carried);
        (&mut self.source)
            .take(limits::FILE_BYTES)
            .read_to_end(&mut bytes)?;
        check_size(bytes.len() as u64, "the file")?;
        Ok(Some(bytes))
    }

    /// The share of the file that has been read, if its size is known.
    pub fn share_read(&self) -> Option<f64> {
        (self.size > 0).then(|| (self.taken as f64 / self.size as f64).min(1.0))
    }

    /// Appends the next block to `text`, and says whether it was the last.
    pub fn append(
        &mut self,
        text: &mut String,
        path: &Path,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let mut bytes = std::mem::take(&mut self.carried);
        let last = ((&mut self.source)
            .take(Self::BYTES)
            .read_to_end(&mut bytes)? as u64)
            < Self::BYTES;
        if let Some(end) = bytes.iter().rposition(u8::is_ascii).filter(|_| !last) {
            self.carried = bytes.split_off(end + 1);
        }
        self.taken += bytes.len() as u64;

        let decoding = match &mut self.decoding {
            Some(decoding) => decoding,
            unset => unset.insert(Decoding::detect(&bytes, options)?),
        };
        text.push_str(&decoding.decode(bytes, last, path, notes)?);
        Ok(last)
    }
}
