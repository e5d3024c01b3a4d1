//! Many short lists that grow and shrink, in one allocation.

#[derive(Clone, Copy, Default)]
struct Stretch {
    start: u32,
    length: u32,
    room: u32,
}

#[derive(Clone, Default)]
pub(super) struct Lists<T> {
    extents: Vec<Stretch>,
    entries: Vec<T>,
}

/// The lines of a sparse matrix: each entry's place in its line, and its value.
pub(super) type SparseLines = Lists<(u32, f64)>;

impl<T: Copy + Default> Lists<T> {
    /// `count` lists, filled from entries that each name their list.
    pub fn new(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut extents = vec![Stretch::default(); count];
        for (list, _) in entries.clone() {
            extents[list as usize].room += 1;
        }
        let mut total = 0;
        for extent in &mut extents {
            extent.start = total;
            total += extent.room;
        }

        let mut lists = Self {
            extents,
            entries: vec![T::default(); total as usize],
        };
        entries.for_each(|(list, entry)| lists.push(list as usize, entry));
        lists
    }

    #[inline]
    pub fn of(&self, list: usize) -> &[T] {
        let Stretch { start, length, .. } = self.extents[list];
        &self.entries[start as usize..][..length as usize]
    }

    #[inline]
    pub fn of_mut(&mut self, list: usize) -> &mut [T] {
        let Stretch { start, length, .. } = self.extents[list];
        &mut self.entries[start as usize..][..length as usize]
    }

    #[inline]
    pub fn push(&mut self, list: usize, entry: T) {
        if self.extents[list].length == self.extents[list].room {
            self.move_to_end(list);
        }
        let extent = &mut self.extents[list];
        self.entries[(extent.start + extent.length) as usize] = entry;
        extent.length += 1;
    }

    /// The old place is not used again. Doubling keeps that waste under the size of the list.
    fn move_to_end(&mut self, list: usize) {
        let extent = &mut self.extents[list];
        let (old, new) = (extent.start as usize, self.entries.len());
        self.entries
            .extend_from_within(old..old + extent.length as usize);
        extent.start = new as u32;
        extent.room = 2 * extent.length + 2;
        self.entries
            .resize(new + extent.room as usize, T::default());
    }

    /// The last entry takes its place.
    #[inline]
    pub fn swap_remove(&mut self, list: usize, at: usize) -> T {
        let entries = self.of_mut(list);
        let removed = entries[at];
        entries[at] = entries[entries.len() - 1];
        self.extents[list].length -= 1;
        removed
    }

    pub fn clear(&mut self, list: usize) {
        self.extents[list].length = 0;
    }
}

impl SparseLines {
    /// Takes out the entry of a line at this place, if there is one.
    #[inline]
    pub fn take(&mut self, line: usize, place: u32) -> Option<f64> {
        let at = self.of(line).iter().position(|entry| entry.0 == place)?;
        Some(self.swap_remove(line, at).1)
    }
}

/// A vector with the places at which it may not be 0.
#[derive(Clone, Default)]
pub(super) struct Scattered {
    pub values: Vec<f64>,
    /// A place may come twice, except in the result of a solve.
    pub places: Vec<u32>,
}

impl Scattered {
    pub fn new(length: usize) -> Self {
        Self {
            values: vec![0.0; length],
            places: Vec::new(),
        }
    }

    pub fn clear(&mut self) {
        for place in self.places.drain(..) {
            self.values[place as usize] = 0.0;
        }
    }

    #[inline]
    pub fn add(&mut self, place: u32, amount: f64) {
        let value = &mut self.values[place as usize];
        if *value == 0.0 {
            self.places.push(place);
        }
        *value += amount;
    }

    #[inline]
    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        let places = self.places.iter();
        places.map(|place| (*place as usize, self.values[*place as usize]))
    }
}
