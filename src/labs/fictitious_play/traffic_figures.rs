//! Traffic's own figures: the map of congestion, and the travel times.

use super::PlayLab;
use super::traffic::{TrafficState, VehicleGroup};
use crate::Result;
use crate::figure::{Axis, Figure, Layer, Role, Size};
use crate::math::extent;
use crate::math::text::rounded;
use crate::methods::fictitious_play::Outcome;
use crate::problem::{Link, Trip};
use crate::testbeds::RUSH;

/// The classes of congestion, each with its greatest time as a multiple of the free-flow time.
const CLASSES: [(&str, f64); 4] =
    [("clear", 1.25), ("to 2×", 2.0), ("to 4×", 4.0), ("slower", f64::INFINITY)];
/// How many periods of departure have a mean travel time.
const PERIODS: usize = 12;

pub(super) fn all(lab: &PlayLab) -> Result<Vec<Figure>> {
    let state = TrafficState::of(lab)?;
    let times = if state.roads.has_queues { state.times_by_departure() } else { state.times_by_group() };
    Ok(vec![state.map(lab.spec.shown_time), times])
}

impl TrafficState<'_> {
    /// Each direction of a road is drawn a little to its own right.
    fn map(&self, time: f64) -> Figure {
        let roads = self.roads;
        let range = |axis: usize| extent(roads.places.iter().map(|place| place[axis])).unwrap_or((0.0, 1.0));
        let (west, east) = range(0);
        let (south, north) = range(1);
        let span = (east - west).max(north - south).max(1e-9 * (1.0 + east.abs() + north.abs()));
        let ends = |link: &Link| {
            let [a, b] = [link.from, link.to].map(|node| roads.places[node as usize]);
            let aside = 0.0045 * span / libm::hypot(b[0] - a[0], b[1] - a[1]).max(1e-9 * span);
            [a, b].map(|end| (end[0] + aside * (b[1] - a[1]), end[1] - aside * (b[0] - a[0])))
        };
        let mut classes = CLASSES.map(|_| Vec::new());
        for (index, link) in roads.links.iter().enumerate() {
            let taken = self.best.link_time(roads, index, time);
            let class = CLASSES.iter().position(|&(_, limit)| taken <= limit * link.free_time);
            classes[class.unwrap_or(0)].push(ends(link));
        }
        let mut layers = Vec::new();
        for (index, ((label, _), segments)) in CLASSES.into_iter().zip(classes).enumerate() {
            layers.push(Layer::segments(Role::Congestion, label, segments).numbered(index));
        }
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
        Figure::new("map", title, Size::Map, axis(x, (west, east)), axis(y, (south, north)))
            .caption("A link's time, against its time when empty. Traffic keeps to the right.")
            .drawn_to_scale()
            .with(layers)
            .with((roads.nodes() < 50 && !roads.has_queues).then(|| Layer::points(Role::Data, "", nodes)))
    }

    fn times_by_departure(&self) -> Figure {
        let width = RUSH / PERIODS as f64;
        let line = |role, label, outcome: &Outcome, group: VehicleGroup| {
            let mean = |period: usize| {
                let is_counted =
                    |trip: &Trip| group.includes(trip) && (trip.departure / width) as usize == period;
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
            line(Role::Guide, "nobody guided", &self.unaided, VehicleGroup::All),
            line(Role::Series, "unguided", &self.best, VehicleGroup::Unguided).numbered(1),
            line(Role::Estimate, "guided", &self.best, VehicleGroup::Guided).pinnable(),
        ])
        .fit_y();
        figure.y.min = 0.0;
        figure
    }

    fn times_by_group(&self) -> Figure {
        let mut groups = vec![VehicleGroup::All, VehicleGroup::Guided, VehicleGroup::Unguided];
        // If either of the last two is empty, the other is the same as the first.
        if groups.iter().any(|&group| self.mean_time(&self.best, group).is_none()) {
            groups.truncate(1);
        }
        let means = |outcome: &Outcome| -> Vec<(f64, f64)> {
            let positions = (0..).map(f64::from).zip(&groups);
            positions.filter_map(|(x, &group)| Some((x, self.mean_time(outcome, group)?))).collect()
        };
        let x = Axis::listing("vehicles", groups.iter().map(|group| group.name().into()).collect());
        Figure::new("times", "Travel times", Size::Map, x, Axis::named("mean time"))
            .caption(
                "The mean time in the best assignment so far, and with everyone on the route that is quickest when empty.",
            )
            .with([
                Layer::bars(Role::Estimate, "now", means(&self.best)),
                Layer::points(Role::Data, "free-flow routes", means(&self.unaided)),
            ])
            .fit_y()
    }
}
