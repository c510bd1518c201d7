//! A figure's numbers as CSV: a row for each point of each layer.

use super::{Axis, Figure, Kind};
use crate::formats::table::Csv;

/// A figure's numbers as the text of a CSV file.
pub fn csv(figure: &Figure) -> String {
    let mut csv = Csv::new(["layer", "label", "kind", &figure.x.label, &figure.y.label, "upper", "value"]);
    for (number, layer) in (0..).zip(&figure.layers) {
        let is_grid = matches!(layer.kind, Kind::Heatmap | Kind::Cells | Kind::Table);
        let width = layer.x.len();
        let points = if is_grid { width * layer.y.len() } else { width };
        let kind = format!("{:?}", layer.kind).to_lowercase();
        for point in 0..points {
            let row = if is_grid { point / width } else { point };
            csv.number(Some(f64::from(number)));
            csv.text(&layer.label);
            csv.text(&kind);
            write_coordinate(&mut csv, &figure.x, Some(layer.x[point % width]));
            write_coordinate(&mut csv, &figure.y, layer.y.get(row).copied());
            csv.number(layer.upper.get(point).copied());
            csv.number(layer.values.get(point).copied());
            csv.end_row();
        }
    }
    csv.finish()
}

/// On an axis of categories, it writes the name instead of the number.
fn write_coordinate(csv: &mut Csv, axis: &Axis, value: Option<f64>) {
    match value.and_then(|value| axis.names.get(value.round() as usize)) {
        Some(name) => csv.text(name),
        None => csv.number(value),
    }
}
