//! Turns a file's bytes into text, however it was saved.
//!
//! The standard library and one short table cover every encoding that is read. A general decoder would
//! add its East Asian tables to each page.

use crate::Result;
use crate::spec::File;
use std::borrow::Cow;

/// Windows-1252 from 0x80 to 0x9F. Its other bytes are their own code points.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// A file's contents as text.
pub struct Text<'a> {
    /// The decoded text, in which every line ends in `\n` alone.
    pub text: Cow<'a, str>,
    /// Whether the file was not valid Unicode, so that Windows-1252 was assumed.
    pub is_guessed: bool,
}

/// Decodes UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub fn decode(file: &File) -> Result<Text<'_>> {
    let (text, is_guessed) = match file.bytes() {
        [0xff, 0xfe, rest @ ..] => (utf16(file, rest, u16::from_le_bytes)?, false),
        [0xfe, 0xff, rest @ ..] => (utf16(file, rest, u16::from_be_bytes)?, false),
        bytes if has_zeros_at(bytes, 1) => (utf16(file, bytes, u16::from_le_bytes)?, false),
        bytes if has_zeros_at(bytes, 0) => (utf16(file, bytes, u16::from_be_bytes)?, false),
        bytes => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            str::from_utf8(bytes).map_or_else(|_| (windows_1252(bytes), true), |text| (text.into(), false))
        }
    };
    let text = if text.contains('\r') { unix_lines(&text).into() } else { text };
    match text.find('\0') {
        Some(place) => Err(file.error(1 + text[..place].matches('\n').count(), "this is not a text file")),
        None => Ok(Text { text, is_guessed }),
    }
}

/// Whether most of the first byte pairs have their only zero at index `parity`. That reveals UTF-16 without
/// a byte-order mark, since one byte of each ASCII character is zero.
fn has_zeros_at(bytes: &[u8], parity: usize) -> bool {
    let (pairs, _) = bytes.as_chunks::<2>();
    let pairs = &pairs[..pairs.len().min(200)];
    2 * pairs.iter().filter(|pair| pair[parity] == 0 && pair[1 - parity] != 0).count() > pairs.len()
}

/// Decodes UTF-16. `unit` reads a code unit in the file's byte order.
fn utf16<'a>(file: &File, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'a, str>> {
    let damaged =
        |text: &str| file.error(1 + text.matches('\n').count(), "the UTF-16 text is damaged or cut short");
    let (pairs, odd_byte) = bytes.as_chunks::<2>();
    let mut text = String::new();
    for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
        let Ok(character) = character else { return Err(damaged(&text)) };
        text.push(character);
    }
    if odd_byte.is_empty() { Ok(text.into()) } else { Err(damaged(&text)) }
}

/// Decodes Windows-1252, but keeps any valid UTF-8, since a file may have been edited on two systems.
fn windows_1252<'a>(bytes: &[u8]) -> Cow<'a, str> {
    let letter = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252.chars().nth(usize::from(byte - 0x80)).unwrap_or_default(),
        _ => char::from(byte),
    };
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(letter)))
        .collect()
}

/// Turns every line ending into `\n`. Several `\r` before a `\n` are one ending, as some programs double it.
fn unix_lines(text: &str) -> String {
    let mut unix = String::with_capacity(text.len());
    for line in text.split('\n') {
        unix.extend(
            line.trim_end_matches('\r').chars().map(|letter| if letter == '\r' { '\n' } else { letter }),
        );
        unix.push('\n');
    }
    if !text.ends_with('\r') {
        unix.pop();
    }
    unix
}

/// Parses a number within ±1e50, in plain or scientific notation.
pub fn number(word: &str) -> Option<f64> {
    word.parse().ok().filter(|number| crate::spec::ANY.contains(number))
}

/// Quotes a piece of a file for a message, shortened and without control characters.
pub fn quoted(word: &str) -> String {
    format!("\"{}\"", crate::spec::shortened(word).replace(char::is_control, " "))
}

/// The index of a name: the one that is equal, or else the only one that differs just in letter case and spaces.
pub(crate) fn find_name(names: &[String], wanted: &str) -> Option<usize> {
    let loose = |name: &str| name.to_lowercase().replace(char::is_whitespace, "");
    names.iter().position(|name| name == wanted).or_else(|| {
        let wanted = loose(wanted);
        let mut alike = (0..names.len()).filter(|&index| loose(&names[index]) == wanted);
        alike.next().filter(|_| alike.next().is_none())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let read = |bytes: Vec<u8>| decode(&File::new("a", bytes)).map(|text| text.text.into_owned());
        let clean = "température,€\n1,2\n";
        for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
            for mark in ["", "\u{feff}"] {
                let text = format!("{mark}{}", clean.replace('\n', ending));
                let wide = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
                for bytes in [text.clone().into(), wide(u16::to_le_bytes), wide(u16::to_be_bytes)] {
                    assert_eq!(read(bytes).unwrap(), clean);
                }
            }
        }
        assert_eq!(read(b"temp\xe9rature,\x80\n1,2\n".into()).unwrap(), clean);
        assert_eq!(read(b"\xff\xfea\0\n\0b".into()).unwrap_err().line, Some(2));
        assert_eq!(WINDOWS_1252.chars().count(), 32);
    }
}
