//! Conditional paths on a subgame, and what one more evaluation would do to their equilibria.
//!
//! Evaluating profile c moves a path Y to Y + g·(z − u) (the paper's eq. 25). Here g is each profile's
//! covariance with c over the standard deviation of the run, z is the run's standardised outcome, and u
//! is the path's own. A moved path is linear in z. So each profile is a best reply for one interval of z,
//! and finding that interval settles all K outcomes at once.

use super::cloud::{self, Cloud, Moments};
use super::subgame::Subgame;
use super::{Settings, Surrogate};
use crate::game::{self, Shape};
use crate::math::cholesky::Cholesky;
use crate::math::{Points, Stream, arg_min, normal};
use crate::{Code, Error, Result};

pub(super) struct Ensemble {
    pub shape: Shape,
    pub players: Vec<Paths>,
    /// The subgame's profiles that may be evaluated.
    pub candidates: Vec<usize>,
    /// For each player, the place of each profile's line among that player's lines.
    line_of: Vec<Vec<usize>>,
}

/// One player's part.
pub(super) struct Paths {
    pub mean: Vec<f64>,
    pub paths: Vec<Vec<f64>>,
    /// For each candidate: its covariance with every profile, and the variance of a run's noise there.
    pub covariances: Vec<Vec<f64>>,
    pub noise: Vec<f64>,
    /// The standardised noise of each path's own run, and the K outcomes. All candidates share them.
    pub errors: Vec<f64>,
    pub outcomes: Vec<f64>,
    /// For each path and profile: the best reply on that line, and how much it saves.
    replies: Vec<Vec<usize>>,
    gains: Vec<Vec<f64>>,
}

impl Paths {
    /// g, and u for each path.
    pub fn response(&self, candidate: usize, profile: usize) -> (Vec<f64>, Vec<f64>) {
        let (covariances, noise) = (&self.covariances[candidate], self.noise[candidate]);
        let sd = (covariances[profile].max(0.0) + noise).sqrt();
        let own = |(path, error): (&Vec<f64>, &f64)| {
            (path[profile] + noise.sqrt() * error - self.mean[profile]) / sd
        };
        (
            covariances.iter().map(|covariance| covariance / sd).collect(),
            self.paths.iter().zip(&self.errors).map(own).collect(),
        )
    }

    fn find_replies(&mut self, shape: &Shape, player: usize) {
        let best_on_line = |path: &Vec<f64>| {
            let best = |first: usize| {
                first
                    + shape.stride(player)
                        * arg_min(shape.line(first, player).map(|other| path[other])).unwrap_or(0)
            };
            shape.lines(player).map(best).collect()
        };
        self.replies = self.paths.iter().map(best_on_line).collect();
        self.gains = self.paths.iter().map(|path| game::gains(shape, player, path)).collect();
    }
}

impl Ensemble {
    /// Draws M paths for each player. `candidates` are profiles of the subgame.
    pub fn draw(
        surrogate: &Surrogate,
        subgame: &Subgame,
        candidates: Vec<usize>,
        settings: &Settings,
        stream: &Stream,
    ) -> Result<Self> {
        let shape = &subgame.shape;
        let paths = |player: usize| {
            let (posterior, mut stream) = (surrogate.posterior(player), stream.at(player));
            let (mean, covariance) = surrogate.joint(player, &subgame.profiles);
            let factor = Cholesky::of_covariance_above(&covariance, 100.0 * posterior.resolution())
                .ok_or_else(|| {
                    Error::in_field(Code::Numerical, "model", "no paths can be drawn from this posterior")
                })?;
            let noise_at = |&own: &usize| {
                posterior.noise_near(&surrogate.strategies.point(subgame.profiles[own]))
                    / settings.repeats as f64
            };
            // One outcome from each of K equally likely strata, in an order of the player's own.
            let stratum = |index: usize| normal::quantile((index as f64 + 0.5) / settings.outcomes as f64);
            let mut paths = Paths {
                paths: (0..settings.paths).map(|_| factor.draw(&mean, &mut stream)).collect(),
                covariances: candidates
                    .iter()
                    .map(|&own| covariance.column(own).as_slice().to_vec())
                    .collect(),
                noise: candidates
                    .iter()
                    .map(|own| noise_at(own).max(100.0 * posterior.resolution()))
                    .collect(),
                errors: stream.normals(settings.paths),
                outcomes: stream.permutation(settings.outcomes).into_iter().map(stratum).collect(),
                replies: Vec::new(),
                gains: Vec::new(),
                mean,
            };
            paths.find_replies(shape, player);
            Ok(paths)
        };
        let line_of = |player: usize| {
            let (stride, size) = (shape.stride(player), shape.sizes()[player]);
            (0..shape.profiles())
                .map(|profile| profile / (stride * size) * stride + profile % stride)
                .collect()
        };
        let players = (0..shape.players()).map(paths).collect::<Result<_>>()?;
        Ok(Self {
            shape: shape.clone(),
            players,
            candidates,
            line_of: (0..shape.players()).map(line_of).collect(),
        })
    }

    fn path_count(&self) -> usize {
        self.players[0].paths.len()
    }

    /// The costs at the equilibria of the paths as they are.
    fn equilibria(&self) -> impl Iterator<Item = Vec<f64>> {
        let all = (0..self.path_count())
            .flat_map(|path| (0..self.shape.profiles()).map(move |profile| (path, profile)));
        all.filter(|&(path, profile)| self.players.iter().all(|player| player.gains[path][profile] <= 0.0))
            .map(|(path, profile)| self.players.iter().map(|player| player.paths[path][profile]).collect())
    }

    /// Γ as it is now.
    pub fn spread(&self) -> Option<f64> {
        let mut moments = Moments::new(self.players.len());
        self.equilibria().for_each(|costs| moments.add(&costs));
        moments.spread()
    }

    pub fn cloud(&self, surrogate: &Surrogate) -> Cloud {
        let in_units = |costs: Vec<f64>| {
            costs.iter().enumerate().map(|(player, &cost)| surrogate.output(player, cost)).collect::<Vec<_>>()
        };
        let players = self.players.len();
        Cloud {
            costs: Points::from_rows(players, self.equilibria().map(in_units)),
            radius: self.spread().map(|spread| cloud::radius(spread, players)),
        }
    }

    /// The mean of Γ over the K outcomes of evaluating a candidate (the paper's Ĵ). An outcome that
    /// leaves too few equilibria for a volume scores `now`: it earns no credit.
    pub fn expected_spread_after(&self, candidate: usize, now: f64) -> f64 {
        let responses: Vec<_> = self
            .players
            .iter()
            .map(|player| player.response(candidate, self.candidates[candidate]))
            .collect();
        let (count, outcomes) = (self.players.len(), self.players[0].outcomes.len());
        let reach = normal::quantile(1.0 - 0.5 / outcomes as f64) + 1e-9;
        let mut moments = vec![Moments::new(count); outcomes];
        let (mut windows, mut costs) = (vec![(0.0, 0.0); count], vec![0.0; count]);
        let mut hopeful = vec![0; self.shape.profiles()];

        for path in 0..self.path_count() {
            let shifts =
                |player: usize| (-reach - responses[player].1[path], reach - responses[player].1[path]);
            hopeful.iter_mut().enumerate().for_each(|(profile, entry)| *entry = profile);
            let left = (0..count).fold(hopeful.len(), |left, player| {
                self.sift(player, path, &responses[player].0, shifts(player), &mut hopeful[..left])
            });
            for &profile in &hopeful[..left] {
                let is_open = (0..count).all(|player| {
                    windows[player] =
                        self.window(player, path, profile, &responses[player].0, shifts(player));
                    windows[player].0 <= windows[player].1
                });
                for (outcome, moments) in moments.iter_mut().enumerate().filter(|_| is_open) {
                    let is_equilibrium = (self.players.iter().enumerate()).all(|(index, player)| {
                        let shift = player.outcomes[outcome] - responses[index].1[path];
                        costs[index] = player.paths[path][profile] + responses[index].0[profile] * shift;
                        windows[index].0 <= shift && shift <= windows[index].1
                    });
                    if is_equilibrium {
                        moments.add(&costs);
                    }
                }
            }
        }
        moments.into_iter().map(|moments| moments.spread().unwrap_or(now)).sum::<f64>() / outcomes as f64
    }

    /// Keeps, at the front, the profiles that some shift would bring level with their line's present best.
    fn sift(
        &self,
        player: usize,
        path: usize,
        slopes: &[f64],
        (low, high): (f64, f64),
        profiles: &mut [usize],
    ) -> usize {
        let (gains, replies) = (&self.players[player].gains[path], &self.players[player].replies[path]);
        let (line_of, mut kept) = (&self.line_of[player], 0);
        for index in 0..profiles.len() {
            let profile = profiles[index];
            let slope = slopes[replies[line_of[profile]]] - slopes[profile];
            profiles[kept] = profile;
            kept += usize::from((gains[profile] <= slope * low) | (gains[profile] <= slope * high));
        }
        kept
    }

    /// The shifts z − u for which a profile is the player's best reply. It is empty if low > high.
    fn window(
        &self,
        player: usize,
        path: usize,
        profile: usize,
        slopes: &[f64],
        (mut low, mut high): (f64, f64),
    ) -> (f64, f64) {
        let costs = &self.players[player].paths[path];
        for rival in self.shape.line(profile, player) {
            // The profile holds against this rival while slope · shift ≤ lead.
            let (lead, slope) = (costs[rival] - costs[profile], slopes[profile] - slopes[rival]);
            match (slope * low > lead, slope * high > lead) {
                (true, true) => return (1.0, 0.0),
                (true, false) => low = lead / slope,
                (false, true) => high = lead / slope,
                (false, false) => {}
            }
        }
        (low, high)
    }

    /// Conditions on a candidate's run coming out as expected, so that the next pick of a batch looks elsewhere.
    pub fn believe(&mut self, candidate: usize) {
        for (index, player) in self.players.iter_mut().enumerate() {
            let (slopes, own) = player.response(candidate, self.candidates[candidate]);
            let subtract = |values: &mut Vec<f64>, weight: f64| {
                values.iter_mut().zip(&slopes).for_each(|(value, slope)| *value -= weight * slope)
            };
            player.paths.iter_mut().zip(own).for_each(|(path, own)| subtract(path, own));
            player
                .covariances
                .iter_mut()
                .zip(&self.candidates)
                .for_each(|(column, &other)| subtract(column, slopes[other]));
            // The next run's noise is independent of this one's.
            player.errors.rotate_left(1);
            player.find_replies(&self.shape, index);
        }
    }
}
