//! What the names in a scenario mean: `[parameters]`, `[formulas]` and the classes and stations.

use fuzzyq_expression::{Expression, FUNCTIONS, Name, is_name, parse};
use fuzzyq_fuzzy::FuzzyNumber;
use fuzzyq_study::{Formula, Parameter, Refusal, Symbol, limits, nearest, suggestion};

use crate::field::Field;
use crate::measure_names;
use crate::node::Value;
use crate::units::{self, TimeScale};

/// In a formula, the number of servers, or as in `desk.servers` those of a station, unless the scenario gives the name another meaning.
const SERVERS: &str = "servers";

pub(crate) struct Vocabulary {
    pub(crate) time_scale: TimeScale,
    /// `None` when there is no queue, and so no measures.
    pub(crate) queue: Option<Names>,
    pub(crate) parameters: Vec<Parameter>,
    /// In the order written.
    pub(crate) formulas: Vec<Definition>,
}

/// What a measure must know of the model.
#[derive(Default)]
pub(crate) struct Names {
    pub(crate) classes: Vec<String>,
    pub(crate) lines: u32,
    /// Those of a network, each with the classes that come to it.
    pub(crate) stations: Vec<(String, Vec<usize>)>,
    /// For each class of a network, how many circulate.
    pub(crate) population: Vec<u32>,
    /// For the queue or each station, its groups of servers.
    pub(crate) groups: Vec<Vec<String>>,
    pub(crate) is_day: bool,
    /// Whether it is a day that does not repeat.
    pub(crate) ends: bool,
}

/// One line of `[formulas]`.
pub(crate) struct Definition {
    pub(crate) name: String,
    pub(crate) text: String,
    /// `None` only until it has been read.
    pub(crate) formula: Option<Formula>,
}

impl Vocabulary {
    pub(crate) fn read(root: &Field, queue: Option<Names>) -> Result<Self, Refusal> {
        let mut vocabulary = Self {
            time_scale: root.time_unit()?,
            queue,
            parameters: Vec::new(),
            formulas: Vec::new(),
        };
        for (name, field) in root.named("parameters", limits::PARAMETERS)? {
            if !is_name(name) {
                return Err(field
                    .error("no expression could name this parameter")
                    .help("use letters, digits and `_`, and start with a letter"));
            }
            vocabulary.check_is_free(name, &field)?;
            vocabulary.parameters.push(Parameter {
                name: name.to_owned(),
                number: parameter(&field)?,
                is_used: true,
            });
        }
        root.limit_fuzzy_inputs("parameters", &vocabulary.parameters)?;

        let fields = root.named("formulas", limits::FORMULAS)?;
        for (name, field) in &fields {
            vocabulary.check_is_free(name, field)?;
            vocabulary.formulas.push(Definition {
                name: (*name).to_owned(),
                text: formula_text(field)?,
                formula: None,
            });
        }
        for index in 0..fields.len() {
            vocabulary.define(index, &fields, &mut Vec::new())?;
        }
        Ok(vocabulary)
    }

    fn check_is_free(&self, name: &str, field: &Field) -> Result<(), Refusal> {
        let rival = if self.parameters.iter().any(|p| p.name == name) {
            "a parameter"
        } else if self.measure(name).is_ok() {
            "a measure of the queue"
        } else if name.is_empty() || name.trim() != name {
            return Err(field.error("a name cannot be empty, or start or end with a space"));
        } else {
            return Ok(());
        };
        Err(field
            .error(format!("`{name}` is already {rival}"))
            .help(format!("choose another name, such as `my_{name}`")))
    }

    /// Reads one formula, after those that it uses. `waiting` holds those that use it in turn.
    fn define(
        &mut self,
        index: usize,
        fields: &[(&str, Field)],
        waiting: &mut Vec<usize>,
    ) -> Result<(), Refusal> {
        let (field, text) = (&fields[index].1, self.formulas[index].text.clone());
        if self.formulas[index].formula.is_some() {
            return Ok(());
        }
        if let Some(start) = waiting.iter().position(|&user| user == index) {
            let circle = waiting[start..].iter().chain([&index]);
            let names: Vec<&str> = circle.map(|&i| fields[i].0).collect();
            return Err(field.error(format!("the formula is circular: {}", names.join(" uses "))));
        }
        let names = parse(&text).map_err(|error| field.error_in(error.span.clone(), error))?;
        waiting.push(index);
        for name in names.symbols() {
            if let Some(used) = fields.iter().position(|(known, _)| *known == name.text) {
                self.define(used, fields, waiting)?;
            }
        }
        waiting.pop();
        let formula = self.formula(field, &names)?;
        self.formulas[index].formula = Some(Formula {
            place: field.node.origin.place(),
            ..formula
        });
        Ok(())
    }

    /// Gives each name its meaning. A formula of parameters alone must have a value everywhere.
    pub(crate) fn formula(
        &self,
        field: &Field,
        names: &Expression<Name>,
    ) -> Result<Formula, Refusal> {
        let formula = Formula {
            key: field.key.clone(),
            place: None,
            expression: names.substitute(|name| self.meaning(name, field))?,
        };
        if formula.expression.size() > limits::FORMULA_STEPS {
            return Err(field.error(format!(
                "with the formulas that it uses, it is past the limit of {} operations and values",
                limits::FORMULA_STEPS
            )));
        }
        if formula.is_of_parameters_alone() {
            formula
                .check_domain(&self.parameters)
                .map_err(|error| error.at(field.node.origin.place()))?;
        }
        Ok(formula)
    }

    /// The expression for a parameter's or a formula's name.
    pub(crate) fn defined(&self, name: &str) -> Option<Expression<Symbol>> {
        let parameter = self.parameters.iter().position(|p| p.name == name);
        let formula = || Some(self.definition(name)?.expression.clone());
        (parameter.map(|p| Expression::symbol(Symbol::Parameter(p)))).or_else(formula)
    }

    pub(crate) fn definition(&self, name: &str) -> Option<&Formula> {
        self.formulas
            .iter()
            .find(|f| f.name == name)?
            .formula
            .as_ref()
    }

    fn meaning(&self, name: &Name, field: &Field) -> Result<Expression<Symbol>, Refusal> {
        if let Some(expression) = self.defined(name.text) {
            return Ok(expression);
        }
        if name.text == SERVERS && self.queue.is_some() {
            return Ok(Expression::symbol(Symbol::Servers {
                station: None,
                group: None,
                period: None,
            }));
        }
        let stations = self.queue.iter().flat_map(|names| &names.stations);
        let owner = (name.text.rsplit_once('.')).filter(|&(_, last)| last == SERVERS);
        if let Some(station) =
            owner.and_then(|(owner, _)| stations.clone().position(|(name, _)| name == owner))
        {
            return Ok(Expression::symbol(Symbol::Servers {
                station: Some(station as u16),
                group: None,
                period: None,
            }));
        }
        let error = |message| field.error_in(name.span.clone(), message);
        if let (Some(names), Some((owner, _))) = (&self.queue, owner)
            && let Some((station, group, None)) = names.group_in(owner).map_err(error)?
        {
            return Ok(Expression::symbol(Symbol::Servers {
                station: (!names.stations.is_empty()).then_some(station as u16),
                group: Some(group as u16),
                period: None,
            }));
        }
        let head = name.text.split('(').next().unwrap_or_default().trim_end();
        let is_measure =
            self.queue.is_some() && (head.contains('.') || measure_names::is_known(head));
        match self.measure(name.text) {
            Ok((measure, None)) => Ok(Expression::symbol(Symbol::Measure(measure))),
            Ok((_, Some(_))) => Err(error(format!(
                "`{head}` is a power of an expected value, which no one queue has"
            ))),
            Err(_) if self.defined(head).is_some() => Err(error(format!(
                "`{head}` is not a function; to multiply, write `{head} * (...)`"
            ))),
            Err(message) if is_measure => Err(error(message)),
            Err(_) => {
                Err(error(format!("unknown name `{head}`")).help(self.advice(name.text, head)))
            }
        }
    }

    fn advice(&self, text: &str, head: &str) -> String {
        let mut known: Vec<&str> = self.defined_names().collect();
        if text != head {
            let measures = measure_names::names().filter(|_| self.queue.is_some());
            return match nearest(head, &measures.collect::<Vec<_>>()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if head == "log" => "the natural logarithm is `ln`".to_owned(),
                None => suggestion(head, &FUNCTIONS),
            };
        }
        known.extend(measure_names::names().filter(|_| self.queue.is_some()));
        match nearest(head, &known) {
            Some(meant) => format!("did you mean `{meant}`?"),
            None if head == "e" => "write a power of e as exp(x)".to_owned(),
            None if units::seconds(head).is_ok() => {
                format!(
                    "define `{head}` under [parameters]; a unit of time goes in `per` or `unit`"
                )
            }
            None => format!("define it under [parameters], as in {head} = [3, 4, 5]"),
        }
    }

    pub(crate) fn classes(&self) -> &[String] {
        self.queue.as_ref().map_or(&[], |queue| &queue.classes)
    }

    /// The names of the parameters and of the formulas.
    pub(crate) fn defined_names(&self) -> impl Iterator<Item = &str> {
        let parameters = self.parameters.iter().map(|p| p.name.as_str());
        parameters.chain(self.formulas.iter().map(|f| f.name.as_str()))
    }
}

/// A fuzzy number, or arithmetic on plain ones, such as `1/3`.
fn parameter(field: &Field) -> Result<FuzzyNumber, Refusal> {
    let number = match field.expression()? {
        None => field.fuzzy()?,
        Some(expression) if expression.symbols().next().is_some() => {
            return Err(field
                .error("a parameter is a number or a fuzzy number, and cannot use names")
                .help("put an expression of parameters under [formulas]"));
        }
        Some(expression) => {
            let value = (expression.evaluate(&mut Vec::new(), |_| 0.0))
                .map_err(|fault| field.error(format!("there is {fault}")))?;
            FuzzyNumber::from_corners(&[value]).map_err(|error| field.error(error))?
        }
    };
    if (number.points().iter()).any(|point| point.0.abs() > limits::MAGNITUDE) {
        return Err(field.error(format!("it is past the limit of {:e}", limits::MAGNITUDE)));
    }
    Ok(number)
}

fn formula_text(field: &Field) -> Result<String, Refusal> {
    match &field.node.value {
        _ if field.fuzzy().is_ok_and(|number| !number.is_crisp()) => Err(field
            .error("this is a fuzzy number, not a formula")
            .help("move it to [parameters]")),
        Value::Text(text) => Ok(text.clone()),
        _ => (field.number().map(|number| number.to_string()))
            .map_err(|_| field.expected("an expression in quotes")),
    }
}
