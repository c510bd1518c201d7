//! Formulas over named variables, compiled to a small stack machine.
//!
//! ```
//! use blackbox_lab::{formats::formula::Formula, math::Stream};
//!
//! let formula = Formula::parse("-x^2 + 1/2", &["x"]).unwrap();
//! assert_eq!(formula.evaluate(&[3.0], &mut Stream::new(1, "noise")), -8.5);
//! assert_eq!(Formula::parse("2 * y", &["x"]).err().unwrap().character, 5);
//! ```

mod categories;
mod condition;
mod deprecated;
mod functions;
mod parser;
mod spreadsheet;
mod tokens;

pub(crate) use condition::Comparison;
pub use deprecated::*;

use crate::formats::text::quoted;
use crate::math::Stream;
use crate::problem::Domain;
use functions::Operation;
use tokens::{Kind, Token};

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

/// What the names in a formula stand for.
pub(crate) struct Scope<'a> {
    pub names: &'a [&'a str],
    /// The domains of the first names, which say what categories they have.
    pub domains: &'a [Domain],
}

impl Scope<'_> {
    fn find(&self, name: &str) -> Result<usize, String> {
        self.names.iter().position(|known| *known == name).ok_or_else(|| {
            format!("there is no variable {}. The variables are {}", quoted(name), self.names.join(", "))
        })
    }

    /// Makes tokens ready for the parser, and says whether they are written as in a spreadsheet.
    fn prepare(&self, tokens: &mut Vec<Token>) -> Result<bool, ParseError> {
        let is_spreadsheet = spreadsheet::rewrite(tokens)?;
        categories::resolve(tokens, self)?;
        Ok(is_spreadsheet)
    }
}

/// A formula that has been parsed, ready to be evaluated many times.
pub struct Formula {
    program: Vec<Instruction>,
    /// The name in front of it, as in `cost = 3 * a`.
    pub(crate) name: Option<String>,
    /// Whether it takes a remainder where a percentage may have been meant.
    pub(crate) has_doubtful_remainder: bool,
}

impl Formula {
    /// Reads a formula over variables with these names.
    pub fn parse(text: &str, variables: &[&str]) -> Result<Self, ParseError> {
        Self::parse_in(text, &Scope { names: variables, domains: &[] })
    }

    /// Reads a formula over variables that may have categories.
    pub(crate) fn parse_in(text: &str, scope: &Scope) -> Result<Self, ParseError> {
        let mut tokens = Self::tokenize(text)?;
        let mut name = None;
        if let [Token { kind: Kind::Name(given), .. }, Token { text: "=", character, .. }, ..] = tokens[..] {
            if scope.names.contains(&given) {
                let complaint = format!(
                    "{} is a variable. Give the output another name, or write == to compare",
                    quoted(given)
                );
                return Err(ParseError::at(character, complaint));
            }
            name = Some(given.into());
            tokens.drain(..2);
        }
        let is_spreadsheet = scope.prepare(&mut tokens)?;
        Ok(Self { name, ..Self::compile(tokens, scope, is_spreadsheet)? })
    }

    fn compile(tokens: Vec<Token>, scope: &Scope, is_spreadsheet: bool) -> Result<Self, ParseError> {
        let has_doubtful_remainder = spreadsheet::has_doubtful_remainder(&tokens);
        Ok(Self {
            program: parser::compile(tokens, scope, is_spreadsheet)?,
            name: None,
            has_doubtful_remainder,
        })
    }

    fn tokenize(text: &str) -> Result<Vec<Token<'_>>, ParseError> {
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
