//! Games drawn from the posterior of a duopoly's costs, and their equilibria.

use super::duopoly::{Duopoly, map, response_label};
use super::{Cache, ConceptReport, Illustration, Illustrator};
use crate::figure::{Layer, Role};
use crate::game::{Shape, gains, pure_equilibria};
use crate::gp::{Model, Observations, Settings};
use crate::math::text::counted;
use crate::math::{Bounds, Points, Stream, design, linspace};
use crate::spec::Form;
use crate::{Code, Error, Result};

/// Each player's strategies. With an odd number, the true equilibrium is among the profiles.
const LEVELS: usize = 15;
const DRAWS: usize = 30;
const MAX_RUNS: usize = 40;

pub fn read(form: &mut Form, seed: u32) -> Result<Illustrator> {
    let runs = form.field("runs", "Runs", "How many profiles have been run, without noise.");
    let runs = runs.primary().integer(2..=MAX_RUNS, 6)?;
    let key = format!("{seed} {runs}");
    let draw = form.field("draw", "Drawn game", "Which of the 30 drawn games is on show.");
    let draw = draw.primary().integer(1..=DRAWS, 1)?;
    Ok(Box::new(move |cache: &mut Cache| {
        Ok(cache.stage("concept games", &key, || Games::draw(runs, seed))?.illustrate(draw - 1))
    }))
}

struct Games {
    shape: Shape,
    profiles: Points,
    sites: Points,
    /// For each game and each player, its cost at each profile.
    costs: Vec<[Vec<f64>; 2]>,
}

impl Games {
    fn draw(runs: usize, seed: u32) -> Result<Self> {
        let shape =
            Shape::new(vec![LEVELS; 2]).ok_or_else(|| Error::new(Code::Internal, "the game has no shape"))?;
        let levels = linspace(0.0, 1.0, LEVELS);
        let profile = |index| [0, 1].map(|player| levels[shape.strategy(index, player)]);
        let profiles = Points::from_rows(2, (0..shape.profiles()).map(profile));
        // More runs only lengthen this sequence, so the earlier sites stay where they are.
        let sites = design::quasi_random(runs, 2, &mut Stream::new(seed, "start"));
        let settings = Settings {
            length_scales: vec![Some(0.8)],
            signal_variance: Some(0.1),
            noise_variance: Some(0.0),
            ..Settings::default()
        };
        let draws = |player: usize| {
            let mut data = Observations::new(2);
            sites.rows().for_each(|x| data.add(x, -Duopoly::EVEN.profit(player, [x[0], x[1]])));
            let model = Model::fit(&settings, &Bounds::unit(2), &data, None)?;
            model.draws(&profiles, DRAWS, &Stream::new(seed, "paths").at(player))
        };
        let costs = draws(0)?.into_iter().zip(draws(1)?).map(<[Vec<f64>; 2]>::from).collect();
        Ok(Self { shape, profiles, sites, costs })
    }

    fn places(&self, profiles: impl IntoIterator<Item = usize>) -> Vec<(f64, f64)> {
        profiles.into_iter().map(|profile| self.profiles.row(profile)).map(|x| (x[0], x[1])).collect()
    }

    fn illustrate(&self, draw: usize) -> Illustration {
        let equilibria: Vec<_> =
            self.costs.iter().map(|costs| self.places(pure_equilibria(&self.shape, costs))).collect();
        let responses = [0, 1].map(|player| {
            let gains = gains(&self.shape, player, &self.costs[draw][player]);
            let best = self.places((0..gains.len()).filter(|&profile| gains[profile] <= 0.0));
            Layer::points(Role::Series, response_label(player), best).numbered(player)
        });
        let own = Layer::points(Role::Estimate, "equilibrium", equilibria[draw].clone());
        let game = map("game", "One drawn game's best responses").with(responses).with([own]);

        let [first, second] = Duopoly::EVEN.equilibrium();
        let all = equilibria.concat();
        let squares = all.iter().map(|(x, y)| (x - first) * (x - first) + (y - second) * (y - second));
        let distance = (squares.sum::<f64>() / all.len() as f64).sqrt();
        let at_truth = equilibria.iter().filter(|own| own.contains(&(first, second))).count();
        let cloud = map("equilibria", "The equilibria of 30 drawn games").with([
            Layer::points(Role::Data, "runs", self.sites.rows().map(|x| (x[0], x[1]))),
            Layer::points(Role::Estimate, "simulated", all),
            Layer::points(Role::Truth, "true", [(first, second)]),
        ]);
        let count = equilibria[draw].len();
        Illustration {
            summary: format!(
                "After {}, the true equilibrium is an equilibrium of {at_truth} of the {DRAWS} drawn games.",
                counted(self.sites.len(), "run")
            ),
            figures: vec![game, cloud],
            report: ConceptReport::of(&[
                ("equilibria", count as f64),
                ("games_without", equilibria.iter().filter(|own| own.is_empty()).count() as f64),
                ("games_at_truth", at_truth as f64),
                ("distance", distance),
            ]),
        }
    }
}
