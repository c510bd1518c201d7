//! One setting, being declared. The last call of the chain names its type and returns its value.

use super::node::nearest;
use super::{Control, File, Form, Listed, MAX_FILE_BYTES, Node, Setting, Slider};
use crate::math::text::counted;
use crate::{Code, Error, Result};
use serde_json::{Value, json};
use std::ops::RangeInclusive;
use std::rc::Rc;

/// An option's name in a spec, its label, and what it stands for.
pub type Choice<T> = (&'static str, &'static str, T);

/// A setting that is being declared. Its last call reads the value.
#[must_use]
pub struct Field<'f, 'a> {
    form: &'f mut Form<'a>,
    key: &'static str,
    setting: Setting,
    unoffered: Vec<&'static str>,
}

impl<'f, 'a> Field<'f, 'a> {
    pub(super) fn new(form: &'f mut Form<'a>, key: &'static str, label: &str, help: &str) -> Self {
        let setting = Setting::new(form.path(key), label, help, form.section);
        Self { form, key, setting, unoffered: Vec::new() }
    }

    /// Shows its control outside the folded sections.
    pub fn primary(self) -> Self {
        self.primary_if(true)
    }

    /// [`Self::primary`], on a condition.
    pub fn primary_if(mut self, primary: bool) -> Self {
        self.setting.primary = primary;
        self
    }

    /// Hides its control unless it has an effect.
    pub fn only_if(mut self, applies: bool) -> Self {
        self.setting.applies = applies;
        self
    }

    /// Gives it a slider over this range.
    pub fn slider(mut self, min: f64, max: f64) -> Self {
        self.setting.slider = Some(Slider { min, max, log: false });
        self
    }

    /// Gives it a logarithmic slider over this range.
    pub fn log_slider(mut self, min: f64, max: f64) -> Self {
        self.setting.slider = Some(Slider { min, max, log: true });
        self
    }

    /// Gives its slider a button that runs it from end to end.
    pub fn plays(mut self) -> Self {
        self.setting.plays = true;
        self
    }

    /// Says in words how its default is chosen.
    pub fn default_rule(mut self, rule: &'static str) -> Self {
        self.setting.default_rule = Some(rule);
        self
    }

    /// Names the entries of a list.
    pub fn items(mut self, names: Vec<String>) -> Self {
        self.setting.items = names;
        self
    }

    /// Changing it returns these settings to their defaults.
    pub fn clears(mut self, paths: &[&str]) -> Self {
        self.setting.clears = paths.iter().map(|&path| path.into()).collect();
        self
    }

    /// Keeps these options of a choice out of its menu.
    pub fn unoffered(mut self, names: Vec<&'static str>) -> Self {
        self.unoffered = names;
        self
    }

    /// Reads a whole number.
    pub fn integer(mut self, range: RangeInclusive<usize>, default: usize) -> Result<usize> {
        let whole = Slider { min: *range.start() as f64, max: *range.end() as f64, log: false };
        self.setting.slider.get_or_insert(whole);
        let control = Control::Integer { min: *range.start(), max: *range.end() };
        Ok(self.settle(control, json!(default), |node| node.integer(&range))?.unwrap_or(default))
    }

    /// Reads a whole number that has no default.
    pub fn optional_integer(self, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        let control = Control::Integer { min: *range.start(), max: *range.end() };
        self.settle(control, Value::Null, |node| node.integer(&range))
    }

    /// Reads a number.
    pub fn number(mut self, range: RangeInclusive<f64>, default: f64) -> Result<f64> {
        self.setting.slider.get_or_insert(Slider { min: *range.start(), max: *range.end(), log: false });
        let control = Control::Number { min: *range.start(), max: *range.end(), list: false };
        Ok(self.settle(control, json!(default), |node| node.number(&range))?.unwrap_or(default))
    }

    /// Reads a number that has no default.
    pub fn optional_number(self, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        let control = Control::Number { min: *range.start(), max: *range.end(), list: false };
        self.settle(control, Value::Null, |node| node.number(&range))
    }

    /// One number or a list, in which `null` leaves an entry open. Empty if nothing is given.
    pub fn optional_numbers(self, range: RangeInclusive<f64>) -> Result<Vec<Option<f64>>> {
        let control = Control::Number { min: *range.start(), max: *range.end(), list: true };
        let entry = |node: &Node| node.optional(|node| node.number(&range));
        Ok(self.settle(control, Value::Null, |node| node.one_or_list(entry))?.unwrap_or_default())
    }

    /// A list as long as `default`. An entry of `null` takes its default.
    pub fn numbers(self, range: RangeInclusive<f64>, default: &[f64]) -> Result<Vec<f64>> {
        let control = Control::Number { min: *range.start(), max: *range.end(), list: true };
        let read = |node: &Node| match node
            .one_or_list(|entry| entry.optional(|entry| entry.number(&range)))?
        {
            given if given.len() != default.len() => Err(node.expected(counted(default.len(), "number"))),
            given => Ok(given.iter().zip(default).map(|(given, usual)| given.unwrap_or(*usual)).collect()),
        };
        let values: Vec<f64> = self.form.peek(self.key).as_ref().map_or(Ok(default.into()), read)?;
        self.record(control, json!(default), json!(values));
        Ok(values)
    }

    /// Reads true or false.
    pub fn toggle(self, default: bool) -> Result<bool> {
        let read = |node: &Node| node.value.as_bool().ok_or_else(|| node.expected("true or false"));
        Ok(self.settle(Control::Toggle, json!(default), read)?.unwrap_or(default))
    }

    /// Reads true, false or "auto", which gives `None`. The default is false.
    pub(crate) fn toggle_or_auto(self) -> Result<Option<bool>> {
        let options = [("false", "No"), ("true", "Yes"), ("auto", "If the data show it")];
        let control =
            Control::Choice { options: options.map(|(value, label)| Listed::new(value, label)).into() };
        let read = |node: &Node| match node.value {
            Value::Bool(value) => Ok(Some(*value)),
            value if value == "auto" => Ok(None),
            _ => Err(node.expected("true, false or \"auto\"")),
        };
        Ok(self.settle(control, json!(false), read)?.unwrap_or(Some(false)))
    }

    /// Reads one of the options. `default` is the name of one of them.
    pub fn choice<T: Clone>(self, options: &[Choice<T>], default: &'static str) -> Result<T> {
        let control = self.menu(options);
        let (fallback, path) = (json!(default), self.setting.path.clone());
        match self.settle(control, fallback.clone(), |node| choose(node, options))? {
            Some(chosen) => Ok(chosen),
            None => choose(&Node::new(&fallback, path), options),
        }
    }

    /// Reads one of the options. `default` is the value of one of them, as a method's typed settings give it.
    pub(crate) fn choice_or<T: Clone + PartialEq>(self, options: &[Choice<T>], default: T) -> Result<T> {
        let name = options.iter().find(|(.., value)| *value == default).map_or("", |(name, ..)| name);
        self.choice(options, name)
    }

    /// Reads one of the options, with no default.
    pub fn optional_choice<T: Clone>(self, options: &[Choice<T>]) -> Result<Option<T>> {
        let control = self.menu(options);
        self.settle(control, Value::Null, |node| choose(node, options))
    }

    fn menu<T>(&self, options: &[Choice<T>]) -> Control {
        let listed = |(value, label, _): &Choice<T>| Listed {
            offered: !self.unoffered.contains(value),
            ..Listed::new(value, label)
        };
        Control::Choice { options: options.iter().map(listed).collect() }
    }

    /// One or more different options, in the order given.
    pub fn several<T: Clone + PartialEq>(self, options: &[Choice<T>], default: &[&str]) -> Result<Vec<T>> {
        let listed = options.iter().map(|&(value, label, _)| Listed::new(value, label)).collect();
        let read = |node: &Node| match node.one_or_list(|entry| choose(entry, options))? {
            chosen if chosen.is_empty() => Err(node.expected("at least one name")),
            chosen if (1..chosen.len()).any(|index| chosen[..index].contains(&chosen[index])) => {
                Err(node.error("a name is given twice"))
            }
            chosen => Ok(chosen),
        };
        let fallback = json!(default);
        self.settle(Control::Several { options: listed }, fallback.clone(), read)?
            .map_or_else(|| read(&Node::new(&fallback, "")), Ok)
    }

    /// One of the user's files, by its name. `accept` lists the usual extensions.
    pub fn file(self, accept: &'static str) -> Result<Option<Rc<File>>> {
        let find = |node: Node| match self.form.files.get(node.text()?) {
            Some(file) if file.bytes().len() <= MAX_FILE_BYTES => Ok(file),
            Some(file) => Err(node.too_large(format!(
                "{} is past the limit of {} MB",
                file.name(),
                MAX_FILE_BYTES / 1_000_000
            ))),
            None => {
                let error = node.error(format!("the file {} was not given", node.value));
                Err(Error { code: Code::BadFile, missing: Some(node.text()?.into()), ..error })
            }
        };
        let file = self.form.peek(self.key).map(find).transpose();
        self.form.reading.files.extend(file.iter().flatten().map(|file| (file.name().into(), file.stamp())));
        self.settle(Control::File { accept }, Value::Null, |_| Ok(())).and(file)
    }

    /// Structured data of this TypeScript type, which `read` checks.
    pub fn data<T>(
        self,
        shape: &'static str,
        default: Value,
        read: impl FnOnce(&Node) -> Result<T>,
    ) -> Result<Option<T>> {
        self.settle(Control::Data { shape }, default, read)
    }

    /// Shows a control for a setting that is declared elsewhere, as data. It reads nothing.
    pub fn editor(self, control: Control, value: Value) {
        self.form.reading.settings.push(Setting { control, value, is_editor: true, ..self.setting });
    }

    fn settle<T>(
        self,
        control: Control,
        default: Value,
        read: impl FnOnce(&Node) -> Result<T>,
    ) -> Result<Option<T>> {
        let replaced = self.form.replaced_defaults.get(self.setting.path.as_str()).cloned();
        let replacement = replaced.as_ref().map(|value| Node::new(value, &self.setting.path));
        let given = self.form.peek(self.key).or(replacement);
        let result = given.as_ref().map(read).transpose();
        let value = given.map_or(default.clone(), |node| node.value.clone());
        self.record(control, replaced.unwrap_or(default), value);
        result
    }

    fn record(self, control: Control, default: Value, value: Value) {
        let reading = &mut self.form.reading;
        // JSON has one kind of number, but serde_json tells 5 from 5.0.
        if value != default && !(value.is_number() && value.as_f64() == default.as_f64()) {
            reading.changed.insert(self.key.into(), value.clone());
        }
        // Data has no control, and can be large.
        let shown = if matches!(control, Control::Data { .. }) { Value::Null } else { value.clone() };
        reading.filled.insert(self.key.into(), value);
        reading.settings.push(Setting { control, value: shown, default, ..self.setting });
    }
}

fn choose<T: Clone>(node: &Node, options: &[Choice<T>]) -> Result<T> {
    if let Some((_, _, chosen)) = options.iter().find(|option| node.value.as_str() == Some(option.0)) {
        return Ok(chosen.clone());
    }
    let names: Vec<&str> = options.iter().map(|option| option.0).collect();
    let mut error = node.expected(format!("one of {}", names.join(", ")));
    if let Some((name, 0.55..)) = node.value.as_str().and_then(|given| nearest(given, names)) {
        error.message += &format!(". Did you mean \"{name}\"?");
    }
    Err(error)
}
