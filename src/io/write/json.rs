//! Writes JSON on one line, safe for a terminal.

use std::io::{BufWriter, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use crate::error::{Result, is_unprintable};

const BUFFER_BYTES: usize = 1 << 16;
/// The first byte past the printable ones of ASCII.
const DELETE: u8 = 0x7f;

/// Writes a result, with the release that made it.
pub(super) fn write_json(out: impl Write, record: &impl Serialize) -> Result<()> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, Escaping(out));
    record
        .serialize(&mut Serializer::with_formatter(&mut buffer, LeftOpen(0)))
        .map_err(std::io::Error::from)?;
    close_result(buffer)
}

fn close_result(mut buffer: BufWriter<Escaping<impl Write>>) -> Result<()> {
    write!(
        buffer,
        ",\"{}\":\"{}\"}}",
        crate::proof::record::RELEASE_FIELD,
        env!("CARGO_PKG_VERSION")
    )?;

    // The end of the line must not be escaped.
    let Escaping(mut out) = buffer.into_inner().map_err(std::io::Error::from)?;
    Ok(out.write_all(b"\n")?)
}

pub(super) fn write_plain_json(out: impl Write, value: &impl Serialize) -> Result<()> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, Escaping(out));
    serde_json::to_writer(&mut buffer, value).map_err(std::io::Error::from)?;
    let Escaping(mut out) = buffer.into_inner().map_err(std::io::Error::from)?;
    Ok(out.write_all(b"\n")?)
}

/// Writes a record with one more field at its end, unless that is `None`. The field is made and
/// written out on another thread, since it can be as long as all the rest.
pub(super) fn write_json_ending_in<R: Serialize, F: Serialize>(
    out: impl Write,
    record: impl FnOnce() -> R,
    name: &str,
    field: impl FnOnce() -> Option<F> + Send,
) -> Result<()> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, Escaping(out));
    let mut text = None;
    rayon::in_place_scope(|scope| {
        scope.spawn(|_| text = field().map(|field| serde_json::to_vec(&field)));
        record().serialize(&mut Serializer::with_formatter(&mut buffer, LeftOpen(0)))
    })
    .map_err(std::io::Error::from)?;

    if let Some(text) = text {
        write!(buffer, ",\"{name}\":")?;
        buffer.write_all(&text.map_err(std::io::Error::from)?)?;
    }
    close_result(buffer)
}

/// Leaves the outermost object open. It holds the present depth.
struct LeftOpen(usize);

impl Formatter for LeftOpen {
    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> std::io::Result<()> {
        self.0 += 1;
        out.write_all(b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> std::io::Result<()> {
        self.0 -= 1;
        if self.0 > 0 {
            out.write_all(b"}")
        } else {
            Ok(())
        }
    }
}

/// Escapes the control characters that JSON lets through, since a terminal acts on them. They can
/// stand only in strings, so it need not know where those are.
///
/// Invariant: each write holds whole characters, as the buffer never splits one of serde's.
struct Escaping<W>(W);

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        // Unlike `all`, a maximum has no early exit, and so runs on vectors.
        if bytes.iter().copied().fold(0, u8::max) < DELETE {
            return self.0.write_all(bytes).map(|()| bytes.len());
        }

        let mut escaped = Vec::with_capacity(bytes.len());
        for character in str::from_utf8(bytes)
            .map_err(std::io::Error::other)?
            .chars()
        {
            match is_unprintable(character) {
                true => write!(escaped, "\\u{:04x}", u32::from(character))?,
                false => escaped.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        self.0.write_all(&escaped).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.0.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_hold_wherever_the_buffer_fills() {
        let long = "\u{202e}é".repeat(BUFFER_BYTES);
        let names: Vec<_> = std::iter::repeat_n("é\u{9b}\u{7f}x", BUFFER_BYTES)
            .chain([&*long])
            .collect();
        let mut out = Vec::new();
        write_plain_json(&mut out, &names).unwrap();

        let text = String::from_utf8(out).unwrap();
        assert!(!text.trim_end().contains(is_unprintable));
        assert_eq!(serde_json::from_str::<Vec<String>>(&text).unwrap(), names);
    }
}
