//! Arithmetic as users write it, worked out on numbers, on intervals, and on the slopes that prove
//! a formula monotone. This crate knows no queues.
//!
//! It is a part of `fuzzyq` and has no stable API of its own.
//!
//! ```
//! use fuzzyq_expression::{Expression, parse};
//!
//! let text = parse("-x^2 + min(x, 1) / 4").unwrap();
//! let expression = text.substitute(|_name| Ok::<_, ()>(Expression::symbol('x')))?;
//! assert_eq!(expression.evaluate(&mut Vec::new(), |_| 3.0), Ok(-8.75));
//! # Ok::<(), ()>(())
//! ```

mod expression;
mod guard;
mod interval;
mod number;
mod parser;
mod slope;

pub use expression::{Arithmetic, Expression};
pub use guard::Guard;
pub use number::Fault;
pub use parser::{FUNCTIONS, Name, SyntaxError, is_name, parse};
pub use slope::Slope;
