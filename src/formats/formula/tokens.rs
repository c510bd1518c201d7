//! Splits a formula into tokens: numbers, names, texts and symbols.

use super::ParseError;
use crate::formats::text::quoted;

/// Each spelling of a symbol, with its standard form. A spelling comes before any that is a prefix of it.
const SYMBOLS: [(&str, &str); 30] = [
    ("<>", "!="),
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("&&", "and"),
    ("||", "or"),
    ("=", "=="),
    (";", ","),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("−", "-"),
    ("×", "*"),
    ("÷", "/"),
    ("^", "^"),
    ("*", "*"),
    ("/", "/"),
    ("%", "%"),
    ("+", "+"),
    ("-", "-"),
    ("<", "<"),
    (">", ">"),
    ("!", "not"),
    ("(", "("),
    (")", ")"),
    (",", ","),
    ("?", "?"),
    (":", ":"),
];

/// The marks that open and close a text.
const QUOTES: [(char, char); 4] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(&'static str),
    /// What stands between quotation marks.
    Text(&'a str),
    /// A whole comparison of a variable with the category of this index.
    Category {
        variable: usize,
        index: usize,
        is_equal: bool,
    },
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
    /// The position of the token's first character in the formula, counted from 1.
    pub character: usize,
}

impl Token<'_> {
    pub fn starts_operand(self) -> bool {
        match self.kind {
            Kind::Symbol(symbol) => ["-", "+", "not", "("].contains(&symbol),
            kind => kind != Kind::End,
        }
    }
}

/// Splits a formula into tokens, of which the last is [`Kind::End`].
pub(super) fn tokenize(text: &str) -> Result<Vec<Token<'_>>, ParseError> {
    let mut tokens = Vec::new();
    let mut rest = text;
    let mut character = 1;
    while let Some(first) = rest.chars().next() {
        let length = if first.is_whitespace() {
            first.len_utf8()
        } else {
            let (kind, length) =
                first_token(rest, first).map_err(|complaint| ParseError::at(character, complaint))?;
            tokens.push(Token { kind, text: &rest[..length], character });
            length
        };
        character += rest[..length].chars().count();
        rest = &rest[length..];
    }
    tokens.push(Token { kind: Kind::End, text: "", character });
    Ok(tokens)
}

/// Reads the token at the start of `text`, whose first character is `first`. Also returns its length in bytes.
fn first_token(text: &str, first: char) -> Result<(Kind<'_>, usize), String> {
    let span = |text: &str, holds: fn(char) -> bool| text.len() - text.trim_start_matches(holds).len();
    if first.is_ascii_digit() || first == '.' {
        let mut length = span(text, |letter| letter.is_ascii_digit() || letter == '.');
        let exponent =
            text[length..].strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|rest| rest.starts_with(|letter: char| letter.is_ascii_digit()))
        {
            length = text.len() - digits.len() + span(digits, |letter| letter.is_ascii_digit());
        }
        let number = text[..length].parse().ok().filter(|number: &f64| number.is_finite());
        let number = number.ok_or_else(|| format!("{} is not a finite number", quoted(&text[..length])))?;
        return Ok((Kind::Number(number), length));
    }
    if first.is_alphabetic() || first == '_' {
        let name = &text[..span(text, |letter| letter.is_alphanumeric() || letter == '_')];
        let word = ["and", "or", "not"].into_iter().find(|word| *word == name);
        return Ok((word.map_or(Kind::Name(name), Kind::Symbol), name.len()));
    }
    if first == '`' {
        let (name, _) = text[1..].split_once('`').ok_or("this ` is never closed")?;
        return Ok((Kind::Name(name), name.len() + 2));
    }
    if let Some((_, close)) = QUOTES.into_iter().find(|&(open, _)| open == first) {
        let (inner, rest) =
            text[first.len_utf8()..].split_once(close).ok_or("this quotation mark is never closed")?;
        return Ok((Kind::Text(inner), text.len() - rest.len()));
    }
    match SYMBOLS.iter().find(|(written, _)| text.starts_with(written)) {
        Some((written, meaning)) => Ok((Kind::Symbol(meaning), written.len())),
        None => Err(format!("{} has no meaning in a formula", quoted(&first.to_string()))),
    }
}
