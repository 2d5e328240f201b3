//! The seam between the two halves: a fuzzy queue as a family of crisp ones, with one coordinate
//! for each number that is not crisp.

use std::convert::Infallible;
use std::sync::OnceLock;

use fuzzyq_fuzzy::{FuzzyNumber, Level, highest_level};
use fuzzyq_queue::{Input, Measure, Queue, Servers, Stability};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Family {
    pub(super) inputs: Vec<FuzzyNumber>,
    /// What each input describes.
    pub(super) roles: Vec<Input>,
    /// For each of the queue's numbers, whether it is an input.
    is_input: Vec<bool>,
    /// The most congested member.
    heaviest: Queue<f64>,
    /// For each class, the possibility that it is overloaded.
    #[serde(skip)]
    overload: OnceLock<Vec<Option<f64>>>,
}

impl Family {
    pub(super) fn new(queue: &Queue<FuzzyNumber>) -> Self {
        let (mut inputs, mut roles, mut is_input) = (Vec::new(), Vec::new(), Vec::new());
        let heaviest = queue.map(|role, number| {
            is_input.push(!number.is_crisp());
            if !number.is_crisp() {
                inputs.push(number.clone());
                roles.push(role);
            }
            heavy_end(number, role, Level::At(0.0))
        });
        Self {
            inputs,
            roles,
            is_input,
            heaviest,
            overload: OnceLock::new(),
        }
    }

    /// The family of the one member at `point`.
    pub(super) fn only(&self, point: &[f64]) -> Self {
        let is_input = vec![false; self.is_input.len()];
        Self {
            inputs: Vec::new(),
            roles: Vec::new(),
            is_input,
            heaviest: self.at(point),
            overload: OnceLock::new(),
        }
    }

    /// The same family with another number of servers. A loss system stays one.
    pub(super) fn with_servers(&self, servers: u32) -> Self {
        let mut family = Self {
            overload: OnceLock::new(),
            ..self.clone()
        };
        if self.heaviest.is_loss_system() {
            family.heaviest.capacity = Some(servers);
        }
        family.heaviest.servers = Servers::Finite(servers);
        family
    }

    /// A member, for what all members share. It is the most congested one.
    pub(super) fn shape(&self) -> &Queue<f64> {
        &self.heaviest
    }

    pub(super) fn at(&self, point: &[f64]) -> Queue<f64> {
        let mut queue = self.heaviest.clone();
        self.move_to(&mut queue, point);
        queue
    }

    /// Turns one member into the one at `point`.
    #[inline]
    pub(super) fn move_to(&self, member: &mut Queue<f64>, point: &[f64]) {
        let (mut number, mut input) = (0, 0);
        member.for_each_mut(|value| {
            if self.is_input[number] {
                *value = point[input];
                input += 1;
            }
            number += 1;
        });
    }

    /// The most congested member of the cut at `level`.
    pub(super) fn heaviest_at(&self, level: Level) -> Queue<f64> {
        let ends = self
            .inputs
            .iter()
            .zip(&self.roles)
            .map(|(input, &role)| heavy_end(input, role, level));
        self.at(&ends.collect::<Vec<_>>())
    }

    /// For each class, the possibility that it is known to be overloaded; `None` when no member is.
    pub(super) fn overload(&self) -> &[Option<f64>] {
        let of_class = |class| {
            if self.heaviest.stability(class) != Stability::Overloaded {
                return None;
            }
            let reaches = |level| {
                Ok::<_, Infallible>(
                    self.heaviest_at(level).stability(class) == Stability::Overloaded,
                )
            };
            let Ok(possibility) = highest_level(52, reaches);
            possibility
        };
        self.overload
            .get_or_init(|| (0..self.heaviest.classes.len()).map(of_class).collect())
    }

    /// The possibility that some class that the measure covers is overloaded, as it is reported.
    pub(super) fn overload_possibility(&self, measure: Measure) -> Option<f64> {
        let classes = self
            .overload()
            .iter()
            .enumerate()
            .filter(|&(class, _)| measure.covers(class));
        classes
            .filter_map(|(_, possibility)| *possibility)
            .reduce(f64::max)
            .map(|p| (p * 1e10).round() / 1e10)
    }
}

fn heavy_end(number: &FuzzyNumber, role: Input, level: Level) -> f64 {
    let cut = number.cut(level);
    if role.adds_congestion() {
        cut.upper
    } else {
        cut.lower
    }
}
