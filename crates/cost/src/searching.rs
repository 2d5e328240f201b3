//! The steps of searches, beside the evaluations that they ask for.

/// What a search of a cut adds to each evaluation.
pub const CUT_STEP: f64 = 1e-7;
/// Trying some servers in a network, for each station.
pub const TRY_FOR_A_STATION: f64 = 2e-5;
/// Trying some servers in a day, for each period.
pub const TRY_FOR_A_PERIOD: f64 = 2e-6;
/// One pivot of the simplex method, for each shift and period.
pub const PIVOT: f64 = 6e-8;
/// Finding that no shifts cover some needs.
pub const FAILED_COVER: f64 = 1e-3;
/// All the covers of one roster's search, for each period.
pub const COVERS_FOR_A_PERIOD: f64 = 0.01;
/// Placing one of a sampler's points uniformly, for each output.
pub const UNIFORM_SAMPLE: f64 = 1e-8;
/// Placing one in its stratum and sorting its value, for each output.
pub const STRATIFIED_SAMPLE: f64 = 1.2e-7;
/// Reading one case of a sweep.
pub const CASE: f64 = 4e-5;
/// Writing out one exact cut.
pub const CUT: f64 = 1.2e-6;
/// Working out one simulated cut from its replications, and writing it out.
pub const SIMULATED_CUT: f64 = 50.0 * CUT;
