//! A list of distinct names in one buffer, with look-up by text.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};

use crate::error::{Error, Result};

#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<u32>,
    /// The [`key`] of each name.
    keys: Vec<u64>,
    index: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

/// A name of up to this many bytes is all in its key.
const SHORT: usize = 7;

/// A short name with its length, in one word.
#[derive(Clone, Copy)]
pub(crate) struct ShortName(u64);

impl ShortName {
    #[inline(always)]
    pub fn new(name: &str) -> Option<Self> {
        let bytes = name.as_bytes();
        let word = match (bytes.first_chunk(), bytes.last_chunk()) {
            _ if bytes.len() > SHORT => return None,
            (Some(first), Some(last)) => {
                u64::from(u32::from_le_bytes(*first))
                    | u64::from(u32::from_le_bytes(*last)) << (8 * (bytes.len() - 4))
            }
            _ => bytes
                .iter()
                .rev()
                .fold(0, |word, byte| word << 8 | u64::from(*byte)),
        };
        Some(Self(word | (bytes.len() as u64) << (8 * SHORT)))
    }
}

/// A short name itself, or a long one's hash with a bit that no short name has.
#[inline(always)]
fn key(hasher: &DefaultHashBuilder, name: &str) -> u64 {
    ShortName::new(name).map_or_else(|| hasher.hash_one(name) | 1 << 63, |short| short.0)
}

impl Names {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, position: usize) -> &str {
        let start = position
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[position] as usize]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|position| self.get(position))
    }

    #[inline(always)]
    pub fn find(&self, name: &str) -> Option<usize> {
        let key = key(&self.hasher, name);
        let is_it = |at: &u32| {
            self.keys[*at as usize] == key
                && (name.len() <= SHORT || self.get(*at as usize) == name)
        };
        self.index
            .find(self.hasher.hash_one(key), is_it)
            .map(|position| *position as usize)
    }

    #[inline(always)]
    pub fn find_short(&self, ShortName(key): ShortName) -> Option<u32> {
        self.index
            .find(self.hasher.hash_one(key), |at| {
                self.keys[*at as usize] == key
            })
            .copied()
    }

    /// Like [`Self::find`], with an error that calls the name a `what`.
    #[inline(always)]
    pub fn require(&self, what: &str, name: &str) -> Result<usize> {
        self.find(name)
            .ok_or_else(|| Error::unknown(what, name, self.iter()))
    }

    pub fn reserve(&mut self, count: usize) {
        self.ends.reserve(count);
        self.keys.reserve(count);
        self.index.reserve(count, |position| {
            self.hasher.hash_one(self.keys[*position as usize])
        });
    }

    /// Adds the name of a new `what` and returns its position.
    pub fn push(&mut self, what: &str, name: &str) -> Result<usize> {
        if name.is_empty() {
            return Err(Error::invalid(
                format!("the {what} has no name"),
                "give it one",
            ));
        }
        if self.find(name).is_some() {
            return Err(Error::repeated(what, name));
        }

        let end = u32::try_from(self.text.len() + name.len())
            .map_err(|_| Error::limit("the names pass 4 GB in all", "use shorter names"))?;
        let position = self.len();
        let key = key(&self.hasher, name);
        let Self {
            text,
            ends,
            keys,
            index,
            hasher,
        } = self;

        text.push_str(name);
        ends.push(end);
        keys.push(key);
        index.insert_unique(hasher.hash_one(key), position as u32, |position| {
            hasher.hash_one(keys[*position as usize])
        });
        Ok(position)
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.ends == other.ends
    }
}
