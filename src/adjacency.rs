//! Sparse graphs, as the model and the engines both store them.

/// A list of neighbours for each node, stored end to end.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Adjacency {
    pub start: Vec<u32>,
    pub targets: Vec<u32>,
}

impl Adjacency {
    /// A counting sort of `pairs` by their first member. It keeps their order within a node.
    pub fn from_pairs(nodes: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut start = vec![0_u32; nodes + 2];
        pairs
            .clone()
            .for_each(|(node, _)| start[node as usize + 2] += 1);
        for node in 1..start.len() {
            start[node] += start[node - 1];
        }
        let mut targets = vec![0; start[nodes + 1] as usize];
        pairs.for_each(|(node, target)| {
            let next = &mut start[node as usize + 1];
            targets[*next as usize] = target;
            *next += 1;
        });
        start.pop();
        Self { start, targets }
    }

    pub fn node_count(&self) -> usize {
        self.start.len() - 1
    }

    #[inline]
    pub fn range(&self, node: usize) -> std::ops::Range<usize> {
        self.start[node] as usize..self.start[node + 1] as usize
    }

    #[inline]
    pub fn of(&self, node: usize) -> &[u32] {
        &self.targets[self.range(node)]
    }

    /// Whether `target` is among a node's neighbours, which must be sorted.
    #[inline]
    pub fn links(&self, node: usize, target: u32) -> bool {
        self.of(node).binary_search(&target).is_ok()
    }

    /// Where `target` lies among all targets, if it is one of a node's neighbours, which must be sorted.
    #[inline]
    pub fn place(&self, node: usize, target: u32) -> usize {
        self.range(node).start + self.of(node).partition_point(|other| *other < target)
    }

    pub fn pairs(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        (0..self.node_count()).flat_map(|node| {
            self.of(node)
                .iter()
                .map(move |target| (node as u32, *target))
        })
    }

    pub fn sorted_without_repeats(mut self) -> Self {
        let mut kept = 0;
        for node in 0..self.node_count() {
            let range = self.range(node);
            self.targets[range.clone()].sort_unstable();
            self.start[node] = kept as u32;
            let mut last = None;
            for position in range {
                let target = self.targets[position];
                if last.replace(target) != Some(target) {
                    self.targets[kept] = target;
                    kept += 1;
                }
            }
        }

        let nodes = self.node_count();
        self.start[nodes] = kept as u32;
        self.targets.truncate(kept);
        self
    }
}
