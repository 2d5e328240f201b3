//! Where a scenario keeps each kind of customer: in `[queue]` itself, or in a `[[queue.class]]`.

use super::scenario::string;
use crate::estimate::{FittedClass, FittedModel};

/// All the customers, or one class of them.
#[derive(Clone, Copy)]
pub(super) struct Customers<'a> {
    pub(super) model: &'a FittedModel,
    pub(super) class: Option<&'a FittedClass>,
}

impl<'a> Customers<'a> {
    /// Each class of a model, or else the model itself.
    pub(super) fn of(model: &'a FittedModel) -> Vec<Self> {
        let of_class = |class: &'a FittedClass| Self {
            model: &class.model,
            class: Some(class),
        };
        match &model.classes[..] {
            [] => vec![Self { model, class: None }],
            classes => classes.iter().map(of_class).collect(),
        }
    }

    /// The lines that stand before their tables.
    pub(super) fn heading(self) -> String {
        let heading =
            |class: &FittedClass| format!("\n[[queue.class]]\nname = {}\n", string(&class.name));
        self.class.map(heading).unwrap_or_default()
    }

    /// What the names of their tables begin with.
    pub(super) fn table(self) -> &'static str {
        self.class.map_or("queue", |_| "queue.class")
    }

    /// The dotted key of one of their numbers, such as `arrival.rate`.
    pub(super) fn key(self, number: &str) -> String {
        match self.class {
            Some(class) => format!("queue.class.{}.{number}", class.name),
            None => format!("queue.{number}"),
        }
    }

    /// That key as TOML, where a name needs quotes to be any text.
    pub(super) fn toml_key(self, number: &str) -> String {
        match self.class {
            Some(_) => string(&self.key(number)),
            None => self.key(number),
        }
    }
}
