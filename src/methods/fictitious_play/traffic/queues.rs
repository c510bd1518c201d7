//! Dynamic traffic. A vehicle crosses a link in its free-flow time, and then waits in a queue that lets
//! one vehicle out each headway, in the order of entry.

use crate::problem::Roads;

/// A finer index would save a short scan, but fall out of the processor's cache.
const PASSAGES_PER_PERIOD: f64 = 4.0;
const NOBODY: u32 = u32::MAX;

/// A vehicle's crossing of a link. The times of passage `j` are kept less `j` headways. Then its `exit` is
/// just the greatest `ready` so far, and stays level for as long as a queue lasts.
#[derive(Clone, Copy)]
struct Passage {
    ready: f64,
    exit: f64,
    /// The next passage that waits for less than a headway.
    next_short: u32,
}

pub(super) struct Queue {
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
        self.passages.push(Passage { ready: ready - ahead, exit, next_short: 0 });
        exit + ahead
    }

    /// Prepares for questions, once everybody has joined.
    pub fn close(&mut self) {
        let Some(last) = self.passages.len().checked_sub(1) else { return };
        let mut next_short = self.passages.len() as u32;
        for (place, passage) in self.passages.iter_mut().enumerate().rev() {
            passage.next_short = next_short;
            if passage.exit - passage.ready < self.headway {
                next_short = place as u32;
            }
        }
        self.periods_per_minute =
            self.passages.len() as f64 / PASSAGES_PER_PERIOD / self.ready(last).max(1e-9);
        for place in 0..=last {
            let period = (self.ready(place) * self.periods_per_minute) as usize;
            self.index.resize(self.index.len().max(period + 1), place as u32);
        }
    }

    fn ready(&self, place: usize) -> f64 {
        self.passages[place].ready + place as f64 * self.headway
    }

    fn exit_before(&self, place: usize) -> f64 {
        place.checked_sub(1).map_or(f64::NEG_INFINITY, |last| self.passages[last].exit)
    }

    /// How many vehicles are ready by this time.
    fn place(&self, ready: f64) -> usize {
        let period = (ready * self.periods_per_minute) as usize;
        let mut place = self.index.get(period).map_or(self.passages.len(), |&first| first as usize);
        while place < self.passages.len() && self.ready(place) <= ready {
            place += 1;
        }
        place
    }

    /// If the exit before `from` were `exit`, which is within a headway of the truth: how much later the
    /// passages up to `to` would leave in all, and the last one's exit. A whole queue is one jump.
    fn ripple(&self, mut from: usize, to: usize, mut exit: f64) -> (f64, f64) {
        let mut delay = 0.0;
        while from < to {
            let passage = self.passages[from];
            exit = exit.max(passage.ready);
            if exit == passage.exit {
                return (delay, self.exit_before(to));
            }
            let next = to.min(passage.next_short as usize);
            delay += (exit - passage.exit) * (next - from) as f64;
            from = next;
        }
        (delay, exit)
    }

    /// For one more vehicle that is ready at this time: when it leaves, and how much it delays the others
    /// here in all. The passage `own` is taken out first.
    pub fn added(&self, ready: f64, own: Option<usize>) -> (f64, f64) {
        let (place, end, headway) = (self.place(ready), self.passages.len(), self.headway);
        let ahead = place as f64 * headway;
        let without = |own: usize| self.passages[own].exit - headway;
        let before = match own {
            Some(own) if own < place => self.ripple(own + 1, place, without(own)).1,
            _ => self.exit_before(place),
        };
        let exit = before.max(ready - ahead);
        let delay = match own {
            None => self.ripple(place, end, exit + headway).0,
            Some(own) if own < place => {
                self.ripple(place, end, exit + headway).0 - self.ripple(place, end, before).0
            }
            Some(own) => {
                let (between, last) = self.ripple(place, own, exit + headway);
                let after = last.max(self.passages[own].ready) - headway;
                between + self.ripple(own + 1, end, after).0 - self.ripple(own + 1, end, without(own)).0
            }
        };
        (exit + ahead, delay.max(0.0))
    }
}

/// One simulated day.
pub(super) struct Queues {
    pub links: Vec<Queue>,
    /// The travel time of each trip.
    pub times: Vec<f64>,
    /// Each trip's place in the queue of each of its links, and where a trip's places begin.
    places: Vec<u32>,
    starts: Vec<usize>,
}

impl Queues {
    /// Time is cut into periods shorter than any crossing. All who enter a link in one period are then
    /// known before it begins, so only they need sorting.
    pub fn simulate(roads: &Roads, routes: &[&[u32]]) -> Self {
        let mut links: Vec<Queue> = roads.links.iter().map(|link| Queue::new(1.0 / link.capacity)).collect();
        let (mut starts, mut legs, mut users) = (Vec::new(), 0, vec![0; links.len()]);
        for route in routes {
            starts.push(legs);
            legs += route.len();
            route.iter().for_each(|&link| users[link as usize] += 1);
        }
        links.iter_mut().zip(users).for_each(|(queue, users)| queue.passages.reserve_exact(users));
        let shortest = roads.links.iter().fold(f64::INFINITY, |least, link| least.min(link.free_time));
        let periods_per_minute = (2.0 / shortest).max(legs as f64 / 500.0);
        let mut calendar = Calendar {
            periods_per_minute,
            firsts: Vec::new(),
            vehicles: vec![(0.0, 0, NOBODY); routes.len()],
        };
        roads.trips.iter().enumerate().for_each(|(trip, own)| calendar.book(trip, own.departure, 0));
        let (mut places, mut times, mut due) = (vec![0; legs], vec![0.0; routes.len()], Vec::new());
        let mut period = 0;
        while calendar.take(period, &mut due) {
            for &(bits, trip) in &due {
                let (trip, leg) = (trip as usize, calendar.vehicles[trip as usize].1 as usize);
                let link = routes[trip][leg] as usize;
                places[starts[trip] + leg] = links[link].passages.len() as u32;
                let exit = links[link].join(f64::from_bits(bits) + roads.links[link].free_time);
                if leg + 1 < routes[trip].len() {
                    calendar.book(trip, exit, leg + 1);
                } else {
                    times[trip] = exit - roads.trips[trip].departure;
                }
            }
            period += 1;
        }
        links.iter_mut().for_each(Queue::close);
        Self { links, times, places, starts }
    }

    pub fn place(&self, trip: usize, leg: usize) -> usize {
        self.places[self.starts[trip] + leg] as usize
    }
}

/// Who enters a link in each period, as linked lists.
struct Calendar {
    periods_per_minute: f64,
    firsts: Vec<u32>,
    /// For each vehicle: when it next enters a link, which leg that is, and the next vehicle of the period.
    vehicles: Vec<(f64, u32, u32)>,
}

impl Calendar {
    fn book(&mut self, trip: usize, time: f64, leg: usize) {
        let period = (time * self.periods_per_minute) as usize;
        if period >= self.firsts.len() {
            self.firsts.resize(period + 1, NOBODY);
        }
        self.vehicles[trip] = (time, leg as u32, std::mem::replace(&mut self.firsts[period], trip as u32));
    }

    /// Lists a period's vehicles by the bits of their times. False past the last period.
    fn take(&self, period: usize, due: &mut Vec<(u64, u32)>) -> bool {
        let Some(mut trip) = self.firsts.get(period).copied() else { return false };
        due.clear();
        while let Some(&(time, _, next)) = self.vehicles.get(trip as usize) {
            due.push((time.to_bits(), trip));
            trip = next;
        }
        due.sort_unstable();
        true
    }
}
