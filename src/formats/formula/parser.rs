//! Compiles tokens to instructions for the stack machine, by precedence climbing.

use super::functions::{
    COMPARISON_PRECEDENCE, EQUAL, FUNCTIONS, HUNDREDTH, NEGATE, NOT, NOT_PRECEDENCE, Operation,
    POWER_PRECEDENCE, UNEQUAL, operator,
};
use super::spreadsheet::PERCENT;
use super::tokens::{Kind, Token};
use super::{Instruction, MAX_DEPTH, ParseError, Scope};
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::spec::nearest;
use std::f64::consts::{E, PI};

type Parsed = Result<(), ParseError>;

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    scope: &'a Scope<'a>,
    is_spreadsheet: bool,
    depth: usize,
    program: Vec<Instruction>,
}

/// `is_spreadsheet` refuses the forms that a spreadsheet would read differently.
pub(super) fn compile<'a>(
    tokens: Vec<Token<'a>>,
    scope: &'a Scope<'a>,
    is_spreadsheet: bool,
) -> Result<Vec<Instruction>, ParseError> {
    let mut parser = Parser { tokens, next: 0, scope, is_spreadsheet, depth: 0, program: Vec::new() };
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
        let Token { text, character, .. } = self.peek();
        let found = if text.is_empty() { "the end".into() } else { quoted(text) };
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
        while self.accept(PERCENT) {
            self.program.push(Instruction::Call(HUNDREDTH, 1));
        }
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
            if precedence == POWER_PRECEDENCE {
                self.power("a spreadsheet reads a^b^c as (a^b)^c, and mathematics as a^(b^c). Add brackets")?;
            } else {
                self.expression(precedence + 1)?;
            }
            self.program.push(Instruction::Call(operation, 2));
        }
        if min_precedence == 0 && self.accept("?") {
            self.branches(":")?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Compiles an operand with the powers that it is raised to. A spreadsheet would apply a sign or an earlier power
    /// first, so in its style a power here is refused with this complaint.
    fn power(&mut self, complaint: &str) -> Parsed {
        if !self.is_spreadsheet {
            return self.expression(POWER_PRECEDENCE);
        }
        self.expression(POWER_PRECEDENCE + 1)?;
        match self.peek() {
            Token { kind: Kind::Symbol("^"), character, .. } => Err(ParseError::at(character, complaint)),
            _ => Ok(()),
        }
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
        if !token.starts_operand() {
            return Err(self.expected("a number, a name or \"(\""));
        }
        self.next += 1;
        let instruction = match token.kind {
            Kind::Number(number) => Instruction::Number(number),
            Kind::Name(name) if self.accept("(") => return self.call(name, token.character),
            Kind::Name(name) => {
                self.named(name).map_err(|complaint| ParseError::at(token.character, complaint))?
            }
            Kind::Category { variable, index, is_equal } => {
                self.program.extend([Instruction::Variable(variable), Instruction::Number(index as f64)]);
                Instruction::Call(if is_equal { EQUAL } else { UNEQUAL }, 2)
            }
            Kind::Symbol("-") => {
                self.power(
                    "a spreadsheet reads -x^2 as (-x)^2, and mathematics as -(x^2). Write one of those",
                )?;
                Instruction::Call(NEGATE, 1)
            }
            Kind::Symbol("not") => self.expression(NOT_PRECEDENCE).map(|()| Instruction::Call(NOT, 1))?,
            Kind::Symbol("+") => return self.expression(POWER_PRECEDENCE),
            _ => return self.expression(0).and_then(|()| self.require(")")),
        };
        self.program.push(instruction);
        Ok(())
    }

    /// The instruction that pushes a variable or a constant. A variable hides a constant of the same name.
    fn named(&self, name: &str) -> Result<Instruction, String> {
        match (self.scope.find(name), name) {
            (Ok(index), _) => Ok(Instruction::Variable(index)),
            (_, "pi" | "π") => Ok(Instruction::Number(PI)),
            (_, "e") => Ok(Instruction::Number(E)),
            (_, "true" | "TRUE") => Ok(Instruction::Number(1.0)),
            (_, "false" | "FALSE") => Ok(Instruction::Number(0.0)),
            _ if FUNCTIONS.iter().any(|(known, ..)| known.eq_ignore_ascii_case(name)) => {
                Err(format!("{name} is a function, and needs brackets"))
            }
            (Err(complaint), _) => Err(complaint),
        }
    }

    /// Compiles a call's arguments and the call itself. Its opening bracket has been consumed.
    fn call(&mut self, name: &str, character: usize) -> Parsed {
        let lower_case = name.to_ascii_lowercase();
        if lower_case == "if" {
            self.expression(0)?;
            self.require(",")?;
            self.branches(",")?;
            return self.require(")");
        }
        let Some((_, operation, counts)) = FUNCTIONS.iter().find(|&&(known, ..)| known == lower_case) else {
            let names = FUNCTIONS.iter().map(|&(known, ..)| known);
            let suggestion = nearest(&lower_case, names).map_or("", |(known, _)| known);
            let advice = if self.scope.names.contains(&name) {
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
        let ambiguity = match (lower_case.as_str(), count) {
            ("log", 1) => {
                Some("LOG has base 10 in a spreadsheet, and base e in a plain formula. Write LOG10 or LN")
            }
            ("atan2", _) => Some(
                "ATAN2 takes x first in a spreadsheet, and y first in a plain formula. \
                 Write atan2(y, x), in a formula that is in lower case and has no leading =",
            ),
            _ => None,
        };
        if let Some(complaint) = ambiguity.filter(|_| self.is_spreadsheet) {
            return Err(ParseError::at(character, complaint));
        }
        let least = *counts.start();
        let most = *counts.end();
        let wanted = match operation {
            Operation::Draw(_) if count > 0 && most > 0 && count != most => {
                format!("{}, or none", counted(most, "argument"))
            }
            _ if counts.contains(&count) => {
                self.program.push(Instruction::Call(*operation, count));
                return Ok(());
            }
            _ if most == least + 1 => format!("{least} or {most} arguments"),
            _ => format!("{}{}", if most > least { "at least " } else { "" }, counted(least, "argument")),
        };
        Err(ParseError::at(character, format!("{name} takes {wanted}, but has {count}")))
    }
}
