//! Reads a game in Gambit's .nfg format.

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

fn is_gap(letter: char) -> bool {
    letter.is_whitespace() || letter == ','
}

impl<'a> Reader<'a> {
    fn skip(&mut self, length: usize) {
        self.rest_line += self.rest[..length].matches('\n').count();
        self.rest = &self.rest[length..];
    }

    /// Gives the next token, and moves on.
    fn take(&mut self) -> Result<Token<'a>> {
        self.skip(self.rest.len() - self.rest.trim_start_matches(is_gap).len());
        let (token, length) = match self.rest.as_bytes().first() {
            None => return Ok(std::mem::replace(&mut self.next, Token::End)),
            Some(b'{') => (Token::Open, 1),
            Some(b'}') => (Token::Close, 1),
            Some(b'"') => self.quotation()?,
            Some(_) => {
                let length = self
                    .rest
                    .find(|letter| is_gap(letter) || "{}\"".contains(letter))
                    .unwrap_or(self.rest.len());
                (Token::Word(&self.rest[..length]), length)
            }
        };
        self.line = self.rest_line;
        self.skip(length);
        Ok(std::mem::replace(&mut self.next, token))
    }

    fn quotation(&self) -> Result<(Token<'a>, usize)> {
        let (mut text, mut letters) = (String::new(), self.rest.char_indices().skip(1).peekable());
        while let Some((place, letter)) = letters.next() {
            match letter {
                '"' => return Ok((Token::Quoted(text), place + 1)),
                '\\' => text
                    .push(letters.next_if(|next| matches!(next.1, '"' | '\\')).map_or('\\', |next| next.1)),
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

    /// Reads a word that `read` accepts.
    fn word<T>(&mut self, what: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        match if let Token::Word(word) = self.next { read(word) } else { None } {
            Some(value) => self.take().map(|_| value),
            None => self.expected(what),
        }
    }

    fn text(&mut self, what: &str) -> Result<String> {
        let Token::Quoted(text) = self.next.clone() else { return self.expected(what) };
        self.take().map(|_| text)
    }

    fn payoff(&mut self) -> Result<f64> {
        self.word("a payoff", |word| match word.split_once('/') {
            Some((above, below)) => Some(number(above)? / number(below)?).filter(|ratio| ratio.abs() <= 1e50),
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

    /// How many strategies a player has, and their names if they are given.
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

    /// Every player's payoff for each profile in turn.
    fn payoffs(&mut self, shape: &Shape) -> Result<Vec<f64>> {
        let (players, profiles) = (shape.players(), shape.profiles());
        if self.next != Token::Open {
            let payoffs = self.until(&Token::End, Self::payoff)?;
            return self
                .check_count(self.line, players * profiles, payoffs.len(), "payoff", "the game")
                .map(|_| payoffs);
        }
        let mut outcomes = self.list("the outcomes", |reader| reader.outcome(players))?;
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
    // In the file the first player's strategy changes fastest.
    let place = |profile| -> usize {
        (0..players.len())
            .rev()
            .fold(0, |sum, player| sum * shape.sizes()[player] + shape.strategy(profile, player))
    };
    let costs = |player: usize| {
        (0..shape.profiles()).map(|profile| -payoffs[place(profile) * players.len() + player]).collect()
    };
    let lists = (0..players.len()).map(costs).collect();
    Ok(NamedGame::new(Table::separate(shape, lists), title, players, strategies))
}
