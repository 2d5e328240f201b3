//! A distribution over the states of a queue whose servers change: how many are busy, and how many wait.

/// With `servers` scheduled, either no more are busy and the number present tells all, or some are on
/// overtime and nobody else begins.
#[derive(Clone, Default)]
pub(super) struct Mass {
    pub(super) servers: usize,
    /// By the number present, from `first`.
    pub(super) main: Vec<f64>,
    pub(super) first: usize,
    /// By one less than the number on overtime, and then by the number waiting.
    pub(super) overtime: Vec<Vec<f64>>,
}

/// Adds `weight` times `terms` to `sums` from a place, which it lengthens to hold them.
pub(super) fn add_at(sums: &mut Vec<f64>, place: usize, weight: f64, terms: &[f64]) {
    if sums.len() < place + terms.len() {
        sums.resize(place + terms.len(), 0.0);
    }
    (sums[place..].iter_mut().zip(terms)).for_each(|(sum, term)| *sum += weight * term);
}

impl Mass {
    pub(super) fn none(servers: usize) -> Self {
        Self {
            servers,
            ..Self::default()
        }
    }

    /// So many present for certain.
    pub(super) fn at(present: usize, servers: usize) -> Self {
        Self {
            main: vec![1.0],
            first: present,
            ..Self::none(servers)
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.main.is_empty() && self.overtime.is_empty()
    }

    pub(super) fn len(&self) -> usize {
        self.main.len() + self.overtime.iter().map(Vec::len).sum::<usize>()
    }

    /// Each state's number busy, number waiting, and mass.
    pub(super) fn states(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        let servers = self.servers;
        let main = (self.first..).zip(&self.main);
        let rows = (servers + 1..).zip(&self.overtime);
        (main.map(move |(n, &mass)| (n.min(servers), n.saturating_sub(servers), mass))).chain(
            rows.flat_map(|(busy, row)| {
                (0..)
                    .zip(row)
                    .map(move |(waiting, &mass)| (busy, waiting, mass))
            }),
        )
    }

    /// The sum of the masses, each times a function of the numbers busy and waiting.
    pub(super) fn sum(&self, of: impl Fn(usize, usize) -> f64) -> f64 {
        self.states()
            .map(|(busy, waiting, mass)| mass * of(busy, waiting))
            .sum()
    }

    /// Adds to the main line, from the number `first`.
    pub(super) fn add_to_main(&mut self, first: usize, weight: f64, masses: &[f64]) {
        if self.main.is_empty() {
            self.first = first;
        } else if first < self.first && !masses.is_empty() {
            self.main
                .splice(..0, std::iter::repeat_n(0.0, self.first - first));
            self.first = first;
        }
        if !masses.is_empty() {
            add_at(&mut self.main, first - self.first, weight, masses);
        }
    }

    /// The row with so many busy, who are more than the servers.
    pub(super) fn row(&mut self, busy: usize) -> &mut Vec<f64> {
        let place = busy - self.servers - 1;
        if self.overtime.len() <= place {
            self.overtime.resize(place + 1, Vec::new());
        }
        &mut self.overtime[place]
    }

    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        self.add_to_main(other.first, weight, &other.main);
        for (busy, row) in (self.servers + 1..).zip(&other.overtime) {
            add_at(self.row(busy), 0, weight, row);
        }
    }

    /// The same states once this many are scheduled. Added servers take waiting customers at once.
    pub(super) fn with_servers(self, servers: usize) -> Self {
        if servers == self.servers {
            return self;
        }
        let mut next = Self::none(servers);
        for (busy, waiting, mass) in self.states() {
            match busy > servers {
                true => add_at(next.row(busy), waiting, mass, &[1.0]),
                false => next.add_to_main(busy + waiting, mass, &[1.0]),
            }
        }
        next
    }

    /// Takes out the states in which a server is free, and gives their mass.
    pub(super) fn take_free(&mut self) -> f64 {
        let free = self.servers.saturating_sub(self.first).min(self.main.len());
        self.first += free;
        self.main.drain(..free).sum()
    }

    /// Drops the ends that are below `least`.
    pub(super) fn trim(&mut self, least: f64) {
        for row in self.overtime.iter_mut().chain([&mut self.main]) {
            while row.pop_if(|mass| *mass < least).is_some() {}
        }
        while self.overtime.pop_if(|row| row.is_empty()).is_some() {}
        let dropped = self.main.iter().take_while(|&&mass| mass < least).count();
        self.main.drain(..dropped);
        self.first += dropped;
    }

    /// Whether each state's mass is another's to eleven digits, or differs only by what is dropped.
    pub(super) fn is_close_to(&self, other: &Self) -> bool {
        const SHARE: f64 = 1e-11;
        const DROPPED: f64 = 1e-17;

        let are_close = |[a, b]: [(usize, &[f64]); 2]| {
            let at = |(first, row): (usize, &[f64]), n: usize| {
                n.checked_sub(first)
                    .and_then(|i| row.get(i))
                    .copied()
                    .unwrap_or(0.0)
            };
            (a.0.min(b.0)..(a.0 + a.1.len()).max(b.0 + b.1.len()))
                .all(|n| (at(a, n) - at(b, n)).abs() <= SHARE * at(a, n) + DROPPED)
        };
        let masses = [self, other];
        let row =
            |place| masses.map(|mass| (0, mass.overtime.get(place).map_or(&[][..], Vec::as_slice)));
        // With a server free in every state, it does not matter how many more are.
        let has_room =
            |mass: &Self| mass.overtime.is_empty() && mass.first + mass.main.len() <= mass.servers;
        (self.servers == other.servers || (has_room(self) && has_room(other)))
            && are_close(masses.map(|mass| (mass.first, &mass.main[..])))
            && (0..self.overtime.len().max(other.overtime.len())).all(|place| are_close(row(place)))
    }

    /// The total difference from another.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let mut difference = self.clone();
        difference.add(-1.0, other);
        difference.states().map(|state| state.2.abs()).sum()
    }
}
