//! The steps of the simulators.

/// One event of a run by splitting.
pub const SPLITTING_EVENT: f64 = 4e-8;
/// The pilot that sets the levels of splitting for one queue.
pub const SPLITTING_PILOT: f64 = 0.02;
/// Working out one quantity's estimate from its replications.
pub const ESTIMATE: f64 = 1e-5;

/// The unit of the figures in [`draw`], [`kernel`] and [`engine`], which add up to the cost of one
/// customer of one replication.
pub const NANOSECOND: f64 = 1e-9;

/// Drawing one duration, in nanoseconds.
pub mod draw {
    /// A constant is only copied.
    pub const DETERMINISTIC: f64 = 0.1;
    /// One random number.
    pub const UNIFORM: f64 = 0.6;
    /// One random number and its logarithm.
    pub const EXPONENTIAL: f64 = 1.5;
    /// An exponential time, and the choice of its phase.
    pub const HYPEREXPONENTIAL: f64 = 2.1;
    /// A lognormal or a Weibull time, which needs an exponential function too.
    pub const LOGNORMAL_OR_WEIBULL: f64 = 3.5;
    /// A gamma time, by rejection.
    pub const GAMMA: f64 = 7.5;
    /// A gamma time with a shape below 1, which needs a power of a further random number.
    pub const GAMMA_BELOW_ONE: f64 = 11.0;

    /// An Erlang time, as the logarithm of a product of one random number for each phase.
    pub fn erlang(phases: u32) -> f64 {
        0.9 + 0.7 * f64::from(phases)
    }
}

/// One customer in the vector kernels, in nanoseconds. A point is one of the models that share the draws.
pub mod kernel {
    /// Turning the gaps between arrivals into times, for all points.
    pub const ARRIVAL: f64 = 0.4;
    /// What batches of a fixed size add to an arrival, since the lanes then draw one by one.
    pub const FIXED_BATCHES: f64 = 3.0;
    /// What batches of a geometric size add to an arrival.
    pub const GEOMETRIC_BATCHES: f64 = 9.0;
    /// The waiting-time recursion at one point, without its [`pool`] of servers.
    pub const RECURSION: f64 = 0.5;
    /// What patience adds to the recursion.
    pub const PATIENCE: f64 = 0.4;
    /// What a finite room adds to the recursion, without its [`pool`] of places.
    pub const ROOM: f64 = 0.8;
    /// Counting the customer towards one share, such as a service level.
    pub const SHARE: f64 = 0.2;
    /// Adding a power of the customer's sojourn to a moment.
    pub const MOMENT: f64 = 0.4;
    /// Filing a time in the histogram of a quantile.
    pub const QUANTILE: f64 = 4.0;
    /// Timing how long more than some number are present, without the [`pool`] of their departures.
    pub const THRESHOLD: f64 = 0.3;

    /// Keeping so many times in order. A pool's merges take about ½ log² of its size in steps.
    pub fn pool(size: u32) -> f64 {
        let levels = f64::from(size.max(1)).log2();
        // Thousands of times no longer fit in the first cache.
        let step = if size > 2000 { 0.14 } else { 0.07 };
        0.2 * levels.min(2.0) + step * (levels.powi(2) - 4.0).max(0.0)
    }

    /// A [`pool`] of places or departures, at a queue with so many servers. It is kept only as far
    /// as it fills, which is seldom far beyond the servers.
    pub fn filled_pool(size: u32, servers: u32) -> f64 {
        pool(size.min(servers.saturating_mul(2).max(256)))
    }

    /// One station of a line of single servers. Of a queue's `draws`, it needs only the service.
    pub fn tandem_station(draws: f64, points: f64) -> f64 {
        0.6 * draws + points
    }

    /// Beginning a period of a day, which wastes a `block` of draws and sorts each point's servers.
    /// The period's customers share this.
    pub fn period(block: f64, points: f64, servers: f64) -> f64 {
        block + 100.0 + points * (40.0 + 8.0 * servers)
    }

    /// The waiting-time recursion of a day at one point, without its [`pool`] of servers.
    pub const DAY_RECURSION: f64 = 1.5;
}

/// One customer in the event engine, in nanoseconds.
pub mod engine {
    /// How many times as long a draw takes as in the kernels, which make one for each lane at once.
    pub const DRAW_FACTOR: f64 = 1.5;
    /// The starts from empty of one `p_all_busy_at`, as a multiple of a run with as many customers.
    pub const TRANSIENT_FACTOR: f64 = 4.0;
    /// Beginning a period of a day at one station. The period's customers share this.
    pub const PERIOD: f64 = 150.0;

    /// A customer of a queue: an arrival, a departure, and half an event for each feature that has
    /// events of its own. Each replays a branch of a calendar with so many `scheduled` events.
    pub fn queue_customer(features_with_events: usize, scheduled: f64) -> f64 {
        let events = 2.0 + 0.5 * features_with_events as f64;
        events * (17.0 + 2.5 * scheduled.log2())
    }

    /// One visit to a station of a network or of a day, without its draws.
    pub fn visit(scheduled: f64) -> f64 {
        22.0 + 4.0 * scheduled.log2()
    }
}
