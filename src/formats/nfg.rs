//! Reads a game in normal form from Gambit's .nfg format, whether it lists payoffs or outcomes.

use super::text::{decode, number, quoted};
use crate::Result;
use crate::game::{NamedGame, Shape, Table};
use crate::math::text::counted;
use crate::problem::game_shape;
use crate::spec::File;

#[derive(Clone, Debug, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Quoted(String),
    Word(&'a str),
    End,
}

struct Reader<'a> {
    file: &'a File,
    rest: &'a str,
    /// The token that comes next, and its line.
    next: Token<'a>,
    line: usize,
    /// The line that `rest` starts on.
    rest_line: usize,
}

fn is_separator(letter: char) -> bool {
    letter.is_whitespace() || letter == ','
}

impl<'a> Reader<'a> {
    fn skip(&mut self, length: usize) {
        self.rest_line += self.rest[..length].matches('\n').count();
        self.rest = &self.rest[length..];
    }

    /// Returns the next token, and reads the one after it.
    fn take(&mut self) -> Result<Token<'a>> {
        self.skip(self.rest.len() - self.rest.trim_start_matches(is_separator).len());
        let (token, length) = match self.rest.as_bytes().first() {
            None => return Ok(std::mem::replace(&mut self.next, Token::End)),
            Some(b'{') => (Token::Open, 1),
            Some(b'}') => (Token::Close, 1),
            Some(b'"') => self.quotation()?,
            Some(_) => {
                let length = self
                    .rest
                    .find(|letter| is_separator(letter) || "{}\"".contains(letter))
                    .unwrap_or(self.rest.len());
                (Token::Word(&self.rest[..length]), length)
            }
        };
        self.line = self.rest_line;
        self.skip(length);
        Ok(std::mem::replace(&mut self.next, token))
    }

    /// Reads the quoted string that starts `rest`. Also returns its length in the file, in bytes.
    fn quotation(&self) -> Result<(Token<'a>, usize)> {
        let mut text = String::new();
        let mut letters = self.rest.char_indices().skip(1).peekable();
        while let Some((offset, letter)) = letters.next() {
            match letter {
                '"' => return Ok((Token::Quoted(text), offset + 1)),
                '\\' => {
                    let escaped = letters.next_if(|&(_, next)| matches!(next, '"' | '\\'));
                    text.push(escaped.map_or('\\', |(_, next)| next));
                }
                _ => text.push(letter),
            }
        }
        Err(self.file.error(self.rest_line, "a quotation starts here and never ends"))
    }

    fn expected<T>(&self, what: &str) -> Result<T> {
        let found = match &self.next {
            Token::Open => "{".into(),
            Token::Close => "}".into(),
            Token::Quoted(text) => format!("the text {}", quoted(text)),
            Token::Word(word) => quoted(word),
            Token::End => "the end of the file".into(),
        };
        Err(self.file.error(self.line, format!("expected {what}, but found {found}")))
    }

    /// Reads a word that `read` accepts. `what` describes it for the error.
    fn word<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        let Token::Word(word) = self.next else { return self.expected(what) };
        let Some(value) = read(word) else { return self.expected(what) };
        self.take()?;
        Ok(value)
    }

    fn text(&mut self, what: &str) -> Result<String> {
        let Token::Quoted(text) = self.next.clone() else { return self.expected(what) };
        self.take().map(|_| text)
    }

    /// Reads a payoff, which is a number or a fraction such as 1/3.
    fn payoff(&mut self) -> Result<f64> {
        self.word("a payoff", |word| match word.split_once('/') {
            Some((numerator, denominator)) => {
                Some(number(numerator)? / number(denominator)?).filter(|ratio| ratio.abs() <= 1e50)
            }
            None => number(word),
        })
    }

    fn until<T>(&mut self, end: &Token, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut entries = Vec::new();
        while self.next != *end {
            entries.push(read(self)?);
        }
        Ok(entries)
    }

    fn braced<T>(&mut self, what: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.next != Token::Open {
            return self.expected(&format!("{{ before {what}"));
        }
        self.take()?;
        let inside = read(self)?;
        self.take().map(|_| inside)
    }

    fn list<T>(&mut self, what: &str, read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.braced(what, |reader| reader.until(&Token::Close, read))
    }

    /// Reads the number of a player's strategies, and their names if the file gives them.
    fn strategies(&mut self) -> Result<(f64, Vec<String>)> {
        if self.next == Token::Open {
            let names = self.list("the strategies", |reader| reader.text("a strategy's name in quotes"))?;
            return Ok((names.len() as f64, names));
        }
        let count = |word: &str| number(word).filter(|count| *count >= 0.0 && count.fract() == 0.0);
        Ok((self.word("a count of strategies", count)?, Vec::new()))
    }

    fn outcome(&mut self, players: usize) -> Result<Vec<f64>> {
        let line = self.line;
        let payoffs = self.braced("an outcome", |reader| {
            reader.text("the outcome's name in quotes")?;
            reader.until(&Token::Close, Self::payoff)
        })?;
        self.check_count(line, players, payoffs.len(), "payoff", "this outcome").map(|_| payoffs)
    }

    fn check_count(&self, line: usize, expected: usize, found: usize, noun: &str, place: &str) -> Result<()> {
        let complaint = || format!("expected {} in {place}, but found {found}", counted(expected, noun));
        if expected == found { Ok(()) } else { Err(self.file.error(line, complaint())) }
    }

    /// Reads every player's payoff for each profile, in the file's order.
    fn payoffs(&mut self, shape: &Shape) -> Result<Vec<f64>> {
        let players = shape.players();
        let profiles = shape.profiles();
        if self.next != Token::Open {
            let payoffs = self.until(&Token::End, Self::payoff)?;
            return self
                .check_count(self.line, players * profiles, payoffs.len(), "payoff", "the game")
                .map(|_| payoffs);
        }
        let mut outcomes = self.list("the outcomes", |reader| reader.outcome(players))?;
        // Outcome 0 is the null outcome, which pays nothing.
        outcomes.insert(0, vec![0.0; players]);
        let what = format!("an outcome's number, from 0 to {}", outcomes.len() - 1);
        let chosen = self.until(&Token::End, |reader| {
            reader.word(&what, |word| outcomes.get(word.parse::<usize>().ok()?))
        })?;
        self.check_count(self.line, profiles, chosen.len(), "outcome number", "the game")?;
        Ok(chosen.into_iter().flatten().copied().collect())
    }
}

/// Reads a Gambit file of a game in normal form.
pub fn read(file: &File) -> Result<NamedGame> {
    let text = decode(file)?.text;
    let mut reader = Reader { file, rest: &text, next: Token::End, line: 1, rest_line: 1 };
    reader.take()?;
    for words in [&["NFG"][..], &["1"], &["R", "D"]] {
        reader.word("a file that starts with NFG 1 R", |word| words.contains(&word).then_some(()))?;
    }
    let title = reader.text("the game's title in quotes")?;
    let players = reader.list("the players", |reader| reader.text("a player's name in quotes"))?;
    let line = reader.line;
    let (counts, strategies): (Vec<f64>, _) =
        reader.list("the strategies", Reader::strategies)?.into_iter().unzip();
    if players.is_empty() || counts.len() != players.len() || counts.contains(&0.0) {
        let complaint =
            format!("expected at least 1 strategy for each of {}", counted(players.len().max(1), "player"));
        return Err(file.error(line, complaint));
    }
    let shape = game_shape(&counts).map_err(|complaint| file.too_large(line, complaint))?;
    if let Token::Quoted(_) = reader.next {
        reader.take()?;
    }
    let payoffs = reader.payoffs(&shape)?;
    let mut costs = vec![Vec::new(); players.len()];
    for profile in 0..shape.profiles() {
        let first = index_in_file(&shape, profile) * players.len();
        for (player, costs) in costs.iter_mut().enumerate() {
            costs.push(-payoffs[first + player]);
        }
    }
    Ok(NamedGame::new(Table::separate(shape, costs), title, players, strategies))
}

/// A profile's index in the file's order, in which the first player's strategy changes fastest.
fn index_in_file(shape: &Shape, profile: usize) -> usize {
    let mut index = 0;
    for player in (0..shape.players()).rev() {
        index = index * shape.sizes()[player] + shape.strategy(profile, player);
    }
    index
}
