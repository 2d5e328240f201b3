//! From text to an expression, by recursive descent.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = ("+" | "-") signed | atom [ "^" signed ]
//! atom    = number | "(" sum ")" | function "(" sum { "," sum } ")" | name [ "(" text ")" ]
//! ```
//!
//! So `-x^2` is `-(x^2)` and `2^3^2` is `2^9`, as in print. The libraries at hand have no name with
//! a free-form argument, such as `service_level(20 s)`, and no arithmetic on intervals.

use std::ops::Range;

use crate::Expression;
use crate::expression::{Binary, Step, Unary};

/// In characters. Each new step is looked for among those before, which takes quadratic time.
const LONGEST: usize = 2000;
/// The parser recurses once for each level of nesting, and must not overflow the stack.
const DEEPEST: usize = 50;

/// The names of the functions.
pub const FUNCTIONS: [&str; 5] = ["exp", "ln", "sqrt", "min", "max"];

/// A name that the caller must give a meaning, such as `mu`, `urgent.W` or `p(2)`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name<'a> {
    /// The name, with any argument in its brackets.
    pub text: &'a str,
    /// Its bytes in the whole text.
    pub span: Range<usize>,
}

/// Why a text is not an expression.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SyntaxError {
    message: String,
    /// The bytes at fault.
    pub span: Range<usize>,
}

impl SyntaxError {
    fn new(span: Range<usize>, message: String) -> Self {
        Self { message, span }
    }
}

/// Whether an expression would read the whole of `text` as one plain name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// A raised digit is a power, which must be written with `^`.
fn continues_name(c: char) -> bool {
    (c.is_alphanumeric() && !"⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c)) || c == '_'
}

/// Reads an expression.
///
/// # Errors
/// When the text is not one, or is too long or too deeply nested.
pub fn parse(text: &str) -> Result<Expression<Name<'_>>, SyntaxError> {
    let mut parser = Parser {
        text,
        at: 0,
        depth: 0,
        expression: Expression { steps: Vec::new() },
    };
    if text.chars().count() > LONGEST {
        let message = format!("the expression is past the limit of {LONGEST} characters");
        return Err(SyntaxError::new(0..text.len(), message));
    }
    let root = parser.enclosed_sum()?;
    match parser.peek() {
        None => Ok(parser.expression.part(root)),
        Some(_) => Err(parser.unexpected("an operator")),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    expression: Expression<Name<'a>>,
}

/// The place of a step.
type Parsed = Result<usize, SyntaxError>;

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.rest().trim_start().len();
        self.rest().chars().next()
    }

    /// Takes the next character if it is one of `these`.
    fn take(&mut self, these: &str) -> bool {
        let found = self.peek().filter(|&c| these.contains(c));
        self.at += found.map_or(0, char::len_utf8);
        found.is_some()
    }

    fn binary(&mut self, operation: Binary, left: usize, right: usize) -> usize {
        self.expression.push(Step::Binary(operation, left, right))
    }

    /// A sum that fills its brackets. Papers print a triangle as `(3/4/5)`, which must not pass for
    /// two divisions.
    fn enclosed_sum(&mut self) -> Parsed {
        let start = self.at;
        let sum = self.sum()?;
        let text = self.text[start..self.at].trim();
        if text.matches('/').count() > 1 && text.split('/').all(|x| x.trim().parse::<f64>().is_ok())
        {
            let message = format!(
                "`{text}` could be a fuzzy number or two divisions; a fuzzy number stands alone in \
                 brackets or gets a name under [parameters], and to divide twice write a / (b * c)"
            );
            return Err(SyntaxError::new(start..self.at, message));
        }
        Ok(sum)
    }

    fn sum(&mut self) -> Parsed {
        let mut left = self.product()?;
        loop {
            self.peek();
            let operation = if ["+-", "+/-"].iter().any(|s| self.rest().starts_with(s)) {
                return Err(self.unexpected("an operator"));
            } else if self.take("+") {
                Binary::Add
            } else if self.take("-−") {
                Binary::Subtract
            } else {
                return Ok(left);
            };
            let right = self.product()?;
            left = self.binary(operation, left, right);
        }
    }

    fn product(&mut self) -> Parsed {
        let mut left = self.signed()?;
        loop {
            let operation = if self.take("*×·") {
                Binary::Multiply
            } else if self.take("/÷") {
                Binary::Divide
            } else {
                return Ok(left);
            };
            let right = self.signed()?;
            left = self.binary(operation, left, right);
        }
    }

    fn signed(&mut self) -> Parsed {
        if self.depth > DEEPEST {
            let message = format!("the expression is nested past the limit of {DEEPEST}");
            return Err(SyntaxError::new(self.at..self.text.len(), message));
        }
        self.depth += 1;
        let value = if self.take("+") {
            self.signed()?
        } else if self.take("-−") {
            let operand = self.signed()?;
            self.expression.push(Step::Unary(Unary::Negate, operand))
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Parsed {
        let base = self.atom()?;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.binary(Binary::Power, base, exponent))
    }

    fn atom(&mut self) -> Parsed {
        match self.peek() {
            Some('(') => {
                self.at += 1;
                let inside = self.enclosed_sum()?;
                self.close().map(|()| inside)
            }
            Some(c) if c.is_ascii_digit() || c == '.' => self.number(),
            Some(c) if starts_name(c) => self.name(),
            _ => Err(self.unexpected("a number or a name")),
        }
    }

    fn close(&mut self) -> Result<(), SyntaxError> {
        if self.take(")") {
            Ok(())
        } else {
            Err(self.unexpected("`)`"))
        }
    }

    fn number(&mut self) -> Parsed {
        let digits = |text: &'a str| text.trim_start_matches(|c: char| c.is_ascii_digit());
        let mut rest = (self.rest()).trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
            let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            if digits(exponent) != exponent {
                rest = digits(exponent);
            }
        }
        let span = self.at..self.text.len() - rest.len();
        self.at = span.end;
        match self.text[span.clone()].parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(self.expression.push(Step::Number(value))),
            _ => {
                let message = format!("`{}` is not a finite number", &self.text[span.clone()]);
                Err(SyntaxError::new(span, message))
            }
        }
    }

    fn name(&mut self) -> Parsed {
        let start = self.at;
        let rest = (self.rest()).trim_start_matches(|c| continues_name(c) || c == '.');
        let mut end = self.text.len() - rest.len();
        self.at = end;
        if self.take("(") {
            if FUNCTIONS.contains(&&self.text[start..end]) {
                return self.call(start..end);
            }
            self.skip_argument()?;
            end = self.at;
        }
        Ok(self.expression.push(Step::Symbol(Name {
            text: &self.text[start..end],
            span: start..end,
        })))
    }

    /// Moves past the bracket that closes a name's argument, whose meaning is the caller's affair.
    fn skip_argument(&mut self) -> Result<(), SyntaxError> {
        let mut open = 1;
        let closing = self.rest().find(|c| {
            open += i32::from(c == '(') - i32::from(c == ')');
            open == 0
        });
        self.at += closing.unwrap_or(self.rest().len());
        self.close()
    }

    fn call(&mut self, name: Range<usize>) -> Parsed {
        let mut arguments = vec![self.enclosed_sum()?];
        while self.take(",") {
            arguments.push(self.enclosed_sum()?);
        }
        self.close()?;
        let function = &self.text[name.clone()];
        let mut fold = |operation, first, rest: &[usize]| {
            (rest.iter()).fold(first, |left, &right| self.binary(operation, left, right))
        };
        let step = match (function, arguments.as_slice()) {
            ("exp", &[at]) => Step::Unary(Unary::Exp, at),
            ("ln", &[at]) => Step::Unary(Unary::Ln, at),
            ("sqrt", &[at]) => Step::Unary(Unary::Sqrt, at),
            ("min", [first, rest @ ..]) if !rest.is_empty() => {
                return Ok(fold(Binary::Min, *first, rest));
            }
            ("max", [first, rest @ ..]) if !rest.is_empty() => {
                return Ok(fold(Binary::Max, *first, rest));
            }
            (_, [_]) => {
                let message = format!("`{function}` takes two values or more");
                return Err(SyntaxError::new(name, message));
            }
            _ => {
                let message = format!("`{function}` takes one value; write decimals with a point");
                return Err(SyntaxError::new(name, message));
            }
        };
        Ok(self.expression.push(step))
    }

    fn unexpected(&mut self, expected: &str) -> SyntaxError {
        let Some(found) = self.peek() else {
            let message = format!("the expression ends where {expected} should follow");
            return SyntaxError::new(0..self.text.len(), message);
        };
        let advice = match found {
            '±' | '+' => "; give a fuzzy number a name under [parameters], and use that name here",
            '[' | '{' => "; brackets are round, and a fuzzy number gets a name under [parameters]",
            ',' => "; write decimals with a point, and name a fuzzy number under [parameters]",
            '*' | '²' | '³' => "; write a power as x^2",
            '%' => "; write 30% as 0.3",
            c if continues_name(c) || c == '(' => "; to multiply, write `*`",
            _ => "",
        };
        let message = format!("expected {expected}, but found `{found}`{advice}");
        SyntaxError::new(self.at..self.at + found.len_utf8(), message)
    }
}
