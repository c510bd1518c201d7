//! Compiles tokens by precedence climbing.

use super::functions::{Body, COMPARISON_RANK, FUNCTIONS, NEGATE, NOT, NOT_RANK, POWER_RANK, operator};
use super::tokens::{Kind, Token};
use super::{Instruction, MAX_DEPTH, Mistake};
use crate::formats::text::quoted;
use crate::math::text::counted;
use crate::spec::nearest;
use std::f64::consts::{E, PI};

type Parsed = Result<(), Mistake>;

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
) -> Result<Vec<Instruction>, Mistake> {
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

    fn accept(&mut self, sign: &'static str) -> bool {
        let is_next = self.peek().kind == Kind::Sign(sign);
        self.next += usize::from(is_next);
        is_next
    }

    fn expected(&self, what: &str) -> Mistake {
        let Token { kind, text, character } = self.peek();
        let found = if kind == Kind::End { "the end".into() } else { quoted(text) };
        Mistake::at(character, format!("expected {what}, but found {found}"))
    }

    fn require(&mut self, sign: &'static str) -> Parsed {
        if self.accept(sign) { Ok(()) } else { Err(self.expected(&format!("\"{sign}\""))) }
    }

    /// An operand, and then every operator that binds at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Parsed {
        if self.depth > MAX_DEPTH {
            let complaint = format!("it is nested past the limit of {MAX_DEPTH} levels");
            return Err(Mistake { is_past_limit: true, ..Mistake::at(self.peek().character, complaint) });
        }
        self.depth += 1;
        self.operand()?;
        let mut last = 0;
        while let Kind::Sign(sign) = self.peek().kind
            && let Some((rank, body)) = operator(sign).filter(|found| found.0 >= least)
        {
            if rank == COMPARISON_RANK && last == rank {
                return Err(Mistake::at(
                    self.peek().character,
                    "comparisons cannot be chained. Join them with \"and\"",
                ));
            }
            (self.next, last) = (self.next + 1, rank);
            // Only powers group from the right.
            self.expression(if rank == POWER_RANK { rank } else { rank + 1 })?;
            self.program.push(Instruction::Call(body, 2));
        }
        if least == 0 && self.accept("?") {
            self.branches(":")?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// The two values that follow a condition. Only one of them is evaluated.
    fn branches(&mut self, separator: &'static str) -> Parsed {
        let arm = |parser: &mut Self| {
            let opening = parser.program.len();
            parser.program.push(Instruction::Jump(0));
            parser.expression(0).map(|()| opening)
        };
        let branch = arm(self)?;
        self.require(separator)?;
        let (jump, end) = (arm(self)?, self.program.len());
        self.program[branch] = Instruction::Branch { otherwise: jump + 1, end };
        self.program[jump] = Instruction::Jump(end);
        Ok(())
    }

    fn operand(&mut self) -> Parsed {
        let token = self.peek();
        if matches!(token.kind, Kind::End)
            || matches!(token.kind, Kind::Sign(sign) if !["-", "+", "not", "("].contains(&sign))
        {
            return Err(self.expected("a number, a name or \"(\""));
        }
        self.next += 1;
        let instruction = match token.kind {
            Kind::Number(number) => Instruction::Number(number),
            Kind::Name(name) if self.accept("(") => return self.call(name, token.character),
            Kind::Name(name) => {
                self.named(name).map_err(|complaint| Mistake::at(token.character, complaint))?
            }
            Kind::Sign("-") => self.expression(POWER_RANK).map(|()| Instruction::Call(NEGATE, 1))?,
            Kind::Sign("not") => self.expression(NOT_RANK).map(|()| Instruction::Call(NOT, 1))?,
            Kind::Sign("+") => return self.expression(POWER_RANK),
            _ => return self.expression(0).and_then(|()| self.require(")")),
        };
        self.program.push(instruction);
        Ok(())
    }

    fn named(&self, name: &str) -> Result<Instruction, String> {
        match (self.variables.iter().position(|variable| *variable == name), name) {
            (Some(index), _) => Ok(Instruction::Variable(index)),
            (_, "pi" | "π") => Ok(Instruction::Number(PI)),
            (_, "e") => Ok(Instruction::Number(E)),
            _ if FUNCTIONS.iter().any(|function| function.0 == name) => {
                Err(format!("{name} is a function, and needs brackets"))
            }
            _ => Err(format!(
                "there is no variable {}. The variables are {}",
                quoted(name),
                self.variables.join(", ")
            )),
        }
    }

    fn call(&mut self, name: &str, character: usize) -> Parsed {
        if name == "if" {
            self.expression(0)?;
            self.require(",")?;
            self.branches(",")?;
            return self.require(")");
        }
        let Some((_, body, counts)) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            let like = nearest(name, FUNCTIONS.iter().map(|function| function.0)).map_or("", |found| found.0);
            let advice = if self.variables.contains(&name) {
                "Put * before the bracket".into()
            } else {
                format!("The nearest is {like}")
            };
            return Err(Mistake::at(character, format!("there is no function {}. {advice}", quoted(name))));
        };
        let mut count = 0;
        while !self.accept(")") {
            if count > 0 && !self.accept(",") {
                return Err(self.expected("\",\" or \")\""));
            }
            self.expression(0)?;
            count += 1;
        }
        let (least, most) = (*counts.start(), *counts.end());
        let wanted = match body {
            Body::Draw(_) if count > 0 && count != most => format!("{}, or none", counted(most, "argument")),
            _ if counts.contains(&count) => {
                self.program.push(Instruction::Call(*body, count));
                return Ok(());
            }
            _ => format!("{}{}", if most > least { "at least " } else { "" }, counted(least, "argument")),
        };
        Err(Mistake::at(character, format!("{name} takes {wanted}, but has {count}")))
    }
}
