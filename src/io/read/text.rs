//! Bytes to text: the one place that knows about files, standard input and encodings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::ReadOptions;
use crate::error::{Error, Result, quote};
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
pub(crate) fn read(
    path: &Path,
    growth: usize,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<String> {
    let too_large = || {
        let cause = format!(
            "the file is larger than the limit of {} GiB",
            limits::FILE_BYTES >> 30
        );
        Error::limit(cause, "check that it is the right file")
    };
    let (source, size) = open(path)?;
    if size > limits::FILE_BYTES {
        return Err(too_large());
    }
    memory::require(size as usize * (1 + growth), "reading the file")?;
    let mut bytes = Vec::with_capacity(size as usize);
    if source
        .take(limits::FILE_BYTES + 1)
        .read_to_end(&mut bytes)? as u64
        > limits::FILE_BYTES
    {
        return Err(too_large());
    }
    memory::require(bytes.len() * growth, "reading the file")?;
    Decoding::detect(&bytes, options)?.decode(bytes, true, path, notes)
}

enum Decoding {
    /// A mark in the file or the user has said which encoding it is.
    Known(Decoder),
    /// UTF-8 where it is valid, or else Windows-1252.
    Unmarked,
}

impl Decoding {
    fn detect(start: &[u8], options: &ReadOptions) -> Result<Self> {
        let named = options.encoding.as_deref().map(|label| {
            Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                let remedy = "use a name such as utf-8, utf-16le, windows-1252 or shift_jis";
                Error::invalid(format!("{} is not an encoding", quote(label)), remedy)
            })
        });
        if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0") {
            return Err(Error::syntax(
                "this is a workbook or an archive",
                "save it as CSV",
            ));
        }
        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let wide = match start {
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
            _ => None,
        };
        Ok(match marked.or(named.transpose()?).or(wide) {
            Some(encoding) => Self::Known(encoding.new_decoder_with_bom_removal()),
            None => Self::Unmarked,
        })
    }

    fn decode(
        &mut self,
        bytes: Vec<u8>,
        last: bool,
        path: &Path,
        notes: &mut Vec<String>,
    ) -> Result<String> {
        let Self::Known(decoder) = self else {
            let bytes = match String::from_utf8(bytes) {
                Ok(text) => return Ok(text),
                Err(error) => error.into_bytes(),
            };
            let note = "not UTF-8, so read as Windows-1252; --encoding names another";
            notes.push(super::note(path, note));
            *self = Self::Known(WINDOWS_1252.new_decoder_without_bom_handling());
            return self.decode(bytes, last, path, notes);
        };
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or(0));
        match decoder
            .decode_to_string_without_replacement(&bytes, &mut text, last)
            .0
        {
            DecoderResult::InputEmpty => Ok(text),
            _ => {
                let cause = format!("the text is not valid {}", decoder.encoding().name());
                let remedy = format!("save it again as {}", UTF_8.name());
                Err(Error::syntax(cause, remedy).at(place(&text, text.len())))
            }
        }
    }
}

/// A file of any length, decoded a block at a time.
pub(crate) struct Blocks {
    source: Box<dyn Read + Send>,
    decoding: Option<Decoding>,
    /// The start of a line that the last block cut, which may end inside a character.
    carried: Vec<u8>,
}

impl Blocks {
    const BYTES: u64 = 1 << 20;

    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self {
            source: open(path)?.0,
            decoding: None,
            carried: Vec::new(),
        })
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
        let decoding = match &mut self.decoding {
            Some(decoding) => decoding,
            unset => unset.insert(Decoding::detect(&bytes, options)?),
        };
        text.push_str(&decoding.decode(bytes, last, path, notes)?);
        Ok(last)
    }
}

/// The number of line ends in `text`, of any convention.
pub(crate) fn count_lines(text: &[u8]) -> usize {
    let lone_returns =
        memchr::memchr_iter(b'\r', text).filter(|at| text.get(at + 1) != Some(&b'\n'));
    memchr::memchr_iter(b'\n', text).count() + lone_returns.count()
}

/// The line and column of a byte offset.
pub(crate) fn place(text: &str, offset: usize) -> String {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_start = before.rfind(['\n', '\r']).map_or(0, |end| end + 1);
    let column = before[line_start..].chars().count() + 1;
    format!(
        "line {}, column {column}",
        count_lines(before.as_bytes()) + 1
    )
}
