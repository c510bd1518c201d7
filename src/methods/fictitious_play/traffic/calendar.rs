//! A calendar queue, which gives the events of a simulation in order, a short period at a time.

/// A vehicle's entry to a link.
#[derive(Clone, Copy)]
pub(super) struct Event {
    pub time: f64,
    /// Its place among the legs of all the routes, which decides between equal times.
    pub leg: u32,
    pub link: u32,
}

pub(super) struct Calendar {
    periods_per_minute: f64,
    /// The events of each period. Those before `next` have been taken.
    periods: Vec<Vec<Event>>,
    next: usize,
    /// The lists of past periods, whose memory is still in the processor's cache.
    spare: Vec<Vec<Event>>,
}

impl Calendar {
    pub fn new(periods_per_minute: f64) -> Self {
        Self { periods_per_minute, periods: Vec::new(), next: 0, spare: Vec::new() }
    }

    /// The time must be in a period that has not been taken.
    #[inline]
    pub fn schedule(&mut self, time: f64, leg: u32, link: u32) {
        let period = (time * self.periods_per_minute) as usize;
        if period >= self.periods.len() {
            self.periods.resize_with(period + 1, Vec::new);
        }
        let events = &mut self.periods[period];
        if events.is_empty() {
            *events = self.spare.pop().unwrap_or_default();
        }
        events.push(Event { time, leg, link });
    }

    /// Replaces `due` by the events of the next period that has any, earliest first. It is false if there is none.
    pub fn take_next(&mut self, due: &mut Vec<Event>) -> bool {
        let Some(gap) = self.periods[self.next..].iter().position(|events| !events.is_empty()) else {
            return false;
        };
        self.next += gap + 1;
        due.clear();
        self.spare.push(std::mem::replace(due, std::mem::take(&mut self.periods[self.next - 1])));
        due.sort_unstable_by_key(|event| (event.time.to_bits(), event.leg));
        true
    }
}
