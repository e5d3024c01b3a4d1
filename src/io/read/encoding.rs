//! Bytes to characters.
//!
//! A byte-order mark decides, then the caller, then an XML declaration. Anything else is UTF-8 if it
//! mostly is, and otherwise in the legacy encoding that chardetng finds likeliest.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::lines::{count_lines, place};
use super::{ReadOptions, note};
use crate::error::{Error, ErrorKind, Result, Setting, quote};

/// The guess looks at this much, from the first byte beyond ASCII.
const SAMPLE_BYTES: usize = 1 << 18;

pub(super) enum Decoding {
    Known(Decoder),
    /// UTF-8 so far.
    Unmarked(Clues),
}

/// What the earlier blocks of a file held.
#[derive(Default)]
pub(super) struct Clues {
    /// Valid characters beyond ASCII, which a legacy encoding forms only by chance.
    wide: usize,
    stray: usize,
    lines: usize,
}

fn named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let remedy = "give {} a name such as utf-8, utf-16le, windows-1252 or shift_jis";
        Error::needing(
            ErrorKind::Invalid,
            format!("{} is not an encoding", quote(label)),
            remedy,
            &[Setting::named("encoding")],
        )
    })
}

/// The encoding that an XML declaration names.
fn declared(start: &[u8]) -> Option<&str> {
    let declaration = start
        .trim_ascii_start()
        .strip_prefix(b"<?xml")?
        .split(|byte| *byte == b'>')
        .next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1)
}

impl Decoding {
    pub fn detect(start: &[u8], options: &ReadOptions) -> Result<Self> {
        if is_workbook(start) {
            return Err(Error::syntax(
                "this is a workbook or an archive",
                "name a text file",
            ));
        }
        if start.starts_with(b"\x1f\x8b") {
            return Err(Error::syntax(
                "the file is compressed with gzip",
                "unpack it first",
            ));
        }

        // Version 4 of NetCDF is HDF5 inside.
        if matches!(start, [b'C', b'D', b'F', 1 | 2 | 5, ..]) || start.starts_with(b"\x89HDF") {
            return Err(Error::syntax(
                "this is a NetCDF or HDF5 file, which is not read",
                "save its tables as CSV",
            ));
        }

        let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
        let asked = options.encoding.as_deref().map(named).transpose()?;
        let wide = match start {
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, _, ..] => Some(UTF_16BE),
            _ => None,
        };
        let encoding = match marked.or(asked).or(wide) {
            // Editors leave a declaration of Unicode as it is when they save in a code page.
            None => declared(start)
                .map(named)
                .transpose()?
                .filter(|own| own.output_encoding() != UTF_8),
            known => known,
        };

        Ok(match encoding {
            Some(encoding) if encoding != UTF_8 || marked.is_none() => {
                Self::Known(encoding.new_decoder_with_bom_removal())
            }
            // The mark settles it, whatever stray bytes follow.
            Some(_) => Self::Unmarked(Clues {
                wide: usize::MAX / 2,
                ..Clues::default()
            }),
            None => Self::Unmarked(Clues::default()),
        })
    }

    pub fn decode(
        &mut self,
        mut bytes: Vec<u8>,
        last: bool,
        path: &Path,
        notes: &mut Vec<String>,
    ) -> Result<String> {
        let evidence = match self {
            Self::Known(decoder) => return strictly(decoder, &bytes, last),
            Self::Unmarked(evidence) => evidence,
        };
        if evidence.lines == 0 && bytes.starts_with("\u{feff}".as_bytes()) {
            bytes.drain(..'\u{feff}'.len_utf8());
        }

        let text = match String::from_utf8(bytes) {
            Ok(text) => {
                evidence.wide += if last || text.is_ascii() {
                    0
                } else {
                    count_wide(&text)
                };
                text
            }
            Err(error) => match evidence.mend(error.as_bytes(), path, notes) {
                Some(text) => text,
                None => return self.guess(error.as_bytes(), last, path, notes),
            },
        };
        if !last {
            evidence.lines += count_lines(text.as_bytes());
        }
        Ok(text)
    }

    fn guess(
        &mut self,
        bytes: &[u8],
        last: bool,
        path: &Path,
        notes: &mut Vec<String>,
    ) -> Result<String> {
        let end = bytes
            .len()
            .min(Encoding::ascii_valid_up_to(bytes) + SAMPLE_BYTES);
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&bytes[..end], last && end == bytes.len());
        let encoding = detector.guess(None, Utf8Detection::Deny);

        let flag = Setting::named("encoding").as_flag();
        notes.push(note(
            path,
            &format!(
                "not UTF-8, so read as {}; {flag} names another",
                encoding.name()
            ),
        ));
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let text = strictly(&mut decoder, bytes, last);
        *self = Self::Known(decoder);
        text
    }
}

fn count_wide(text: &str) -> usize {
    text.chars()
        .filter(|character| !character.is_ascii())
        .count()
}

impl Clues {
    /// The text, if it is UTF-8 with a few stray bytes. Those are taken for Windows-1252.
    fn mend(&mut self, bytes: &[u8], path: &Path, notes: &mut Vec<String>) -> Option<String> {
        let is_first = self.stray == 0;
        for chunk in bytes.utf8_chunks() {
            self.wide += count_wide(chunk.valid());
            self.stray += chunk.invalid().len();
        }
        if self.stray > self.wide {
            return None;
        }

        if is_first {
            let line = 1 + self.lines + count_lines(bytes.utf8_chunks().next()?.valid().as_bytes());
            let remark = format!(
                "read as UTF-8, but line {line} has a byte that is not; such bytes were read as \
                 windows-1252"
            );
            notes.push(note(path, &remark));
        }
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        Some(text)
    }
}

fn strictly(decoder: &mut Decoder, bytes: &[u8], last: bool) -> Result<String> {
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or(0));
    if decoder
        .decode_to_string_without_replacement(bytes, &mut text, last)
        .0
        == DecoderResult::InputEmpty
    {
        return Ok(text);
    }

    let cause = format!("the text is not valid {}", decoder.encoding().name());
    let remedy = "save it again as UTF-8, or name its encoding with {}";
    Err(Error::needing(
        ErrorKind::Syntax,
        cause,
        remedy,
        &[Setting::named("encoding")],
    )
    .at(place(&text, text.len())))
}

pub(super) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"\xd0\xcf\x11\xe0")
}
