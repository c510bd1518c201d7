//! Compiles tokens to instructions for the stack machine, by precedence climbing.

use super::functions::{
    COMPARISON_PRECEDENCE, FUNCTIONS, NEGATE, NOT, NOT_PRECEDENCE, Operation, POWER_PRECEDENCE, operator,
};
use super::tokens::{Kind, Token};
use super::{Instruction, MAX_DEPTH, ParseError};
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::spec::nearest;
use std::f64::consts::{E, PI};

type Parsed = Result<(), ParseError>;

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    variables: &'a [&'a str],
    depth: usize,
    program: Vec<Instruction>,
}

pub(super) fn compile<'a>(
    tokens: Vec<Token<'a>>,
    variables: &'a [&'a str],
) -> Result<Vec<Instruction>, ParseError> {
    let mut parser = Parser { tokens, next: 0, variables, depth: 0, program: Vec::new() };
    parser.expression(0)?;
    if parser.peek().kind == Kind::End {
        Ok(parser.program)
    } else {
        Err(parser.expected("an operator, such as *"))
    }
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.next]
    }

    /// Consumes the next token if it is this symbol, and says whether it was.
    fn accept(&mut self, symbol: &'static str) -> bool {
        let is_next = self.peek().kind == Kind::Symbol(symbol);
        self.next += usize::from(is_next);
        is_next
    }

    fn expected(&self, what: &str) -> ParseError {
        let Token { kind, text, character } = self.peek();
        let found = if kind == Kind::End { "the end".into() } else { quoted(text) };
        ParseError::at(character, format!("expected {what}, but found {found}"))
    }

    fn require(&mut self, symbol: &'static str) -> Parsed {
        if self.accept(symbol) { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    /// Compiles an operand, and then every operator whose precedence is at least `min_precedence`.
    fn expression(&mut self, min_precedence: u8) -> Parsed {
        if self.depth > MAX_DEPTH {
            let complaint = format!("it is nested past the limit of {MAX_DEPTH} levels");
            return Err(ParseError {
                is_past_limit: true,
                ..ParseError::at(self.peek().character, complaint)
            });
        }
        self.depth += 1;
        self.operand()?;
        let mut previous_precedence = 0;
        while let Kind::Symbol(symbol) = self.peek().kind
            && let Some((precedence, operation)) =
                operator(symbol).filter(|&(precedence, _)| precedence >= min_precedence)
        {
            if precedence == COMPARISON_PRECEDENCE && previous_precedence == precedence {
                return Err(ParseError::at(
                    self.peek().character,
                    "comparisons cannot be chained. Join them with \"and\"",
                ));
            }
            self.next += 1;
            previous_precedence = precedence;
            // Only the power operator is right-associative.
            self.expression(if precedence == POWER_PRECEDENCE { precedence } else { precedence + 1 })?;
            self.program.push(Instruction::Call(operation, 2));
        }
        if min_precedence == 0 && self.accept("?") {
            self.branches(":")?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Compiles the two branches that follow a condition, so that only one of them is evaluated.
    fn branches(&mut self, separator: &'static str) -> Parsed {
        // Each branch starts with a placeholder, which is filled in once the jump targets are known.
        let arm = |parser: &mut Self| {
            let placeholder = parser.program.len();
            parser.program.push(Instruction::Jump(0));
            parser.expression(0).map(|()| placeholder)
        };
        let branch = arm(self)?;
        self.require(separator)?;
        let jump = arm(self)?;
        let end = self.program.len();
        self.program[branch] = Instruction::Branch { otherwise: jump + 1, end };
        self.program[jump] = Instruction::Jump(end);
        Ok(())
    }

    fn operand(&mut self) -> Parsed {
        let token = self.peek();
        if matches!(token.kind, Kind::End)
            || matches!(token.kind, Kind::Symbol(symbol) if !["-", "+", "not", "("].contains(&symbol))
        {
            return Err(self.expected("a number, a name or \"(\""));
        }
        self.next += 1;
        let instruction = match token.kind {
            Kind::Number(number) => Instruction::Number(number),
            Kind::Name(name) if self.accept("(") => return self.call(name, token.character),
            Kind::Name(name) => {
                self.named(name).map_err(|complaint| ParseError::at(token.character, complaint))?
            }
            Kind::Symbol("-") => self.expression(POWER_PRECEDENCE).map(|()| Instruction::Call(NEGATE, 1))?,
            Kind::Symbol("not") => self.expression(NOT_PRECEDENCE).map(|()| Instruction::Call(NOT, 1))?,
            Kind::Symbol("+") => return self.expression(POWER_PRECEDENCE),
            _ => return self.expression(0).and_then(|()| self.require(")")),
        };
        self.program.push(instruction);
        Ok(())
    }

    /// The instruction that pushes a variable or a constant. A variable hides a constant of the same name.
    fn named(&self, name: &str) -> Result<Instruction, String> {
        match (self.variables.iter().position(|variable| *variable == name), name) {
            (Some(index), _) => Ok(Instruction::Variable(index)),
            (_, "pi" | "π") => Ok(Instruction::Number(PI)),
            (_, "e") => Ok(Instruction::Number(E)),
            _ if FUNCTIONS.iter().any(|&(known, ..)| known == name) => {
                Err(format!("{name} is a function, and needs brackets"))
            }
            _ => Err(format!(
                "there is no variable {}. The variables are {}",
                quoted(name),
                self.variables.join(", ")
            )),
        }
    }

    /// Compiles a call's arguments and the call itself. Its opening bracket has been consumed.
    fn call(&mut self, name: &str, character: usize) -> Parsed {
        if name == "if" {
            self.expression(0)?;
            self.require(",")?;
            self.branches(",")?;
            return self.require(")");
        }
        let Some((_, operation, counts)) = FUNCTIONS.iter().find(|&&(known, ..)| known == name) else {
            let names = FUNCTIONS.iter().map(|&(known, ..)| known);
            let suggestion = nearest(name, names).map_or("", |(known, _)| known);
            let advice = if self.variables.contains(&name) {
                "Put * before the bracket".into()
            } else {
                format!("The nearest is {suggestion}")
            };
            return Err(ParseError::at(
                character,
                format!("there is no function {}. {advice}", quoted(name)),
            ));
        };
        let mut count = 0;
        while !self.accept(")") {
            if count > 0 && !self.accept(",") {
                return Err(self.expected("\",\" or \")\""));
            }
            self.expression(0)?;
            count += 1;
        }
        let least = *counts.start();
        let most = *counts.end();
        let wanted = match operation {
            Operation::Draw(_) if count > 0 && count != most => {
                format!("{}, or none", counted(most, "argument"))
            }
            _ if counts.contains(&count) => {
                self.program.push(Instruction::Call(*operation, count));
                return Ok(());
            }
            _ => format!("{}{}", if most > least { "at least " } else { "" }, counted(least, "argument")),
        };
        Err(ParseError::at(character, format!("{name} takes {wanted}, but has {count}")))
    }
}
