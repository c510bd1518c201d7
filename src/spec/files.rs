//! The user's files, which a spec refers to by name.

use crate::{Code, Error, Result};
use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;
use std::hash::{DefaultHasher, Hasher};
use std::rc::Rc;

/// The largest size of a file, in bytes.
pub const MAX_FILE_BYTES: usize = 200_000_000;

/// A file that the user gave.
pub struct File {
    name: String,
    bytes: Vec<u8>,
    /// A hash of the bytes, for cache keys.
    stamp: u64,
    /// The last result of each kind that was made from it, with its key.
    made: RefCell<Vec<(String, Rc<dyn Any>)>>,
}

impl File {
    /// A file with this name and these contents.
    pub fn new(name: &str, bytes: Vec<u8>) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(&bytes);
        Self { name: name.into(), stamp: hasher.finish(), bytes, made: RefCell::default() }
    }

    /// Its name, by which a spec refers to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its contents.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A complaint about a line, counted from 1.
    pub fn error(&self, line: usize, complaint: impl Display) -> Error {
        Error {
            line: Some(line),
            ..Error::new(Code::BadFile, format!("{} line {line}: {complaint}", self.name))
        }
    }

    /// An error that says that a limit was passed at a line.
    pub fn too_large(&self, line: usize, complaint: impl Display) -> Error {
        Error { code: Code::TooLarge, ..self.error(line, complaint) }
    }

    pub(super) fn stamp(&self) -> u64 {
        self.stamp
    }

    /// Parses the file with `read`, and caches the result. A spec is read at every move of a slider, so the result is kept for as
    /// long as `key`, which stands for everything else that `read` uses, stays the same.
    pub fn made<T: 'static>(&self, key: &str, read: impl FnOnce(&Self) -> Result<T>) -> Result<Rc<T>> {
        let kept = self
            .made
            .borrow()
            .iter()
            .filter(|made| made.0 == key)
            .find_map(|made| made.1.clone().downcast().ok());
        if let Some(kept) = kept {
            return Ok(kept);
        }
        self.made.borrow_mut().retain(|made| !made.1.is::<T>());
        let result = Rc::new(read(self)?);
        self.made.borrow_mut().push((key.into(), result.clone()));
        Ok(result)
    }
}

/// The user's files, by name.
#[derive(Clone, Default)]
pub struct Files(BTreeMap<String, Rc<File>>);

impl Files {
    /// Adds a file, in the place of any with this name.
    pub fn add(&mut self, name: &str, bytes: Vec<u8>) {
        self.0.insert(name.into(), Rc::new(File::new(name, bytes)));
    }

    /// Forgets a file.
    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// The file with this name.
    pub fn get(&self, name: &str) -> Option<Rc<File>> {
        self.0.get(name).cloned()
    }
}
