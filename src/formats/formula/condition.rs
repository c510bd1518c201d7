//! Reads a condition, such as `0 <= a + b <= 1 and c == 2`, as separate comparisons.
//!
//! A search can follow the two sides of a comparison towards the place where it holds. It could not follow a truth value.

use super::tokens::{Kind, Token};
use super::{Formula, Instruction, MAX_DEPTH, ParseError, Scope, spreadsheet};
use crate::math::Stream;
use crate::problem::{Constraint, Relation};

/// Compiles one side of a comparison.
type Compiler<'a> = &'a dyn Fn(Vec<Token>) -> Result<Formula, ParseError>;

/// One part of a condition.
pub(crate) struct Comparison {
    relation: Relation,
    left: Formula,
    /// Without it, `left` is a truth value that cannot be taken apart, such as one with `or`.
    right: Option<Formula>,
}

impl Comparison {
    /// The parts of a condition over the names in a scope. All of them must hold.
    pub fn parse_all(text: &str, scope: &Scope) -> Result<Vec<Self>, ParseError> {
        let mut tokens = Formula::tokenize(text)?;
        let is_spreadsheet = scope.prepare(&mut tokens)?;
        // Taking brackets off is recursive, so their depth is checked first.
        if let Some((_, token)) = depths(&tokens).zip(&tokens).find(|(depth, _)| *depth > MAX_DEPTH as isize)
        {
            let complaint = format!("it is nested past the limit of {MAX_DEPTH} levels");
            return Err(ParseError { is_past_limit: true, ..ParseError::at(token.character, complaint) });
        }
        if spreadsheet::has_doubtful_remainder(&tokens) {
            let character = tokens.iter().find(|token| token.text == "%").map_or(1, |token| token.character);
            return Err(ParseError::at(
                character,
                "a % before a sign is ambiguous. Write (5%), or mod(a, b)",
            ));
        }
        let mut comparisons = Vec::new();
        Self::parse_tokens(
            &tokens[..tokens.len() - 1],
            tokens[tokens.len() - 1],
            &|part| Formula::compile(part, scope, is_spreadsheet),
            &mut comparisons,
        )?;
        Ok(comparisons)
    }

    /// `end` is the token that follows these, which an error may point at.
    fn parse_tokens(
        tokens: &[Token],
        end: Token,
        compile_part: Compiler,
        comparisons: &mut Vec<Self>,
    ) -> Result<(), ParseError> {
        let after = |index: usize| tokens.get(index).copied().unwrap_or(end);
        let compile = |from: usize, to: usize| {
            let part = [&tokens[from..to], &[Token { kind: Kind::End, ..after(to) }]].concat();
            compile_part(part)
        };
        if let [
            Token { kind: Kind::Name(name), .. },
            Token { kind: Kind::Symbol("("), .. },
            inner @ ..,
            close,
        ] = tokens
            && name.eq_ignore_ascii_case("and")
            && close.kind == Kind::Symbol(")")
            && is_balanced(inner)
        {
            return Self::parse_between(inner, outermost(inner, &[","]), *close, compile_part, comparisons);
        }
        let is_compound = !outermost(tokens, &["or", "?"]).is_empty();
        let conjunctions = outermost(tokens, &["and"]);
        if !is_compound && !conjunctions.is_empty() {
            return Self::parse_between(tokens, conjunctions, end, compile_part, comparisons);
        }

        let signs = outermost(tokens, &["<", "<=", ">", ">=", "=="]);
        if is_compound || signs.is_empty() || !outermost(tokens, &["not", "!="]).is_empty() {
            let left = compile(0, tokens.len())?;
            let is_comparison = |token: &Token| {
                matches!(
                    token.kind,
                    Kind::Symbol("<" | "<=" | ">" | ">=" | "==" | "!=") | Kind::Category { .. }
                )
            };
            if !tokens.iter().any(is_comparison) {
                return Err(ParseError::at(end.character, "expected a comparison, such as <= or =="));
            }
            // Brackets around the whole of it hide comparisons that can be taken apart.
            if let [Token { kind: Kind::Symbol("("), .. }, inner @ .., close] = tokens
                && is_balanced(inner)
            {
                return Self::parse_tokens(inner, *close, compile_part, comparisons);
            }
            comparisons.push(Self { relation: Relation::AtMost, left, right: None });
            return Ok(());
        }
        for (index, &sign) in signs.iter().enumerate() {
            let before = compile(index.checked_sub(1).map_or(0, |previous| signs[previous] + 1), sign)?;
            let after = compile(sign + 1, signs.get(index + 1).copied().unwrap_or(tokens.len()))?;
            let (relation, left, right) = match tokens[sign].kind {
                Kind::Symbol("<") => (Relation::Below, before, after),
                Kind::Symbol("<=") => (Relation::AtMost, before, after),
                Kind::Symbol(">") => (Relation::Below, after, before),
                Kind::Symbol(">=") => (Relation::AtMost, after, before),
                _ => (Relation::Equal, before, after),
            };
            comparisons.push(Self { relation, left, right: Some(right) });
        }
        Ok(())
    }

    /// Reads each stretch of tokens between those with these indices as a condition of its own.
    fn parse_between(
        tokens: &[Token],
        separators: Vec<usize>,
        end: Token,
        compile_part: Compiler,
        comparisons: &mut Vec<Self>,
    ) -> Result<(), ParseError> {
        let mut first = 0;
        for last in separators.into_iter().chain([tokens.len()]) {
            let after = tokens.get(last).copied().unwrap_or(end);
            Self::parse_tokens(&tokens[first..last], after, compile_part, comparisons)?;
            first = last + 1;
        }
        Ok(())
    }

    fn sides(&self) -> impl Iterator<Item = &Formula> {
        [&self.left].into_iter().chain(&self.right)
    }

    /// The indices of the variables that it reads.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.sides().flat_map(|side| &side.program).filter_map(|instruction| match instruction {
            Instruction::Variable(index) => Some(*index),
            _ => None,
        })
    }

    /// Whether it draws random numbers.
    pub fn is_random(&self) -> bool {
        self.sides().any(Formula::is_random)
    }

    /// The constraint that it stands for, named by `text`. It must not be random.
    pub fn into_constraint(self, text: &str) -> Constraint {
        let unused = Stream::new(0, "constraint");
        Constraint::new(text, self.relation, move |values| {
            let mut stream = unused.clone();
            let left = self.left.evaluate(values, &mut stream);
            match &self.right {
                Some(right) => (left, right.evaluate(values, &mut stream)),
                None if left != 0.0 && !left.is_nan() => (-1.0, 0.0),
                None => (1.0, 0.0),
            }
        })
    }
}

/// The depth of brackets after each token.
fn depths(tokens: &[Token]) -> impl Iterator<Item = isize> {
    tokens.iter().scan(0, |depth, token| {
        *depth += isize::from(token.kind == Kind::Symbol("(")) - isize::from(token.kind == Kind::Symbol(")"));
        Some(*depth)
    })
}

fn is_balanced(tokens: &[Token]) -> bool {
    depths(tokens).all(|depth| depth >= 0) && depths(tokens).last() == Some(0)
}

/// The indices of the tokens that are one of these symbols, outside all brackets.
fn outermost(tokens: &[Token], symbols: &[&str]) -> Vec<usize> {
    let is_wanted = |token: &Token| matches!(token.kind, Kind::Symbol(symbol) if symbols.contains(&symbol));
    depths(tokens)
        .zip(tokens)
        .enumerate()
        .filter(|(_, (depth, token))| *depth == 0 && is_wanted(token))
        .map(|(index, _)| index)
        .collect()
}
