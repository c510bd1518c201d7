//! Line 3 of the paper's Algorithm 1: the runs of the next step. A run that must be confirmed comes first, then the sites
//! that explore while there is no signal, and then those of the acquisition function.

use super::evaluated::EvaluatedSites;
use super::{Criterion, Optimizer, batch, split};
use crate::Result;
use crate::gp::Switch;
use crate::math::Points;
use crate::problem::Evaluation;

impl Optimizer {
    /// The sites that a round proposes, in the unit box. There are none until it has finished, or once the budget is
    /// spent.
    pub fn batch(&mut self, round: usize) -> Result<Points> {
        let dimension = self.problem.dimension();
        let Some(state) = self.rounds.get(round) else { return Ok(Points::new(dimension)) };
        if let Some(batch) = &state.batch {
            return Ok(batch.clone());
        }
        let model = self.model(round)?;
        let criterion = self.criterion(round, &model);
        let chosen = self.choose(round, &criterion, &self.evaluated_sites(&model, &criterion.feasibility));
        let mut sites: Vec<&[f64]> = chosen.rows().collect();
        sites.dedup();
        let batch = Points::from_rows(dimension, sites);

        let forecast = batch.rows().next().map(|first| {
            let prediction = model.predict(&Points::single(&self.problem.space().from_unit(first)));
            (prediction.mean[0], prediction.sd()[0])
        });
        let state = &mut self.rounds[round];
        state.forecast = forecast;
        let repeated = chosen.rows().flat_map(|site| std::iter::repeat_n(site, self.settings.repeats));
        state.runs = Some(Points::from_rows(dimension, repeated));
        state.batch = Some(batch.clone());
        Ok(batch)
    }

    /// The sites of the step after a round. With automatic repeats, a site stands once for each of its runs.
    fn choose(&self, round: usize, criterion: &Criterion, evaluated: &EvaluatedSites) -> Points {
        let state = &self.rounds[round];
        let count = self.runs_after(state).div_ceil(self.settings.repeats);
        let unconfirmed = state.unconfirmed.iter().take(count).map(|x| evaluated.space.to_unit(x));
        let mut sites = Points::from_rows(self.problem.dimension(), unconfirmed);
        if state.explores {
            // Every other site explores. The rest look again at whatever might be a signal.
            let half = (round + 1) * count / 2 - round * count / 2;
            let filling =
                batch::fill(evaluated, half.min(count - sites.len()), &mut criterion.stream.at(6000));
            filling.rows().for_each(|site| sites.push(site));
        }
        let open = count - sites.len();
        let mut proposals = batch::choose(criterion, evaluated, &sites, open);
        if self.options.chooses_repeats {
            proposals = split::allocate(criterion, evaluated, &proposals, open);
        }
        proposals.rows().for_each(|site| sites.push(site));
        sites
    }

    /// A site of the unit box, in the user's units. With repeats at old sites, such a site gets the very inputs of its
    /// earlier runs, which the conversion would round.
    pub(super) fn inputs_of(&self, site: &[f64]) -> Vec<f64> {
        let space = self.problem.space();
        let returns = self.options.chooses_repeats || self.options.model.robust != Switch::Off;
        let is_at_site =
            |run: &&Evaluation| returns && space.to_unit(&run.x) == site && space.contains(&run.x);
        self.evaluations.iter().find(is_at_site).map_or_else(|| space.from_unit(site), |run| run.x.clone())
    }
}
