//! What the proofs for every shape of model have in common.

use fuzzyq_queue::Response::{self, Rises, Unknown};
use fuzzyq_queue::{Kind, Part};

use crate::Role;

/// The response of a measure that is constant.
pub(super) fn unmoved(kind: Kind) -> Response {
    Some(kind.traits().with_congestion)
        .filter(|&response| response != Unknown)
        .unwrap_or(Rises)
}

/// Whether a number moves how many come.
pub(super) fn is_of_flow(role: Role) -> bool {
    match role {
        Role::Station(_, input) => matches!(input.part, Part::Arrival(_) | Part::Batch(_)),
        Role::Route(..) => true,
    }
}

pub(super) fn station_of(role: Role) -> usize {
    let (Role::Station(station, _) | Role::Route(station, _)) = role;
    station
}

/// The response to a greater number, from that to the more congestion that it may bring.
pub(super) fn to_number(to_congestion: Response, role: Role) -> Response {
    if role.adds_congestion() {
        to_congestion
    } else {
        to_congestion.reversed()
    }
}
