//! Numbers the profiles of a game.

/// How many strategies each player has. A profile, one strategy for each player, is a single index in
/// which the last player's strategy changes fastest.
///
/// A player's *line* through a profile is the set of profiles that it can reach by changing only its own strategy.
/// With two players, the lines are the columns and the rows of the cost matrix.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    sizes: Vec<usize>,
    strides: Vec<usize>,
    profiles: usize,
}

impl Shape {
    /// Takes each player's number of strategies. `None` if a player has no strategy, or the profiles are too many to number.
    pub fn new(sizes: Vec<usize>) -> Option<Self> {
        let mut strides = vec![0; sizes.len()];
        let mut profiles = 1_usize;
        for (stride, &size) in strides.iter_mut().zip(&sizes).rev() {
            *stride = profiles;
            profiles = profiles.checked_mul(size)?;
        }
        (profiles > 0).then_some(Self { sizes, strides, profiles })
    }

    /// How many players there are.
    pub fn players(&self) -> usize {
        self.sizes.len()
    }

    /// How many profiles there are.
    pub fn profiles(&self) -> usize {
        self.profiles
    }

    /// How many strategies each player has.
    pub fn sizes(&self) -> &[usize] {
        &self.sizes
    }

    /// How far apart two profiles are that differ by one in this player's strategy.
    pub fn stride(&self, player: usize) -> usize {
        self.strides[player]
    }

    /// The strategy that one player plays in a profile.
    pub fn strategy(&self, profile: usize, player: usize) -> usize {
        profile / self.strides[player] % self.sizes[player]
    }

    /// The profile in which each player plays its given strategy.
    pub fn profile(&self, strategies: impl IntoIterator<Item = usize>) -> usize {
        strategies.into_iter().zip(&self.strides).map(|(strategy, stride)| strategy * stride).sum()
    }

    /// Every profile in which each player plays one of its listed strategies. The last player's changes fastest.
    pub(crate) fn profiles_of(&self, strategies: &[Vec<usize>]) -> Vec<usize> {
        let mut profiles = vec![0];
        for (own, stride) in strategies.iter().zip(&self.strides) {
            profiles = profiles
                .iter()
                .flat_map(|first| own.iter().map(move |strategy| first + strategy * stride))
                .collect();
        }
        profiles
    }

    /// The player's line through a profile, in the order of the player's strategies. It includes the profile itself.
    pub fn line(&self, profile: usize, player: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let stride = self.strides[player];
        let first = profile - self.strategy(profile, player) * stride;
        (0..self.sizes[player]).map(move |strategy| first + strategy * stride)
    }

    /// The position, among [`Self::lines`], of the player's line through a profile.
    pub(crate) fn line_index(&self, profile: usize, player: usize) -> usize {
        let stride = self.strides[player];
        profile / (stride * self.sizes[player]) * stride + profile % stride
    }

    /// The first profile of each of a player's lines.
    pub fn lines(&self, player: usize) -> impl Iterator<Item = usize> + use<> {
        let stride = self.strides[player];
        (0..self.profiles).step_by(stride * self.sizes[player]).flat_map(move |block| block..block + stride)
    }
}
