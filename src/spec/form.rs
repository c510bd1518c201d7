//! One object of a spec, being read.

use super::node::{nearest, shortened};
use super::{Field, Files, Node, Setting};
use crate::{Code, Error, Result};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// What reading a spec found out about it.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    /// The spec with every default filled in.
    pub filled: Map<String, Value>,
    /// Only what differs from the defaults: all that a link needs.
    pub changed: Map<String, Value>,
    /// Every setting that was declared.
    pub settings: Vec<Setting>,
    /// The name of each file that it uses, and a hash of its contents.
    pub files: Vec<(String, u64)>,
}

/// Reads a spec, and declares its settings as it goes.
pub struct Form<'a> {
    given: &'a Map<String, Value>,
    prefix: String,
    /// The fields that were read without being declared.
    taken: Vec<&'static str>,
    pub(super) section: &'static str,
    pub(super) reading: Reading,
    pub(super) files: Files,
    /// Defaults that take the place of the declared ones, by their dotted paths.
    pub(super) replaced_defaults: BTreeMap<&'static str, Value>,
}

impl<'a> Form<'a> {
    /// Lets `read` take its fields from `spec`. Any field that it leaves is an error.
    pub fn read<T>(spec: &Value, read: impl FnOnce(&mut Form) -> Result<T>) -> Result<(T, Reading)> {
        Self::read_with(spec, &Files::default(), read)
    }

    /// [`Self::read`], for a spec that may name files.
    pub fn read_with<T>(
        spec: &Value,
        files: &Files,
        read: impl FnOnce(&mut Form) -> Result<T>,
    ) -> Result<(T, Reading)> {
        let (result, reading) = Self::attempt(spec, files, read);
        Ok((result?, reading))
    }

    /// [`Self::read_with`], but even after an error it gives the settings up to there.
    pub fn attempt<T>(
        spec: &Value,
        files: &Files,
        read: impl FnOnce(&mut Form) -> Result<T>,
    ) -> (Result<T>, Reading) {
        let complaint = r#"A spec must be an object, such as {"lab": "gp"}"#;
        match spec.as_object() {
            Some(given) => Form::new(given, "", "", files.clone()).finish(read),
            None => (Err(Error::new(Code::BadSpec, complaint)), Reading::default()),
        }
    }

    pub(super) fn new(
        given: &'a Map<String, Value>,
        path: &str,
        section: &'static str,
        files: Files,
    ) -> Self {
        let prefix = if path.is_empty() { String::new() } else { format!("{path}.") };
        Self {
            given,
            prefix,
            taken: Vec::new(),
            section,
            reading: Reading::default(),
            files,
            replaced_defaults: BTreeMap::new(),
        }
    }

    pub(super) fn finish<T>(mut self, read: impl FnOnce(&mut Form) -> Result<T>) -> (Result<T>, Reading) {
        (read(&mut self).and_then(|result| self.check_fields().map(|()| result)), self.reading)
    }

    /// Fails if a field was given that has not been read. This happens at the end anyway; call it sooner
    /// to report a misspelling instead of the absence that it causes.
    pub fn check_fields(&self) -> Result<()> {
        let was_read = |key: &str| self.taken.contains(&key) || self.reading.filled.contains_key(key);
        let unknown = self.given.keys().find(|key| !was_read(key));
        unknown.map_or(Ok(()), |key| Err(self.unknown(key)))
    }

    /// Whether a field was given, even as `null`.
    pub fn has(&self, key: &str) -> bool {
        self.given.contains_key(key)
    }

    /// Suggests the nearest field of this object, or one further in that was put at the wrong depth.
    fn unknown(&self, key: &str) -> Error {
        let inner = self.reading.settings.iter().map(|setting| &setting.path[self.prefix.len()..]);
        let misplaced = inner.clone().find(|path| *path == key || path.rsplit('.').next() == Some(key));
        let own = self.reading.filled.keys().map(String::as_str).chain(self.taken.iter().copied());
        let advice = match (misplaced, nearest(key, own)) {
            (Some(path), _) => {
                let (group, name) = path.rsplit_once('.').unwrap_or(("", path));
                format!(" Did you mean \"{name}\" inside \"{group}\"?")
            }
            (None, Some((name, likeness))) if likeness > 0.55 => format!(" Did you mean \"{name}\"?"),
            (None, Some((name, _))) => format!(" The nearest is \"{name}\"."),
            (None, None) => String::new(),
        };
        self.error(&shortened(key), format!("there is no such field.{advice}"))
    }

    pub(super) fn path(&self, key: &str) -> String {
        format!("{}{key}", self.prefix)
    }

    /// An error that blames one of its fields.
    pub fn error(&self, key: &str, complaint: impl std::fmt::Display) -> Error {
        Node::new(&Value::Null, self.path(key)).error(complaint)
    }

    /// A field as it was given, unchecked. `null` counts as absent.
    pub fn peek(&self, key: &str) -> Option<Node<'a>> {
        self.given.get(key).filter(|value| !value.is_null()).map(|value| Node::new(value, self.path(key)))
    }

    /// Folds the controls of the fields that follow under this heading.
    pub fn section(&mut self, heading: &'static str) {
        self.section = heading;
    }

    /// Gives a setting that is still to be declared another default than its own.
    pub(crate) fn replace_default(&mut self, path: &'static str, default: Value) {
        self.replaced_defaults.insert(path, default);
    }

    /// Takes back the default that replaced a setting's own, for a reader that uses it only where it suits.
    pub(crate) fn take_replaced_default(&mut self, path: &str) -> Option<Value> {
        self.replaced_defaults.remove(path)
    }

    /// Puts what was worked out for a declared setting into the filled-in spec. A link still holds only what was given.
    pub(crate) fn fill_in(&mut self, key: &str, value: Value) {
        self.reading.filled.insert(key.into(), value);
    }

    /// Keeps a field that was given in a link, even if it equals its declared default.
    pub(crate) fn keep_as_given(&mut self, key: &str) {
        if let Some(node) = self.peek(key) {
            self.reading.changed.insert(key.into(), node.value.clone());
        }
    }

    /// Gives another value to the editor that was declared for a setting.
    pub(crate) fn show_in_editor(&mut self, key: &str, value: Value) {
        let path = self.path(key);
        if let Some(editor) =
            self.reading.settings.iter_mut().find(|setting| setting.is_editor && setting.path == path)
        {
            editor.value = value;
        }
    }

    /// Starts to declare a setting.
    pub fn field<'f>(&'f mut self, key: &'static str, label: &str, help: &str) -> Field<'f, 'a> {
        Field::new(self, key, label, help)
    }

    /// A field of an object that has no controls, unchecked; `null` if it is absent.
    pub fn take(&mut self, key: &'static str) -> Node<'a> {
        self.taken.push(key);
        self.peek(key).unwrap_or_else(|| Node::new(&Value::Null, self.path(key)))
    }

    /// Reads a nested object.
    pub fn group<T>(&mut self, key: &'static str, read: impl FnOnce(&mut Form) -> Result<T>) -> Result<T> {
        match self.peek(key) {
            Some(node) => {
                self.nested(key, node.value.as_object().ok_or_else(|| node.expected("an object"))?, read)
            }
            None => self.nested(key, &Map::new(), read),
        }
    }

    /// Reads a nested object whose `kind` decides its other fields. Bare text stands for the kind.
    pub fn kinded<T>(&mut self, key: &'static str, read: impl FnOnce(&mut Form) -> Result<T>) -> Result<T> {
        match self.peek(key) {
            Some(Node { value: kind @ Value::String(_), .. }) => {
                self.nested(key, &Map::from_iter([("kind".into(), kind.clone())]), read)
            }
            Some(node) if !node.value.is_object() => Err(node.expected("the name of a kind, or an object")),
            _ => self.group(key, read),
        }
    }

    fn nested<T>(
        &mut self,
        key: &str,
        given: &Map<String, Value>,
        read: impl FnOnce(&mut Form) -> Result<T>,
    ) -> Result<T> {
        let mut form = Form::new(given, &self.path(key), self.section, self.files.clone());
        form.replaced_defaults = self.replaced_defaults.clone();
        let (result, inner) = form.finish(read);
        self.reading.filled.insert(key.into(), inner.filled.into());
        if !inner.changed.is_empty() {
            self.reading.changed.insert(key.into(), inner.changed.into());
        }
        self.reading.settings.extend(inner.settings);
        self.reading.files.extend(inner.files);
        result
    }

    /// A cache key for all that has been read so far. Work that depends on nothing else can be cached by it.
    pub fn fingerprint(&self) -> String {
        let stamps: Vec<String> = self.reading.files.iter().map(|file| file.1.to_string()).collect();
        serde_json::to_string(&self.reading.filled).unwrap_or_default() + &stamps.join(" ")
    }
}
