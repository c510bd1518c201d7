//! The fuzz target. An input's first byte picks the reader, and the rest is what that reads.

#![no_main]

mod readers;

libfuzzer_sys::fuzz_target!(init: plant(), |input: &[u8]| {
    if let [reader, bytes @ ..] = input {
        readers::READERS[usize::from(*reader) % readers::READERS.len()].2(bytes);
    }
});

/// Starts the corpus with each reader's good input.
fn plant() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/readers");
    std::fs::create_dir_all(folder).unwrap();
    for (index, (name, bytes, _)) in (0..).zip(readers::READERS) {
        std::fs::write(format!("{folder}/{name}"), [&[index], *bytes].concat()).unwrap();
    }
}
