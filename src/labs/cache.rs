//! Keeps the stages of a computation from one spec to the next.

use crate::Result;
use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Holds the latest result of each stage. It changes the speed of a lab, never its results.
#[derive(Default)]
pub struct Cache {
    /// For each stage's name, the key of its latest result, and that result.
    stages: BTreeMap<&'static str, (String, Rc<dyn Any>)>,
}

impl Cache {
    /// Returns a stage's result, and computes it only if the key has changed. The key must cover every
    /// setting that `compute` depends on, as [`crate::spec::Form::fingerprint`] does.
    pub fn stage<T: 'static>(
        &mut self,
        name: &'static str,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Rc<T>> {
        let cached = self.stages.get(name).filter(|(cached_key, _)| cached_key == key);
        if let Some(result) = cached.and_then(|(_, result)| result.clone().downcast().ok()) {
            return Ok(result);
        }
        let result = Rc::new(compute()?);
        self.stages.insert(name, (key.into(), result.clone()));
        Ok(result)
    }
}
