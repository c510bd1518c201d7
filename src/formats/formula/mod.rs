//! Formulas over named variables, compiled to a small stack machine.
//!
//! ```
//! use blackbox_lab::{formats::formula::Formula, math::Stream};
//!
//! let formula = Formula::parse("-x^2 + 1/2", &["x"]).unwrap();
//! assert_eq!(formula.evaluate(&[3.0], &mut Stream::new(1, "noise")), -8.5);
//! assert_eq!(Formula::parse("2 * y", &["x"]).err().unwrap().character, 5);
//! ```

mod condition;
mod deprecated;
mod functions;
mod parser;
mod tokens;

pub(crate) use condition::Comparison;
pub use deprecated::*;

use crate::math::Stream;
use functions::Operation;

/// The greatest length of a formula, in characters.
pub const MAX_CHARACTERS: usize = 20_000;
/// The greatest depth to which a formula's expressions may be nested.
pub const MAX_DEPTH: usize = 100;

/// Why a formula was refused, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    /// The position of the character at fault, counted from 1.
    pub character: usize,
    /// A message that says what is wrong at that character.
    pub complaint: String,
    /// Whether the formula exceeds a limit on length or depth, as opposed to being malformed.
    pub is_past_limit: bool,
}

impl ParseError {
    fn at(character: usize, complaint: impl Into<String>) -> Self {
        Self { character, complaint: complaint.into(), is_past_limit: false }
    }
}

/// One step of the stack machine.
#[derive(Clone, Copy)]
enum Instruction {
    Number(f64),
    Variable(usize),
    /// Pops this many arguments, and pushes the operation's result.
    Call(Operation, usize),
    /// Pops a condition. If it is 0, jumps to `otherwise`. If it is NaN, pushes NaN and jumps to `end`.
    Branch {
        otherwise: usize,
        end: usize,
    },
    Jump(usize),
}

/// A formula that has been parsed, ready to be evaluated many times.
pub struct Formula {
    program: Vec<Instruction>,
}

impl Formula {
    /// Reads a formula over variables with these names.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, ParseError> {
        Ok(Self { program: parser::compile(Self::tokenize(text)?, variables)? })
    }

    fn tokenize(text: &str) -> Result<Vec<tokens::Token<'_>>, ParseError> {
        if text.chars().nth(MAX_CHARACTERS).is_some() {
            let complaint = format!("the limit is {MAX_CHARACTERS} characters");
            return Err(ParseError { is_past_limit: true, ..ParseError::at(MAX_CHARACTERS + 1, complaint) });
        }
        tokens::tokenize(text)
    }

    /// Whether it draws random numbers.
    pub fn is_random(&self) -> bool {
        self.program.iter().any(|step| matches!(step, Instruction::Call(Operation::Draw(_), _)))
    }

    /// Evaluates the formula at `x`. The result is NaN or infinite where the formula is not defined.
    pub fn evaluate(&self, x: &[f64], stream: &mut Stream) -> f64 {
        let mut stack = Vec::with_capacity(16);
        let mut next = 0;
        while let Some(&instruction) = self.program.get(next) {
            next += 1;
            match instruction {
                Instruction::Number(number) => stack.push(number),
                Instruction::Variable(index) => stack.push(x[index]),
                Instruction::Call(operation, count) => {
                    let first = stack.len() - count;
                    let value = operation.apply(&stack[first..], stream);
                    stack.truncate(first);
                    stack.push(value);
                }
                Instruction::Branch { otherwise, end } => match stack.pop() {
                    Some(0.0) => next = otherwise,
                    Some(condition) if condition.is_nan() => {
                        stack.push(condition);
                        next = end;
                    }
                    _ => {}
                },
                Instruction::Jump(target) => next = target,
            }
        }
        stack.pop().unwrap_or(f64::NAN)
    }
}

#[cfg(test)]
mod tests;
