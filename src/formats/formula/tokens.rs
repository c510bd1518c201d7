//! Cuts a formula into numbers, names and signs.

use super::Mistake;
use crate::formats::text::quoted;

/// Each sign with what it means. One that starts like another comes first.
const SIGNS: [(&str, &str); 26] = [
    ("**", "^"),
    ("<=", "<="),
    (">=", ">="),
    ("==", "=="),
    ("!=", "!="),
    ("&&", "and"),
    ("||", "or"),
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind<'a> {
    Number(f64),
    Name(&'a str),
    Sign(&'static str),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
    pub character: usize,
}

/// The last token is [`Kind::End`].
pub(super) fn split(text: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let (mut tokens, mut rest, mut character) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if !first.is_whitespace() {
            let kind;
            (kind, length) =
                first_token(rest, first).map_err(|complaint| Mistake::at(character, complaint))?;
            tokens.push(Token { kind, text: &rest[..length], character });
        }
        character += rest[..length].chars().count();
        rest = &rest[length..];
    }
    tokens.push(Token { kind: Kind::End, text: "", character });
    Ok(tokens)
}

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
        return Ok((
            Kind::Number(
                number.ok_or_else(|| format!("{} is not a finite number", quoted(&text[..length])))?,
            ),
            length,
        ));
    }
    if first.is_alphabetic() || first == '_' {
        let name = &text[..span(text, |letter| letter.is_alphanumeric() || letter == '_')];
        let word = ["and", "or", "not"].into_iter().find(|word| *word == name);
        return Ok((word.map_or(Kind::Name(name), Kind::Sign), name.len()));
    }
    if first == '`' {
        let (name, _) = text[1..].split_once('`').ok_or("this ` is never closed")?;
        return Ok((Kind::Name(name), name.len() + 2));
    }
    match SIGNS.iter().find(|sign| text.starts_with(sign.0)) {
        Some((written, meaning)) => Ok((Kind::Sign(meaning), written.len())),
        None if first == '=' => Err("write == to compare. A formula needs no \"y =\" in front".into()),
        None => Err(format!("{} has no meaning in a formula", quoted(&first.to_string()))),
    }
}
