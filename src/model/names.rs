//! A list of distinct names in one buffer, with look-up by text.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, Result};

#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<u32>,
    index: HashTable<Slot>,
    hasher: DefaultHashBuilder,
}

/// Carries the start of the name, so that looking up a short one touches no other memory.
#[derive(Debug, Clone, Copy)]
struct Slot {
    head: u64,
    length: u32,
    position: u32,
}

/// The first eight bytes, padded with zeros.
#[inline]
fn head(name: &str) -> u64 {
    let bytes = name.as_bytes();
    match (bytes.first_chunk(), bytes.first_chunk(), bytes.last_chunk()) {
        (Some(eight), ..) => u64::from_le_bytes(*eight),
        (None, Some(first), Some(last)) => {
            let rest = u64::from(u32::from_le_bytes(*last)) << (8 * (bytes.len() - 4));
            u64::from(u32::from_le_bytes(*first)) | rest
        }
        _ => bytes.iter().rev().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    }
}

#[inline]
fn hash(hasher: &DefaultHashBuilder, name: &str) -> u64 {
    if name.len() <= 8 { hasher.hash_one(head(name)) } else { hasher.hash_one(name) }
}

fn slice<'a>(text: &'a str, ends: &[u32], position: usize) -> &'a str {
    let start = position.checked_sub(1).map_or(0, |before| ends[before]);
    &text[start as usize..ends[position] as usize]
}

impl Names {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, position: usize) -> &str {
        slice(&self.text, &self.ends, position)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.get(position))
    }

    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<usize> {
        let head = head(name);
        let slot = self.index.find(hash(&self.hasher, name), |slot| {
            slot.head == head
                && slot.length as usize == name.len()
                && (name.len() <= 8 || self.get(slot.position as usize) == name)
        });
        slot.map(|slot| slot.position as usize)
    }

    /// Like [`Self::find`], with an error that calls the name a `what`.
    #[inline(always)]
    pub fn require(&self, what: &str, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| Error::unknown(what, name, self.iter()))
    }

    pub fn reserve(&mut self, count: usize) {
        let Self { text, ends, index, hasher } = self;
        ends.reserve(count);
        index.reserve(count, |slot| hash(hasher, slice(text, ends, slot.position as usize)));
    }

    /// Adds the name of a new `what` and returns its position.
    pub fn push(&mut self, what: &str, name: &str) -> Result<usize> {
        if name.is_empty() {
            return Err(Error::invalid(format!("the {what} has no name"), "give it one"));
        }
        if self.find(name).is_some() {
            return Err(Error::repeated(what, name));
        }
        let end = u32::try_from(self.text.len() + name.len())
            .map_err(|_| Error::limit("the names pass 4 GB in all", "use shorter names"))?;
        let position = self.len();
        let Self { text, ends, index, hasher } = self;
        text.push_str(name);
        ends.push(end);
        let slot = Slot { head: head(name), length: name.len() as u32, position: position as u32 };
        index.insert_unique(hash(hasher, name), slot, |slot| hash(hasher, slice(text, ends, slot.position as usize)));
        Ok(position)
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends
    }
}
