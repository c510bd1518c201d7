//! Dynamic traffic. A vehicle crosses a link in its free-flow time, and then waits in a queue that lets
//! one vehicle out each headway, in the order of entry.

use super::calendar::{Calendar, Event};
use crate::problem::Roads;

/// How many passages share a period of a queue's index. A finer index would save a short scan, but fall out of the processor's cache.
const PASSAGES_PER_PERIOD: f64 = 4.0;
/// About how many legs of all the routes make one period in each minute of the calendar.
const LEGS_PER_PERIOD: f64 = 1000.0;
/// Marks the entry that follows a route. The other bits are the trip.
const ARRIVAL: u32 = 1 << 31;

/// A vehicle's crossing of a link. The times of passage `j` are kept less `j` headways. Then its `exit` is
/// just the greatest `ready` so far, and stays level for as long as a queue lasts.
#[derive(Clone, Copy)]
struct Passage {
    /// When the vehicle reaches the end of the link, and could leave if there were no queue.
    ready: f64,
    /// When it does leave.
    exit: f64,
    /// The next passage that can change a delay which this one passes on: it waits for less than a headway, and its `ready` is
    /// greater. So a jam is one jump, and so is a platoon that arrives a headway apart.
    next_change: u32,
}

/// The point queue at the end of one link, over the whole simulation.
pub(super) struct Queue {
    /// The least time between two exits: 1 / capacity.
    headway: f64,
    passages: Vec<Passage>,
    /// For each of some even periods from time 0, how many passages were ready before it.
    index: Vec<u32>,
    periods_per_minute: f64,
}

impl Queue {
    pub fn new(headway: f64) -> Self {
        Self { headway, passages: Vec::new(), index: Vec::new(), periods_per_minute: 0.0 }
    }

    /// Adds a vehicle that is ready to leave no sooner than the last, and gives the time when it does.
    pub fn join(&mut self, ready: f64) -> f64 {
        let ahead = self.passages.len() as f64 * self.headway;
        let exit = (ready - ahead).max(self.exit_before(self.passages.len()));
        self.passages.push(Passage { ready: ready - ahead, exit, next_change: 0 });
        exit + ahead
    }

    /// Prepares for [`Self::extra_vehicle`], once every vehicle has joined.
    pub fn build_index(&mut self) {
        let Some(last) = self.passages.len().checked_sub(1) else { return };
        let mut next_short_wait = self.passages.len() as u32;
        for position in (0..=last).rev() {
            let Passage { ready, exit, .. } = self.passages[position];
            let mut next = next_short_wait;
            while let Some(later) = self.passages.get(next as usize).filter(|later| later.ready <= ready) {
                next = later.next_change;
            }
            self.passages[position].next_change = next;
            if exit - ready < self.headway {
                next_short_wait = position as u32;
            }
        }
        self.periods_per_minute =
            self.passages.len() as f64 / PASSAGES_PER_PERIOD / self.ready(last).max(1e-9);
        for position in 0..=last {
            let period = (self.ready(position) * self.periods_per_minute) as usize;
            self.index.resize(self.index.len().max(period + 1), position as u32);
        }
    }

    fn ready(&self, position: usize) -> f64 {
        self.passages[position].ready + position as f64 * self.headway
    }

    fn exit_before(&self, position: usize) -> f64 {
        position.checked_sub(1).map_or(f64::NEG_INFINITY, |last| self.passages[last].exit)
    }

    /// How many vehicles are ready by this time.
    fn position(&self, ready: f64) -> usize {
        let period = (ready * self.periods_per_minute) as usize;
        let mut position = self.index.get(period).map_or(self.passages.len(), |&first| first as usize);
        while position < self.passages.len() && self.ready(position) <= ready {
            position += 1;
        }
        position
    }

    /// Propagates a change through the passages `from..to`. Supposing that the vehicle before them left at `exit`,
    /// which is within a headway of when it did, this returns their total delay and the last one's exit. Vehicles that
    /// are all delayed alike are handled in one jump.
    fn propagate(&self, mut from: usize, to: usize, mut exit: f64) -> (f64, f64) {
        let mut delay = 0.0;
        while from < to {
            let passage = self.passages[from];
            exit = exit.max(passage.ready);
            if exit == passage.exit {
                return (delay, self.exit_before(to));
            }
            let next = to.min(passage.next_change as usize);
            delay += (exit - passage.exit) * (next - from) as f64;
            from = next;
        }
        (delay, exit)
    }

    /// When the passage before this place leaves, once the passage `own` is taken out.
    fn exit_before_without(&self, position: usize, own: Option<usize>) -> f64 {
        match own {
            Some(own) if own < position => {
                self.propagate(own + 1, position, self.passages[own].exit - self.headway).1
            }
            _ => self.exit_before(position),
        }
    }

    /// When one more vehicle leaves that is ready at this time. The passage `own` is taken out first.
    pub fn extra_exit(&self, ready: f64, own: Option<usize>) -> f64 {
        let position = self.position(ready);
        let ahead = position as f64 * self.headway;
        self.exit_before_without(position, own).max(ready - ahead) + ahead
    }

    /// [`Self::extra_exit`], and how much that vehicle delays the others here in all.
    pub fn extra_vehicle(&self, ready: f64, own: Option<usize>) -> (f64, f64) {
        let position = self.position(ready);
        let end = self.passages.len();
        let headway = self.headway;
        let delay_of = |from: usize, exit: f64| {
            let (delay, _) = self.propagate(from, end, exit);
            delay
        };
        let ahead = position as f64 * headway;
        let without = |own: usize| self.passages[own].exit - headway;
        let before = self.exit_before_without(position, own);
        let exit = before.max(ready - ahead);
        let delay = match own {
            None => delay_of(position, exit + headway),
            Some(own) if own < position => delay_of(position, exit + headway) - delay_of(position, before),
            Some(own) => {
                let (between, last) = self.propagate(position, own, exit + headway);
                let after = last.max(self.passages[own].ready) - headway;
                between + delay_of(own + 1, after) - delay_of(own + 1, without(own))
            }
        };
        (exit + ahead, delay.max(0.0))
    }
}

/// The result of simulating every trip.
pub(super) struct Queues {
    pub links: Vec<Queue>,
    /// The travel time of each trip.
    pub times: Vec<f64>,
    /// Each trip's position in the queue of each of its links, and then its [`ARRIVAL`], one trip after another.
    positions: Vec<u32>,
    /// Where each trip's entries of `positions` begin.
    starts: Vec<usize>,
}

impl Queues {
    /// Time is cut into periods shorter than any crossing. All who enter a link in one period are then
    /// known before it begins, so only they need sorting.
    pub fn simulate(roads: &Roads, routes: &[&[u32]]) -> Self {
        let mut links: Vec<Queue> = roads.links.iter().map(|link| Queue::new(1.0 / link.capacity)).collect();
        let legs: usize = routes.iter().map(|route| route.len()).sum();
        // An entry holds the leg's link until the vehicle has passed it. So a leg looks in only one place of a large memory.
        let mut positions = Vec::with_capacity(legs + routes.len());
        let mut starts = Vec::with_capacity(routes.len());
        let mut users = vec![0; links.len()];
        let shortest = roads.links.iter().fold(f64::INFINITY, |least, link| least.min(link.free_time));
        let mut calendar = Calendar::new((2.0 / shortest).max(legs as f64 / LEGS_PER_PERIOD));
        for ((index, trip), route) in (0..).zip(&roads.trips).zip(routes) {
            calendar.schedule(trip.departure, positions.len() as u32, route[0]);
            starts.push(positions.len());
            positions.extend_from_slice(route);
            positions.push(ARRIVAL | index);
            for &link in *route {
                users[link as usize] += 1;
            }
        }
        for (queue, users) in links.iter_mut().zip(users) {
            queue.passages.reserve_exact(users);
        }
        let mut times = vec![0.0; routes.len()];
        let (mut due, mut onward) = (Vec::new(), Vec::new());
        while calendar.take_next(&mut due) {
            // These loads do not depend on each other, so the processor waits for them all at once.
            onward.clear();
            onward.extend(due.iter().map(|event| positions[event.leg as usize + 1]));
            for (&Event { time, leg, link }, &next) in due.iter().zip(&onward) {
                let queue = &mut links[link as usize];
                positions[leg as usize] = queue.passages.len() as u32;
                let exit = queue.join(time + roads.links[link as usize].free_time);
                if next < ARRIVAL {
                    calendar.schedule(exit, leg + 1, next);
                } else {
                    let trip = (next - ARRIVAL) as usize;
                    times[trip] = exit - roads.trips[trip].departure;
                }
            }
        }
        for queue in &mut links {
            queue.build_index();
        }
        Self { links, times, positions, starts }
    }

    /// A trip's position in the queue of the link that comes at `leg` in its route.
    pub fn position(&self, trip: usize, leg: usize) -> usize {
        self.positions[self.starts[trip] + leg] as usize
    }
}
