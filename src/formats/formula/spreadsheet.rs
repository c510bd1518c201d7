//! Rewrites what a spreadsheet's user types into the tokens that the parser reads.
//!
//! A few forms mean one thing in a spreadsheet and another in mathematics. They keep their mathematical meaning in a plain
//! formula, and are refused in one that shows any sign of a spreadsheet.

use super::ParseError;
use super::tokens::{Kind, Token};

/// The symbol for a `%` that divides by 100, as opposed to one that takes a remainder.
pub(super) const PERCENT: &str = "percent";

/// Rewrites the tokens, and says whether they are written as in a spreadsheet.
pub(super) fn rewrite(tokens: &mut Vec<Token>) -> Result<bool, ParseError> {
    let has_leading_sign = tokens[0].text == "=";
    if has_leading_sign {
        tokens.remove(0);
    }
    let is_spreadsheet = has_leading_sign || tokens.windows(2).any(|pair| is_evidence(pair[0], pair[1]));
    check_separators(tokens)?;
    for index in 0..tokens.len() - 1 {
        let token = tokens[index];
        let next = tokens[index + 1];
        let previous = index.checked_sub(1).map(|index| tokens[index]);
        let follows_operand = previous.is_some_and(|previous| {
            matches!(
                previous.kind,
                Kind::Number(_) | Kind::Name(_) | Kind::Text(_) | Kind::Symbol(")" | PERCENT)
            )
        });
        let is_call = !follows_operand && next.kind == Kind::Symbol("(");
        tokens[index].kind = match token.kind {
            Kind::Symbol(word @ ("and" | "or")) if is_call && token.text == word => Kind::Name(word),
            Kind::Symbol("not") if is_spreadsheet && is_call && token.text == "not" && touch(token, next) => {
                Kind::Name("not")
            }
            Kind::Name(_) if follows_operand && token.text.eq_ignore_ascii_case("and") => Kind::Symbol("and"),
            Kind::Name(_) if follows_operand && token.text.eq_ignore_ascii_case("or") => Kind::Symbol("or"),
            Kind::Symbol("%") if !next.starts_operand() => Kind::Symbol(PERCENT),
            Kind::Symbol("%") if is_spreadsheet && is_sign(next) => {
                if !previous.is_some_and(|previous| touch(previous, token)) {
                    let complaint =
                        "this % may be a percentage or a remainder. Write 5% with no space, or MOD(a, b)";
                    return Err(ParseError::at(token.character, complaint));
                }
                Kind::Symbol(PERCENT)
            }
            kind => kind,
        };
    }
    Ok(is_spreadsheet)
}

/// Whether a token, given the next, is something that only a spreadsheet's user would write.
fn is_evidence(token: Token, next: Token) -> bool {
    match token.kind {
        Kind::Name(name) => next.kind == Kind::Symbol("(") && name.contains(char::is_uppercase),
        Kind::Symbol("%") => !next.starts_operand(),
        _ => matches!(token.text, "<>" | ";"),
    }
}

/// Where `;` separates arguments, a comma is a decimal mark. It must not split 1,5 into two arguments.
fn check_separators(tokens: &[Token]) -> Result<(), ParseError> {
    match tokens.iter().find(|token| token.text == ",") {
        Some(comma) if tokens.iter().any(|token| token.text == ";") => Err(ParseError::at(
            comma.character,
            "commas and semicolons cannot both separate arguments. Write decimals with a point, as in 1.5",
        )),
        _ => Ok(()),
    }
}

/// Whether a remainder looks like a percentage, as in `5% + x`, which is 5 mod x in a plain formula.
pub(super) fn has_doubtful_remainder(tokens: &[Token]) -> bool {
    tokens
        .windows(3)
        .any(|near| near[1].kind == Kind::Symbol("%") && touch(near[0], near[1]) && is_sign(near[2]))
}

fn is_sign(token: Token) -> bool {
    matches!(token.kind, Kind::Symbol("+" | "-"))
}

/// Whether no space stands between two tokens.
fn touch(first: Token, second: Token) -> bool {
    first.character + first.text.chars().count() == second.character
}
