//! Reads `pkg-config/parts.json`, and finds a function's part from its name.

use crate::Outcome;
use serde::Deserialize;
use std::collections::BTreeSet;

const CRATE: &str = "blackbox_lab";

#[derive(Deserialize)]
pub struct Manifest {
    /// The core counts the parts in this order.
    pub parts: Vec<Part>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Part {
    pub name: String,
    /// Paths from the root of the crate. Each names a module, with all that is in it, or one function.
    pub modules: Vec<String>,
    /// Whether the core calls this code by name. A lab is entered only through function pointers.
    #[serde(default)]
    pub called_directly: bool,
}

/// The text after each mention of the crate in a function's name, such as `<blackbox_lab[1f]::a::B as C>::d`.
fn paths_in(name: &str) -> impl Iterator<Item = &str> {
    name.split(CRATE).skip(1).filter_map(|rest| Some(rest.split_once("::")?.1))
}

/// Whether a path lies in a module: `a::b::c` lies in `a::b`, and `a::bc` does not.
fn is_within(path: &str, module: &str) -> bool {
    let continues_word =
        |rest: &str| rest.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_');
    path.strip_prefix(module).is_some_and(|rest| !continues_word(rest))
}

impl Part {
    /// A part that is called directly takes only the functions that it defines. Any other also takes generic
    /// functions that were compiled for its types.
    fn matches(&self, name: &str, module: &str) -> bool {
        if self.called_directly {
            name.trim_start_matches('<').starts_with(CRATE)
                && paths_in(name).take(1).any(|path| is_within(path, module))
        } else {
            paths_in(name).any(|path| is_within(path, module))
        }
    }

    fn takes(&self, name: &str) -> bool {
        self.modules.iter().any(|module| self.matches(name, module))
    }
}

impl Manifest {
    pub fn parse(text: &str) -> Outcome<Self> {
        let manifest: Self = serde_json::from_str(text)?;
        let mut names = BTreeSet::new();
        let mut modules: Vec<&str> = Vec::new();
        for part in &manifest.parts {
            if !names.insert(&part.name) {
                return Err(format!("two parts are named \"{}\"", part.name).into());
            }
            for module in &part.modules {
                if let Some(other) =
                    modules.iter().find(|other| is_within(other, module) || is_within(module, other))
                {
                    return Err(format!("\"{other}\" and \"{module}\" overlap. List each module once").into());
                }
                modules.push(module);
            }
        }
        Ok(manifest)
    }

    /// The index of the part that is called directly and defines this function.
    pub fn direct_part_of(&self, name: &str) -> Option<usize> {
        self.parts.iter().position(|part| part.called_directly && part.takes(name))
    }

    /// The index of a function's part. One that names the types of two parts has none, since either may call it.
    pub fn part_of(&self, name: &str) -> Option<usize> {
        self.direct_part_of(name).or_else(|| {
            let mut matching = (0..self.parts.len()).filter(|&index| self.parts[index].takes(name));
            matching.next().filter(|_| matching.next().is_none())
        })
    }

    /// Fails if an entry matches none of these functions, as happens when a module is moved or renamed.
    pub fn check_entries(&self, names: &[&str]) -> Outcome {
        let mut unmatched = Vec::new();
        for part in &self.parts {
            for module in &part.modules {
                if !names.iter().any(|name| part.matches(name, module)) {
                    unmatched.push(format!("\"{module}\" in the part \"{}\"", part.name));
                }
            }
        }
        if unmatched.is_empty() {
            return Ok(());
        }
        let advice =
            "Correct the path if the code has moved, or remove it if the code is gone or always inlined";
        Err(format!("no function matches {}. {advice}", unmatched.join(", or ")).into())
    }
}
