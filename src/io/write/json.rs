//! Writes JSON on one line, safe for a terminal.

use std::io::Write;

use hashbrown::HashMap;
use serde::ser::{Error as _, Serialize, SerializeSeq, Serializer};

use crate::error::{Result, is_unprintable};
use crate::model::{Model, Price};
use crate::proof::record;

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

pub(super) fn named<'a>(model: &'a Model, entry: &Price) -> record::Price<'a> {
    record::Price {
        entity: model.entity_name(entry.entity).into(),
        commodity: model.commodity_name(entry.commodity).into(),
        price: entry.price.clone(),
    }
}

/// A list of [`record::Price`], made as it is written. A bottleneck may hold every entity at one
/// price, so a run of like entries renders its first record, and then changes only the name.
/// The record of a long price is kept for its later runs.
pub(super) struct Prices<'a>(pub &'a Model, pub &'a [Price]);

impl Prices<'_> {
    const A_PIECE: usize = 2048;

    fn render(&self, entries: &[Price], text: &mut Vec<u8>) -> serde_json::Result<()> {
        const NO_NAME: &[u8] = b"\"\"";
        let mut short = Vec::new();
        let mut long = HashMap::new();

        for alike in entries
            .chunk_by(|one, other| (one.commodity, &one.price) == (other.commodity, &other.price))
        {
            short.clear();
            let blank = match alike[0].price.small() {
                Some(_) => &mut short,
                None => long
                    .entry((alike[0].commodity, &alike[0].price))
                    .or_default(),
            };
            if blank.is_empty() {
                let unnamed = record::Price {
                    entity: "".into(),
                    ..named(self.0, &alike[0])
                };
                append(&mut *blank, &unnamed)?;
                blank.push(b',');
            }

            let name_at = blank
                .windows(NO_NAME.len())
                .position(|window| window == NO_NAME)
                .unwrap_or(0);

            for entry in alike {
                text.extend(&blank[..name_at]);
                append(&mut *text, self.0.entity_name(entry.entity))?;
                text.extend(&blank[name_at + NO_NAME.len()..]);
            }
        }
        text.pop();
        Ok(())
    }
}

impl Serialize for Prices<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(None)?;
        let mut text = Rendered(Vec::new());
        for entries in self.1.chunks(Self::A_PIECE) {
            self.render(entries, &mut text.0)
                .map_err(S::Error::custom)?;
            list.serialize_element(&text)?;
            text.0.clear();
        }
        list.end()
    }
}
