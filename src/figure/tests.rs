use super::ticks::ticks;
use super::*;
use crate::math::testing::assert_close;
use crate::math::{Stream, linspace};

fn drawn(figure: &Figure) -> (String, Frame) {
    let mut surface = svg::Svg::default();
    let frame = render(figure, &mut surface, &Theme::new(false, "sans-serif"), (400.0, 300.0)).unwrap();
    (surface.elements, frame)
}

fn blank() -> Figure {
    Figure::new("test", "Test", Size::Wide, Axis::new("dose", (0.0, 10.0)), Axis::new("yield", (0.0, 100.0)))
}

#[test]
fn an_earlier_backdrop_and_its_shared_layers_give_the_same_drawing() {
    let line = |label, height| Layer::line(Role::Estimate, label, [(1.0, height), (9.0, 50.0)]);
    let figure = |label, heights: [f64; 2]| blank().with(heights.map(|height| line(label, height)));
    let old = figure("mean", [10.0, 20.0]);
    let hatched = |top| Layer {
        index: Look::Hatched as usize,
        ..Layer::area(Role::Guide, "", [(0.0, 0.0), (5.0, 0.0), (5.0, top)])
    };
    let masked = old.clone().with([hatched(30.0)]);
    for (old, new, expected) in [
        (&old, old.clone().caption("Other words."), Some(2)),
        (&old, figure("mean", [10.0, 30.0]), Some(1)),
        (&old, figure("mean", [15.0, 20.0]), Some(0)),
        (&old, figure("median", [10.0, 20.0]), None),
        (&old, Figure { y: Axis::new("yield", (0.0, 90.0)), ..old.clone() }, None),
        (&old, masked.clone(), None),
        (&masked, old.clone().with([hatched(60.0)]), None),
    ] {
        assert_eq!(render::shared_layers(old, &new), expected);
        let Some(shared) = expected else { continue };
        let (mut surface, theme) = (svg::Svg::default(), Theme::new(false, "sans-serif"));
        let frame = render::render_backdrop(old, &mut surface, &theme, (400.0, 300.0)).unwrap();
        for layers in [&old.layers[..shared], &new.layers[shared..]] {
            render::render_layers(layers, &mut surface, &theme, &frame).unwrap();
        }
        assert_eq!(surface.elements, drawn(&new).0);
    }
}

fn labels(axis: &Axis) -> (Vec<String>, String) {
    let ticks = ticks(axis, 5.0);
    (ticks.marks.into_iter().map(|mark| mark.1).collect(), ticks.title)
}

#[test]
fn ticks_are_round_and_move_large_factors_and_offsets_into_the_title() {
    let cases = [
        (Axis::new("x", (-0.31, 0.62)), "−0.2 0 0.2 0.4 0.6", "x"),
        (Axis::new("x", (0.0, 3e-7)), "0 1 2 3", "x (× 10⁻⁷)"),
        (Axis::new("x", (1e9, 1e9 + 2.0)), "0 0.5 1 1.5 2", "x − 1000000000"),
        (Axis::counting("x", 0, 2), "0 1 2", "x"),
        (Axis::new("x", (1e-8, 10.0)).log(), "10⁻⁸ 10⁻⁶ 10⁻⁴ 10⁻² 1", "x"),
    ];
    for (axis, marks, title) in cases {
        let (found_marks, found_title) = labels(&axis);
        assert_eq!(found_marks.join(" "), marks);
        assert_eq!(found_title, title);
    }
}

#[test]
fn any_values_get_an_axis_that_holds_them_with_short_distinct_labels() {
    let mut stream = Stream::new(1, "test");
    for _ in 0..3000 {
        let mut size =
            || stream.normal() * libm::exp10(stream.below(30) as f64 - 15.0) * stream.below(4).min(1) as f64;
        let (low, width) = (size(), size().abs());
        let axis = Axis::named("x").holding([low, low + width]);
        assert!(axis.min <= low && low + width <= axis.max && axis.min < axis.max, "{axis:?}");
        let (marks, _) = labels(&axis);
        assert!(marks.len() >= 2 && marks.windows(2).all(|pair| pair[0] != pair[1]), "{axis:?} {marks:?}");
        assert!(marks.iter().all(|mark| mark.chars().count() <= 7), "{axis:?} {marks:?}");
    }
}

#[test]
fn a_line_that_leaves_the_plot_is_cut_where_it_crosses_the_edge() {
    let plot = Rect { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 };
    let pieces = plot.clip(&[(0.0, 5.0), (2.0, 5.0), (4.0, 25.0), (6.0, 25.0), (8.0, 5.0)]);
    let expected = [vec![(0.0, 5.0), (2.0, 5.0), (2.5, 10.0)], vec![(7.5, 10.0), (8.0, 5.0)]];
    assert_eq!(pieces.iter().map(Vec::len).collect::<Vec<_>>(), [3, 2]);
    for (point, wanted) in pieces.concat().into_iter().zip(expected.concat()) {
        assert_close(frame::distance(point, wanted), 0.0, 0.02);
    }
}

#[test]
fn axes_and_legend_are_labelled_and_a_label_stays_text() {
    let (svg, ..) =
        drawn(&blank().with([Layer::line(Role::Truth, "<b>truth</b>", [(0.0, 0.0), (10.0, 1e300)])]));
    assert!(["dose", "yield", "&lt;b&gt;truth"].iter().all(|text| svg.contains(text)), "{svg}");
}

#[test]
fn a_heatmap_covers_the_plot_and_has_its_first_row_at_the_bottom() {
    let x = linspace(0.0, 10.0, 3);
    let y = linspace(0.0, 100.0, 2);
    let layer =
        Layer::heatmap(Role::Next, Axis::new("gain", (0.0, 8.0)), x, y, vec![0.0, 0.0, 0.0, 0.0, 4.0, 8.0]);
    let figure = blank().with([layer]);
    let (svg, frame) = drawn(&figure);
    // Each stroke's blue, left end, height and length.
    let mut strokes: Vec<(u8, Vec<f64>)> = Vec::new();
    for parts in
        svg.lines().filter(|line| line.starts_with("<path")).map(|line| line.split('"').collect::<Vec<_>>())
    {
        let numbers = |stroke: &str| stroke.split([' ', 'h']).map(|number| number.parse().unwrap()).collect();
        strokes.extend(
            parts[1]
                .split('M')
                .skip(1)
                .map(|stroke| (u8::from_str_radix(&parts[3][5..], 16).unwrap(), numbers(stroke))),
        );
    }
    let Rect { left, top, right, bottom } = frame.plot;
    assert_eq!(strokes.iter().map(|stroke| stroke.1[2]).sum::<f64>(), (right - left) * (bottom - top));
    let blue = |x: f64, y: f64| {
        strokes.iter().find(|(_, at)| at[1] == y && (at[0]..=at[0] + at[2]).contains(&x)).unwrap().0
    };
    assert!(blue(right, top + 0.5) < 100 && blue(left, top + 0.5) > 240 && blue(right, bottom - 0.5) > 240);
    assert!(svg.contains("gain"));
    let lines = readout(&figure, &frame, frame.pixel((7.5, 50.0))).unwrap().lines;
    assert_eq!(lines[2], ("gain".into(), "3".into()));
}

#[test]
fn the_readout_gives_a_nearby_point_or_else_each_line_above_the_pointer() {
    let figure = blank().with([
        Layer::band(Role::Uncertainty, "band", [(0.0, 0.0, 20.0), (10.0, 40.0, 60.0)]),
        Layer::points(Role::Data, "runs", [(1.0, 90.0), (8.0, 10.0)]).editable(),
    ]);
    let frame = drawn(&figure).1;
    assert_eq!(readout(&figure, &frame, frame.pixel((8.1, 11.0))).unwrap().handle, Some(1));
    assert_eq!(readout(&figure, &frame, frame.pixel((5.0, 80.0))).unwrap().lines[1].1, "20 to 40");
    assert_eq!(readout(&figure, &frame, (2.0, 2.0)), None);
}
