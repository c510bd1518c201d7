//! Tells a listener how far a long computation has come. It never affects a result.
//!
//! A computation begins a task, and names the part of it that it is about to do. A task that begins inside another
//! fills that part, so the listener hears one share, which only rises.

use std::cell::{Cell, RefCell};

/// The listener is told only of a rise of at least this much.
const LEAST_RISE: f64 = 0.002;

/// It is given what is being done, such as "Fitting the model", and the share of that which is done.
pub type Listener = Box<dyn Fn(&str, f64)>;

#[derive(Clone, Copy)]
struct State {
    /// That of the outermost task.
    name: &'static str,
    /// The shares of the outermost task between which the present work lies.
    span: (f64, f64),
}

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
    static STATE: Cell<Option<State>> = const { Cell::new(None) };
    static TOLD: Cell<f64> = const { Cell::new(0.0) };
}

/// Sets the listener of this thread, or removes it.
pub fn listen(listener: Option<Listener>) {
    LISTENER.set(listener);
}

/// Work in progress. It ends when it is dropped.
pub(crate) struct Task {
    own: State,
    outer: Option<State>,
}

impl Task {
    pub fn begin(name: &'static str) -> Self {
        let outer = STATE.get();
        if outer.is_none() {
            TOLD.set(-1.0);
        }
        let task = Self { own: outer.unwrap_or(State { name, span: (0.0, 1.0) }), outer };
        task.part(0.0, 1.0);
        task
    }

    /// Says that the share `from` is done, and that what comes next will bring it to `to`.
    #[inline(never)]
    pub fn part(&self, from: f64, to: f64) {
        let State { name, span: (start, end) } = self.own;
        let span = (start + from * (end - start), start + to * (end - start));
        STATE.set(Some(State { name, span }));
        if span.0 >= TOLD.get() + LEAST_RISE {
            TOLD.set(span.0);
            LISTENER.with_borrow(|listener| listener.iter().for_each(|tell| tell(name, span.0)));
        }
    }

    /// The same for one of `count` equal parts.
    pub fn item(&self, index: usize, count: usize) {
        self.part(index as f64 / count as f64, (index + 1) as f64 / count as f64);
    }

    /// The same for a round of a search whose length is not known. About `usual` rounds fill half of the task.
    pub fn round(&self, index: usize, usual: usize) {
        let share = |rounds: usize| rounds as f64 / (rounds + usual) as f64;
        self.part(share(index), share(index + 1));
    }
}

/// The items, as the equal parts of one task.
pub(crate) fn over<I: ExactSizeIterator>(name: &'static str, items: I) -> impl Iterator<Item = I::Item> {
    let (task, count) = (Task::begin(name), items.len());
    items.enumerate().map(move |(index, item)| {
        task.item(index, count);
        item
    })
}

impl Drop for Task {
    fn drop(&mut self) {
        STATE.set(self.outer);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::rc::Rc;

    #[test]
    fn an_inner_task_fills_its_part_and_the_share_never_falls() {
        let heard = Rc::new(RefCell::new(Vec::new()));
        let log = heard.clone();
        listen(Some(Box::new(move |name, share| log.borrow_mut().push(format!("{name} {share}")))));
        let outer = Task::begin("outer");
        outer.part(0.5, 1.0);
        for _ in 0..2 {
            Task::begin("inner").item(1, 2);
        }
        drop(outer);
        Task::begin("next").item(1, 4);
        listen(None);
        assert_eq!(*heard.borrow(), ["outer 0", "outer 0.5", "outer 0.75", "next 0", "next 0.25"]);
    }
}
