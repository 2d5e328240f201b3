//! A sequence in which neighbours that are alike are counted, so that a long line is a small value.

/// Runs of equal items, each with its length. No run is empty.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Row<T>(Vec<(T, u32)>);

impl<T> Default for Row<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

/// Whether it matters where in a row an item is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Matters,
    Free,
}

impl Order {
    /// The places that can be told apart in a run of `count`, each with how many it stands for.
    pub(crate) fn places(self, count: u32) -> impl Iterator<Item = (u32, f64)> {
        let (places, each) = match self {
            Self::Matters => (count, 1),
            Self::Free => (1, count),
        };
        (0..places).map(move |place| (place, f64::from(each)))
    }
}

impl<T: Copy + Eq> Row<T> {
    /// Each run's index, item and length.
    pub(crate) fn runs(&self) -> impl DoubleEndedIterator<Item = (usize, T, u32)> {
        (self.0.iter().enumerate()).map(|(run, &(item, count))| (run, item, count))
    }

    pub(crate) fn len(&self) -> u32 {
        self.count(|_| true)
    }

    pub(crate) fn count(&self, counts: impl Fn(T) -> bool) -> u32 {
        self.0.iter().filter(|r| counts(r.0)).map(|r| r.1).sum()
    }

    /// The first run whose item is wanted.
    pub(crate) fn find(&self, is_wanted: impl Fn(T) -> bool) -> Option<(usize, T)> {
        (self.runs().map(|(run, item, _)| (run, item))).find(|&(_, item)| is_wanted(item))
    }

    pub(crate) fn push(&mut self, item: T, count: u32) {
        match self.0.last_mut() {
            Some(last) if last.0 == item => last.1 += count,
            _ if count > 0 => self.0.push((item, count)),
            _ => {}
        }
    }

    pub(crate) fn push_front(&mut self, item: T) {
        self.0.insert(0, (item, 1));
    }

    /// Removes one item of a run.
    pub(crate) fn take(&mut self, run: usize) -> T {
        let (item, count) = self.0[run];
        self.0[run].1 -= 1;
        if count == 1 {
            self.0.remove(run);
        }
        item
    }

    pub(crate) fn pop(&mut self) -> Option<T> {
        Some(self.take(self.0.len().checked_sub(1)?))
    }

    /// Changes the item at one place of a run.
    pub(crate) fn replace(&mut self, run: usize, place: u32, new: T) {
        let (old, count) = self.0[run];
        let parts = [(old, place), (new, 1), (old, count - place - 1)];
        (self.0).splice(run..=run, parts.into_iter().filter(|part| part.1 > 0));
    }

    pub(crate) fn retain(&mut self, keeps: impl Fn(usize, T) -> bool) {
        let mut runs = 0..;
        (self.0).retain(|&(item, _)| runs.next().is_some_and(|run| keeps(run, item)));
    }

    /// Sorts by `key`, keeping the order of ties, and joins neighbouring runs that are alike.
    pub(crate) fn tidy<K: Ord>(&mut self, key: impl Fn(T) -> K) {
        for end in 1..self.0.len() {
            let last_key = key(self.0[end].0);
            let place = self.0[..end].partition_point(|run| key(run.0) <= last_key);
            self.0[place..=end].rotate_right(1);
        }
        self.0.dedup_by(|later, earlier| {
            let is_alike = later.0 == earlier.0;
            earlier.1 += if is_alike { later.1 } else { 0 };
            is_alike
        });
    }
}
