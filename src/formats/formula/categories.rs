//! Reads the comparison of a category with one of its names, such as `catalyst == "Pd"`.

use super::functions::{COMPARISON_PRECEDENCE, operator};
use super::tokens::{Kind, Token};
use super::{ParseError, Scope};
use crate::formats::text::{find_name, quoted};

/// Replaces the three tokens of each such comparison by one [`Kind::Category`].
pub(super) fn resolve(tokens: &mut Vec<Token>, scope: &Scope) -> Result<(), ParseError> {
    while let Some(place) = tokens.iter().position(|token| matches!(token.kind, Kind::Text(_))) {
        let refuse = |complaint: String| ParseError::at(tokens[place].character, complaint);
        let found = [place.saturating_sub(2), place].into_iter().find_map(|first| {
            match [tokens.get(first)?.kind, tokens.get(first + 1)?.kind, tokens.get(first + 2)?.kind] {
                [Kind::Name(name), Kind::Symbol(sign @ ("==" | "!=")), Kind::Text(text)]
                | [Kind::Text(text), Kind::Symbol(sign @ ("==" | "!=")), Kind::Name(name)] => {
                    Some((first, name, sign, text))
                }
                _ => None,
            }
        });
        let Some((first, name, sign, text)) = found else {
            return Err(refuse(
                "text can only be compared with a category, by == or !=. A variable's name goes between backquotes".into(),
            ));
        };
        let variable = scope.find(name).map_err(refuse)?;
        let Some(categories) = scope.domains.get(variable).and_then(|domain| domain.categories()) else {
            return Err(refuse(format!("{} is a number, so it cannot be compared with text", quoted(name))));
        };
        let Some(index) = find_name(categories, text) else {
            let listed = categories.join(", ");
            return Err(refuse(format!(
                "{} has no category {}. It has {listed}",
                quoted(name),
                quoted(text)
            )));
        };
        let takes_operand = |token: &Token| {
            matches!(token.kind, Kind::Symbol(symbol)
                if operator(symbol).is_some_and(|(precedence, _)| precedence >= COMPARISON_PRECEDENCE))
        };
        if tokens[..first].last().is_some_and(takes_operand) || takes_operand(&tokens[first + 3]) {
            return Err(refuse("put this comparison in brackets to calculate with it".into()));
        }
        tokens[first].kind = Kind::Category { variable, index, is_equal: sign == "==" };
        tokens.drain(first + 1..first + 3);
    }
    Ok(())
}
