//! Every reader gives a value or an error, whatever it is fed.

#[path = "../fuzz/readers.rs"]
mod readers;

use blackbox_lab::math::Stream;

const PIECES: [&str; 22] = [
    "\"",
    ",",
    ";",
    "\n",
    "\0",
    "é",
    "−",
    "1e308",
    "-1",
    "0",
    "99999999999",
    "{",
    "}",
    "(",
    ":",
    " ",
    ")",
    "%",
    "=",
    "$",
    "“",
    "^",
];

#[test]
fn no_mutated_input_makes_a_reader_panic() {
    let stream = &mut Stream::new(1, "test");
    for (name, good, read) in readers::READERS {
        for _ in 0..3000 {
            let mut bytes = good.to_vec();
            for _ in 0..=stream.below(4) {
                let start = stream.below(bytes.len() + 1);
                let end = bytes.len().min(start + stream.below(4) * stream.below(4));
                let piece = match stream.below(3) {
                    0 => PIECES[stream.below(PIECES.len())].into(),
                    1 => good.iter().copied().skip(stream.below(good.len())).take(stream.below(20)).collect(),
                    _ => (start..end).map(|_| stream.below(256) as u8).collect::<Vec<u8>>(),
                };
                bytes.splice(start..end, piece);
            }
            assert!(std::panic::catch_unwind(|| read(&bytes)).is_ok(), "{name}: {}", bytes.escape_ascii());
        }
    }
}
