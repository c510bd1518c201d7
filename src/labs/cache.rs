//! Keeps the stages of a computation from one spec to the next.

use crate::Result;
use std::any::Any;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Holds the latest result of each stage. It changes the speed of a lab, never its results.
#[derive(Default)]
pub struct Cache {
    stages: BTreeMap<&'static str, (String, Rc<dyn Any>)>,
}

impl Cache {
    /// The stage's result for this key, computed only if the key has changed. The key must stand for
    /// every setting that `compute` depends on, as [`crate::spec::Form::fingerprint`] does.
    pub fn stage<T: 'static>(
        &mut self,
        name: &'static str,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Rc<T>> {
        let kept = self.stages.get(name).filter(|(known, _)| known == key);
        if let Some(result) = kept.and_then(|(_, result)| result.clone().downcast().ok()) {
            return Ok(result);
        }
        let result = Rc::new(compute()?);
        self.stages.insert(name, (key.into(), result.clone()));
        Ok(result)
    }
}
