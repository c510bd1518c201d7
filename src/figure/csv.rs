//! A figure's numbers as CSV: a row for each point of each layer.

use super::{Axis, Figure, Kind, Look, Role, Ternary};
use crate::formats::table::Csv;

/// A figure's numbers as the text of a CSV file. A point of a ternary plot is given by its three amounts.
pub fn csv(figure: &Figure) -> String {
    let ternary = Ternary::of(figure);
    let mut header = vec!["layer", "label", "kind"];
    match &ternary {
        Some(ternary) => header.extend(ternary.axes.iter().map(|axis| axis.label.as_str())),
        None => header.extend([figure.x.label.as_str(), &figure.y.label]),
    }
    let mut csv = Csv::new([header, vec!["upper", "value"]].concat());
    for (number, layer) in (0..).zip(&figure.layers) {
        if ternary.is_some()
            && (layer.role == Role::Blank || layer.has_look(Look::Side) || layer.has_look(Look::Hatched))
        {
            continue;
        }
        let is_grid = matches!(layer.kind, Kind::Heatmap | Kind::Cells | Kind::Table);
        let width = layer.x.len();
        let points = if is_grid { width * layer.y.len() } else { width };
        let kind = format!("{:?}", layer.kind).to_lowercase();
        for point in 0..points {
            let row = if is_grid { point / width } else { point };
            let (x, y) = (layer.x[point % width], layer.y.get(row).copied());
            if ternary.is_some() && is_grid && !Ternary::contains((x, y.unwrap_or(0.0))) {
                continue;
            }
            csv.number(Some(f64::from(number)));
            csv.text(&layer.label);
            csv.text(&kind);
            if let Some(ternary) = &ternary {
                for amount in ternary.amounts((x, y.unwrap_or(0.0))) {
                    csv.number(Some(amount));
                }
            } else {
                write_coordinate(&mut csv, &figure.x, Some(x));
                write_coordinate(&mut csv, &figure.y, y.filter(|_| !layer.has_look(Look::Handle)));
            }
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
