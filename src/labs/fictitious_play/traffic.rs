//! Traffic's own results: the map, and who takes how long.

use super::PlayLab;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::extent;
use crate::math::text::rounded;
use crate::methods::fictitious_play::Outcome;
use crate::problem::{Link, Roads, Trip};
use crate::testbeds::RUSH;
use crate::{Code, Error, Result};
use serde_json::{Value, json};
use std::rc::Rc;

/// A link's class is the first whose bound holds its time, in free-flow times.
const CLASSES: [(&str, f64); 4] =
    [("clear", 1.25), ("to 2×", 2.0), ("to 4×", 4.0), ("slower", f64::INFINITY)];
/// How many periods of departure have a mean travel time.
const PERIODS: usize = 12;

type Group = (&'static str, fn(&Trip) -> bool);
const GROUPS: [Group; 3] =
    [("all", |_| true), ("guided", |trip| trip.is_guided), ("unguided", |trip| !trip.is_guided)];

/// The roads, with the best assignment so far and with everyone on a free-flow route.
struct Scene<'a> {
    roads: &'a Roads,
    now: Rc<Outcome>,
    before: Rc<Outcome>,
}

impl<'a> Scene<'a> {
    fn new(lab: &'a PlayLab) -> Result<Self> {
        let best = lab.best(lab.step)?;
        let scene = lab.ground.network.as_ref().and_then(|network| {
            let mut run = lab.run.borrow_mut();
            let (now, before) = (run.outcome(&best?, false)?, run.outcome(&Rc::new(network.first()), true)?);
            Some(Self { roads: &network.roads, now, before })
        });
        scene.ok_or_else(|| Error::new(Code::Internal, "Traffic has no assignment to show"))
    }

    fn means(&self, outcome: &Outcome) -> [Option<f64>; 3] {
        GROUPS.map(|group| outcome.mean_time(self.roads, &group.1))
    }

    /// Each direction of a road is drawn a little to its own right.
    fn map(&self, time: f64) -> Figure {
        let roads = self.roads;
        let range = |axis: usize| extent(roads.places.iter().map(|place| place[axis])).unwrap_or((0.0, 1.0));
        let (east, north) = (range(0), range(1));
        let span = (east.1 - east.0).max(north.1 - north.0).max(1e-9 * (1.0 + east.1.abs() + north.1.abs()));
        let ends = |link: &Link| {
            let [a, b] = [link.from, link.to].map(|node| roads.places[node as usize]);
            let aside = 0.0045 * span / libm::hypot(b[0] - a[0], b[1] - a[1]).max(1e-9 * span);
            [a, b].map(|end| (end[0] + aside * (b[1] - a[1]), end[1] - aside * (b[0] - a[0])))
        };
        let mut classes = CLASSES.map(|_| Vec::new());
        for (index, link) in roads.links.iter().enumerate() {
            let taken = self.now.link_time(roads, index, time);
            classes[CLASSES.iter().position(|class| taken <= class.1 * link.free_time).unwrap_or(0)]
                .push(ends(link));
        }
        let layer = |(index, ends)| {
            Layer::segments(Role::Congestion, CLASSES[index as usize].0, ends).numbered(index as usize)
        };
        // A narrow network still needs room for its axis.
        let axis = |label, (low, high): (f64, f64)| {
            let margin = (0.03 * span).max(0.5 * (0.6 * span - (high - low)));
            Axis::new(label, (low - margin, high + margin))
        };
        let (title, x, y) = if roads.has_queues {
            (format!("Congestion at minute {}", rounded(time, 3)), "east, km", "north, km")
        } else {
            ("Congestion".into(), "x", "y")
        };
        let nodes = roads.places.iter().map(|&place| place.into());
        Figure::new("map", title, Size::Map, axis(x, east), axis(y, north))
            .caption("A link's time, against its time when empty. Traffic keeps to the right.")
            .drawn_to_scale()
            .with((0_u8..).zip(classes).map(layer))
            .with((roads.nodes() < 50 && !roads.has_queues).then(|| Layer::points(Role::Data, "", nodes)))
    }

    fn times_by_departure(&self) -> Figure {
        let width = RUSH / PERIODS as f64;
        let line = |role, label, outcome: &Outcome, group: Group| {
            let mean = |period: usize| {
                let is_counted = |trip: &Trip| group.1(trip) && (trip.departure / width) as usize == period;
                Some(((period as f64 + 0.5) * width, outcome.mean_time(self.roads, &is_counted)?))
            };
            Layer::line(role, label, (0..PERIODS).filter_map(mean))
        };
        let mut figure = Figure::new(
            "times",
            "Travel times",
            Size::Map,
            Axis::new("departure, minutes", (0.0, RUSH)),
            Axis::named("mean minutes"),
        )
        .caption("Guided vehicles leave the jams, and that shortens the queues for the rest.")
        .with([
            line(Role::Guide, "nobody guided", &self.before, GROUPS[0]),
            line(Role::Series, "unguided", &self.now, GROUPS[2]).numbered(1),
            line(Role::Estimate, "guided", &self.now, GROUPS[1]).pinnable(),
        ])
        .fit_y();
        figure.y.min = 0.0;
        figure
    }

    fn times_by_group(&self) -> Figure {
        let places = |outcome: &Outcome| {
            (0..).map(f64::from).zip(self.means(outcome)).filter_map(|(x, mean)| Some((x, mean?)))
        };
        let count = if self.means(&self.now).contains(&None) { 1 } else { GROUPS.len() };
        let x = Axis::listing("vehicles", GROUPS[..count].iter().map(|group| group.0.into()).collect());
        Figure::new("times", "Travel times", Size::Map, x, Axis::named("mean time"))
            .caption(
                "In the best assignment so far, and with everyone on the route that is quickest when empty.",
            )
            .with([
                Layer::bars(Role::Estimate, "now", places(&self.now).take(count)),
                Layer::points(Role::Data, "free-flow routes", places(&self.before).take(count)),
            ])
            .fit_y()
    }
}

pub(super) fn figures(lab: &PlayLab) -> Result<Vec<Figure>> {
    let scene = Scene::new(lab)?;
    let times = if scene.roads.has_queues { scene.times_by_departure() } else { scene.times_by_group() };
    Ok(vec![scene.map(lab.spec.shown_time), times])
}

/// The total time of selfish play over that of cooperative play.
fn price_of_anarchy(lab: &PlayLab) -> Option<f64> {
    let (twin, is_over) =
        (lab.cooperative.as_ref()?.borrow(), lab.is_at_front() && lab.run.borrow().play.is_done());
    let records = &twin.play.history.records;
    let cooperative = records.get(lab.step).filter(|_| !is_over).or(records.last())?.cost?;
    Some(lab.record(lab.step).cost? / cooperative).filter(|ratio| ratio.is_finite())
}

pub(super) fn fields(lab: &PlayLab) -> Result<Value> {
    let scene = Scene::new(lab)?;
    let (roads, [all, guided, unguided]) = (scene.roads, scene.means(&scene.now));
    Ok(json!({
        "nodes": roads.nodes(),
        "links": roads.links.len(),
        "vehicles": roads.trips.iter().map(|trip| trip.size).sum::<f64>(),
        "players": roads.trips.iter().filter(|trip| trip.is_guided).count(),
        "mean_time": all,
        "guided_time": guided,
        "unguided_time": unguided,
        "unaided_time": scene.means(&scene.before)[0],
        "price_of_anarchy": price_of_anarchy(lab),
    }))
}

pub(super) fn summary(lab: &PlayLab) -> Result<String> {
    let scene = Scene::new(lab)?;
    let [now, before] =
        [&scene.now, &scene.before].map(|outcome| rounded(scene.means(outcome)[0].unwrap_or(0.0), 3));
    if scene.roads.has_queues {
        return Ok(format!("a trip takes {now} minutes on average, against {before} with nobody guided."));
    }
    let total = rounded(lab.record(lab.step).cost.unwrap_or(0.0), 7);
    let anarchy = price_of_anarchy(lab)
        .map(|price| format!(" That is {} times what cooperation achieves.", rounded(price, 3)));
    Ok(format!("the total travel time is {total}, or {now} a vehicle.{}", anarchy.unwrap_or_default()))
}
