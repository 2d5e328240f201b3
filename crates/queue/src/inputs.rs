//! The numbers of a queue that may be fuzzy: the place of each, and two walks over them in one order.

use serde::{Deserialize, Serialize};

use crate::{BalkingStep, Batch, Breakdown, Class, Duration, Group, Queue, Redial, Scale, Skill};

/// The place of one number in a queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Input {
    /// What it describes.
    pub part: Part,
    /// Whether it is a rate or a mean. A chance counts as a rate.
    pub scale: Scale,
}

/// What a number describes; with an index, of which class, step or group.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[expect(missing_docs, reason = "each is the field of the same name")]
pub enum Part {
    Arrival(usize),
    Batch(usize),
    Service(usize),
    Patience(usize),
    Retrial,
    Vacation,
    Uptime,
    Repair,
    Balking(usize),
    RedialChance(usize),
    RedialAfter(usize),
    /// Of a group, for one of the classes that it serves.
    Speed(usize),
    Slowdown(usize),
}

impl<T> Queue<T> {
    /// The same queue with each number converted, in the order of [`Self::for_each_mut`].
    pub fn map<U>(&self, mut convert: impl FnMut(Input, &T) -> U) -> Queue<U> {
        let mut scaled = |part, scale, value: &T| convert(Input { part, scale }, value);
        let mut duration = |part, d: &Duration<T>| Duration {
            shape: d.shape,
            scale: d.scale,
            value: scaled(part, d.scale, &d.value),
        };
        let mut classes: Vec<Class<U>> = (self.classes.iter().enumerate())
            .map(|(k, class)| Class {
                arrival: duration(Part::Arrival(k), &class.arrival),
                service: duration(Part::Service(k), &class.service),
                patience: class
                    .patience
                    .as_ref()
                    .map(|d| duration(Part::Patience(k), d)),
                batch: Batch::Fixed(1),
                redial: None,
            })
            .collect();
        let retrial = self.retrial.as_ref().map(|d| duration(Part::Retrial, d));
        let vacation = self.vacation.as_ref().map(|d| duration(Part::Vacation, d));
        let breakdown = self.breakdown.as_ref().map(|b| Breakdown {
            uptime: duration(Part::Uptime, &b.uptime),
            repair: duration(Part::Repair, &b.repair),
        });
        for (k, (to, from)) in classes.iter_mut().zip(&self.classes).enumerate() {
            to.batch = match &from.batch {
                Batch::Fixed(size) => Batch::Fixed(*size),
                Batch::Geometric(mean) => {
                    Batch::Geometric(scaled(Part::Batch(k), Scale::Mean, mean))
                }
            };
        }
        let balking = (self.balking.iter().enumerate())
            .map(|(i, step)| BalkingStep {
                from: step.from,
                chance: scaled(Part::Balking(i), Scale::Rate, &step.chance),
            })
            .collect();
        for (k, (to, from)) in classes.iter_mut().zip(&self.classes).enumerate() {
            to.redial = from.redial.as_ref().map(|Redial { chance, after }| Redial {
                chance: scaled(Part::RedialChance(k), Scale::Rate, chance),
                after: Duration {
                    shape: after.shape,
                    scale: after.scale,
                    value: scaled(Part::RedialAfter(k), after.scale, &after.value),
                },
            });
        }
        let mut groups = Vec::new();
        for (g, group) in self.groups.iter().enumerate() {
            let skill = |skill: &Skill<T>| Skill {
                class: skill.class,
                rank: skill.rank,
                after: skill.after,
                speed: scaled(Part::Speed(g), Scale::Rate, &skill.speed),
            };
            groups.push(Group {
                servers: group.servers,
                skills: group.skills.iter().map(skill).collect(),
                slowdowns: (group
                    .slowdowns
                    .iter()
                    .map(|by| scaled(Part::Slowdown(g), Scale::Mean, by)))
                .collect(),
            });
        }
        let &Self {
            discipline,
            servers,
            choose,
            lines,
            capacity,
            population,
            start_at,
            ..
        } = self;
        Queue {
            classes,
            discipline,
            servers,
            groups,
            choose,
            lines,
            capacity,
            balking,
            population,
            retrial,
            vacation,
            start_at,
            breakdown,
        }
    }

    /// Visits each number, in the order of [`Self::map`], so that a hot loop need not allocate.
    #[inline(always)]
    pub fn for_each_mut(&mut self, mut visit: impl FnMut(&mut T)) {
        // The patterns have no `..`, so a new field must be met here.
        let Self {
            classes,
            discipline: _,
            servers: _,
            groups,
            choose: _,
            lines: _,
            capacity: _,
            balking,
            population: _,
            retrial,
            vacation,
            start_at: _,
            breakdown,
        } = self;
        for Class {
            arrival,
            batch: _,
            service,
            patience,
            redial: _,
        } in classes.iter_mut()
        {
            visit(&mut arrival.value);
            visit(&mut service.value);
            if let Some(patience) = patience {
                visit(&mut patience.value);
            }
        }
        if let Some(retrial) = retrial {
            visit(&mut retrial.value);
        }
        if let Some(vacation) = vacation {
            visit(&mut vacation.value);
        }
        if let Some(breakdown) = breakdown {
            visit(&mut breakdown.uptime.value);
            visit(&mut breakdown.repair.value);
        }
        for class in classes.iter_mut() {
            if let Batch::Geometric(mean) = &mut class.batch {
                visit(mean);
            }
        }
        for step in balking {
            visit(&mut step.chance);
        }
        for redial in classes.iter_mut().filter_map(|class| class.redial.as_mut()) {
            visit(&mut redial.chance);
            visit(&mut redial.after.value);
        }
        for group in groups {
            (group.skills.iter_mut()).for_each(|skill| visit(&mut skill.speed));
            group.slowdowns.iter_mut().for_each(&mut visit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shape;

    #[test]
    fn both_traversals_visit_every_number_in_one_order() {
        let any = Duration {
            shape: Shape::Exponential,
            scale: Scale::Mean,
            value: (),
        };
        let class = Class {
            batch: Batch::Geometric(()),
            patience: Some(any),
            ..Class::new(any, any)
        };
        let queue = Queue {
            balking: vec![BalkingStep {
                from: 1,
                chance: (),
            }],
            retrial: Some(any),
            vacation: Some(any),
            breakdown: Some(Breakdown {
                uptime: any,
                repair: any,
            }),
            ..Queue::new(vec![class; 2])
        };
        let (mut counter, mut visited) = (0.., Vec::new());
        queue
            .map(|_, ()| counter.next().unwrap())
            .for_each_mut(|n| visited.push(*n));
        assert_eq!(visited, Vec::from_iter(0..13));
    }
}
