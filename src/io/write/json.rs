//! Writes JSON on one line, safe for a terminal.

use std::io::Write;

use serde::ser::{Error as _, Serialize, SerializeSeq, Serializer};

use crate::error::{Result, is_unprintable};
use crate::model::{Model, Price};

pub(super) fn write_json(out: impl Write, value: &impl Serialize) -> Result<()> {
    let mut out = std::io::BufWriter::with_capacity(1 << 16, out);
    append(&mut out, value).map_err(std::io::Error::from)?;
    Ok(out
        .write_all(b"\n")
        .and_then(|()| out.into_inner().map(drop).map_err(Into::into))?)
}

fn append(out: impl Write, value: &(impl Serialize + ?Sized)) -> serde_json::Result<()> {
    value.serialize(&mut serde_json::Serializer::with_formatter(out, Style))
}

struct Style;

impl serde_json::ser::Formatter for Style {
    /// Also escapes the control characters that JSON lets through, since a terminal acts on them.
    #[inline]
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        fragment: &str,
    ) -> std::io::Result<()> {
        if fragment.bytes().all(|byte| byte < 0x7f) {
            return out.write_all(fragment.as_bytes());
        }
        fragment
            .chars()
            .try_for_each(|character| match is_unprintable(character) {
                true => write!(out, "\\u{:04x}", u32::from(character)),
                false => write!(out, "{character}"),
            })
    }

    /// Bytes are [`Rendered`] already.
    fn write_byte_array<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        bytes: &[u8],
    ) -> std::io::Result<()> {
        out.write_all(bytes)
    }
}

/// JSON text that [`write_json`] passes through.
struct Rendered(Vec<u8>);

impl Serialize for Rendered {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_bytes(&self.0)
    }
}

/// A list in the form of `record::Price`. A bottleneck may hold every entity at one price, so what
/// follows the entity's name is rendered once for each run of like entries.
pub(super) struct Prices<'a>(pub &'a Model, pub &'a [Price]);

impl Prices<'_> {
    fn render(&self, entries: &[Price], text: &mut Vec<u8>) -> serde_json::Result<()> {
        let mut tail = Vec::new();
        for alike in entries
            .chunk_by(|one, other| (one.commodity, &one.price) == (other.commodity, &other.price))
        {
            tail.extend(br#","commodity":"#);
            append(&mut tail, self.0.commodity_name(alike[0].commodity))?;
            tail.extend(br#","price":"#);
            append(&mut tail, &alike[0].price)?;
            tail.extend(b"},");
            for entry in alike {
                text.extend(br#"{"entity":"#);
                append(&mut *text, self.0.entity_name(entry.entity))?;
                text.extend(&tail);
            }
            tail.clear();
        }
        text.pop();
        Ok(())
    }
}

impl Serialize for Prices<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let mut text = Rendered(Vec::new());
        for entries in self.1.chunks(2048) {
            self.render(entries, &mut text.0)
                .map_err(S::Error::custom)?;
            list.serialize_element(&text)?;
            text.0.clear();
        }
        list.end()
    }
}
