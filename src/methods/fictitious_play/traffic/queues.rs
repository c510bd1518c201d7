//! Dynamic traffic. A vehicle crosses a link in its free-flow time, and then waits in a queue that lets
//! one vehicle out each headway, in the order of entry.

use crate::problem::Roads;

/// How many passages share a period of a queue's index. A finer index would save a short scan, but fall out of the processor's cache.
const PASSAGES_PER_PERIOD: f64 = 4.0;
/// Ends a linked list of vehicles.
const NO_VEHICLE: u32 = u32::MAX;

/// A vehicle's crossing of a link. The times of passage `j` are kept less `j` headways. Then its `exit` is
/// just the greatest `ready` so far, and stays level for as long as a queue lasts.
#[derive(Clone, Copy)]
struct Passage {
    /// When the vehicle reaches the end of the link, and could leave if there were no queue.
    ready: f64,
    /// When it does leave.
    exit: f64,
    /// The next passage that waits for less than a headway.
    next_short_wait: u32,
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
        self.passages.push(Passage { ready: ready - ahead, exit, next_short_wait: 0 });
        exit + ahead
    }

    /// Prepares for [`Self::extra_vehicle`], once every vehicle has joined.
    pub fn build_index(&mut self) {
        let Some(last) = self.passages.len().checked_sub(1) else { return };
        let mut next_short_wait = self.passages.len() as u32;
        for (position, passage) in self.passages.iter_mut().enumerate().rev() {
            passage.next_short_wait = next_short_wait;
            if passage.exit - passage.ready < self.headway {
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
    /// wait for a headway or more are all delayed alike, so they are handled in one jump.
    fn propagate(&self, mut from: usize, to: usize, mut exit: f64) -> (f64, f64) {
        let mut delay = 0.0;
        while from < to {
            let passage = self.passages[from];
            exit = exit.max(passage.ready);
            if exit == passage.exit {
                return (delay, self.exit_before(to));
            }
            let next = to.min(passage.next_short_wait as usize);
            delay += (exit - passage.exit) * (next - from) as f64;
            from = next;
        }
        (delay, exit)
    }

    /// For one more vehicle that is ready at this time: when it leaves, and how much it delays the others
    /// here in all. The passage `own` is taken out first.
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
        let before = match own {
            Some(own) if own < position => {
                let (_, exit) = self.propagate(own + 1, position, without(own));
                exit
            }
            _ => self.exit_before(position),
        };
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
    /// Each trip's position in the queue of each of its links, one trip after another.
    positions: Vec<u32>,
    /// Where each trip's entries of `positions` begin.
    starts: Vec<usize>,
}

impl Queues {
    /// Time is cut into periods shorter than any crossing. All who enter a link in one period are then
    /// known before it begins, so only they need sorting.
    pub fn simulate(roads: &Roads, routes: &[&[u32]]) -> Self {
        let mut links: Vec<Queue> = roads.links.iter().map(|link| Queue::new(1.0 / link.capacity)).collect();
        let mut starts = Vec::new();
        let mut legs = 0;
        let mut users = vec![0; links.len()];
        for route in routes {
            starts.push(legs);
            legs += route.len();
            for &link in *route {
                users[link as usize] += 1;
            }
        }
        for (queue, users) in links.iter_mut().zip(users) {
            queue.passages.reserve_exact(users);
        }
        let shortest = roads.links.iter().fold(f64::INFINITY, |least, link| least.min(link.free_time));
        let periods_per_minute = (2.0 / shortest).max(legs as f64 / 500.0);
        let mut calendar = Calendar {
            periods_per_minute,
            firsts: Vec::new(),
            vehicles: vec![Event { time: 0.0, leg: 0, next_vehicle: NO_VEHICLE }; routes.len()],
        };
        for (index, trip) in roads.trips.iter().enumerate() {
            calendar.schedule(index, trip.departure, 0);
        }
        let mut positions = vec![0; legs];
        let mut times = vec![0.0; routes.len()];
        let mut due = Vec::new();
        let mut period = 0;
        while calendar.take(period, &mut due) {
            for &(bits, trip) in &due {
                let trip = trip as usize;
                let leg = calendar.vehicles[trip].leg as usize;
                let link = routes[trip][leg] as usize;
                positions[starts[trip] + leg] = links[link].passages.len() as u32;
                let exit = links[link].join(f64::from_bits(bits) + roads.links[link].free_time);
                if leg + 1 < routes[trip].len() {
                    calendar.schedule(trip, exit, leg + 1);
                } else {
                    times[trip] = exit - roads.trips[trip].departure;
                }
            }
            period += 1;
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

/// A vehicle's next entry to a link.
#[derive(Clone, Copy)]
struct Event {
    time: f64,
    /// Where the link comes in the vehicle's route.
    leg: u32,
    /// Another vehicle with an event in the same period.
    next_vehicle: u32,
}

/// A calendar queue: for each period, a linked list of the vehicles that enter a link in it.
struct Calendar {
    periods_per_minute: f64,
    /// The first vehicle of each period's list.
    firsts: Vec<u32>,
    /// Each vehicle's next event.
    vehicles: Vec<Event>,
}

impl Calendar {
    fn schedule(&mut self, trip: usize, time: f64, leg: usize) {
        let period = (time * self.periods_per_minute) as usize;
        if period >= self.firsts.len() {
            self.firsts.resize(period + 1, NO_VEHICLE);
        }
        self.vehicles[trip] = Event { time, leg: leg as u32, next_vehicle: self.firsts[period] };
        self.firsts[period] = trip as u32;
    }

    /// Fills `due` with a period's (bits of the time, vehicle), earliest first. Returns false past the last period.
    fn take(&self, period: usize, due: &mut Vec<(u64, u32)>) -> bool {
        let Some(mut trip) = self.firsts.get(period).copied() else { return false };
        due.clear();
        while let Some(event) = self.vehicles.get(trip as usize) {
            due.push((event.time.to_bits(), trip));
            trip = event.next_vehicle;
        }
        due.sort_unstable();
        true
    }
}
