//! Numbers the profiles of a game.

/// How many strategies each player has. A profile, one strategy for each player, is a single index in
/// which the last player's strategy changes fastest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shape {
    sizes: Vec<usize>,
    strides: Vec<usize>,
    profiles: usize,
}

impl Shape {
    /// `None` if a player has no strategy, or the profiles are too many to number.
    pub fn new(sizes: Vec<usize>) -> Option<Self> {
        let (mut strides, mut profiles) = (vec![0; sizes.len()], 1_usize);
        for (stride, &size) in strides.iter_mut().zip(&sizes).rev() {
            (*stride, profiles) = (profiles, profiles.checked_mul(size)?);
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

    /// What one player plays in a profile.
    pub fn strategy(&self, profile: usize, player: usize) -> usize {
        profile / self.strides[player] % self.sizes[player]
    }

    /// The profile in which each player plays its given strategy.
    pub fn profile(&self, strategies: impl IntoIterator<Item = usize>) -> usize {
        strategies.into_iter().zip(&self.strides).map(|(strategy, stride)| strategy * stride).sum()
    }

    /// The profiles that a player can move to from this one, itself included, by strategy.
    pub fn line(&self, profile: usize, player: usize) -> impl Iterator<Item = usize> + Clone + use<> {
        let stride = self.strides[player];
        let first = profile - self.strategy(profile, player) * stride;
        (0..self.sizes[player]).map(move |strategy| first + strategy * stride)
    }

    /// The first profile of each of a player's lines.
    pub fn lines(&self, player: usize) -> impl Iterator<Item = usize> + use<> {
        let stride = self.strides[player];
        (0..self.profiles).step_by(stride * self.sizes[player]).flat_map(move |block| block..block + stride)
    }
}
