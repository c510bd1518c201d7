//! How much each input matters to a model's mean.

use super::Model;
use crate::math::{Points, Scale, Stream, design, extent};

const SAMPLES: usize = 128;

impl Model {
    /// Each input's total effect on the latent mean (Sobol's, by Jansen's estimator), scaled so that they sum to 1. An
    /// input is varied over the range in which it has been run. All are 0 if the mean is flat.
    pub(crate) fn importance(&self) -> Vec<f64> {
        let posterior = self.posterior();
        let inputs = self.bounds().dimension();
        let sites = posterior.sites();
        if sites.is_empty() {
            return vec![0.0; inputs];
        }
        let mut stream = Stream::new(0, "importance");
        let [mut first, mut second] = [(); 2].map(|()| design::latin_hypercube(SAMPLES, inputs, &mut stream));
        for axis in 0..inputs {
            let column = sites.column(axis);
            let is_category = matches!(self.bounds().scales()[axis], Scale::Categories(_));
            let (least, greatest) = extent(column.iter().copied()).unwrap_or_default();
            // In the order of their first runs, so that their numbering does not matter.
            let mut categories = Vec::new();
            for value in column.into_iter().filter(|_| is_category) {
                categories.extend((!categories.contains(&value)).then_some(value));
            }
            for points in [&mut first, &mut second] {
                for index in 0..SAMPLES {
                    let share = &mut points.row_mut(index)[axis];
                    let category = categories.get((*share * categories.len() as f64) as usize);
                    *share = category.copied().unwrap_or(least + *share * (greatest - least));
                }
            }
        }
        let at_first = posterior.mean(&first);
        let mut effects = Vec::new();
        for axis in 0..inputs {
            let mut moved: Points = first.clone();
            for index in 0..SAMPLES {
                moved.row_mut(index)[axis] = second.row(index)[axis];
            }
            effects.push(crate::math::squared_distance(&at_first, &posterior.mean(&moved)));
        }
        let total: f64 = effects.iter().sum();
        effects.into_iter().map(|effect| if total > 1e-20 { effect / total } else { 0.0 }).collect()
    }
}
