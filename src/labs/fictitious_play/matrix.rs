//! The problem `matrix`: payoffs as nested lists, and the controls that edit them.

use crate::Result;
use crate::game::{NamedGame, Table};
use crate::labs::Patch;
use crate::math::text::counted;
use crate::problem::game_shape;
use crate::spec::{ANY, Control, Form, Node, Setting};
use serde_json::{Value, json};

/// The most rows and columns that the page can edit.
const MAX_EDITABLE: usize = 5;

/// The default: a coordination game with two pure equilibria, of which one pays more.
fn coordination() -> Value {
    json!([[3, 0], [0, 2]])
}

pub(super) fn read(form: &mut Form) -> Result<NamedGame> {
    let read_separate = |node: &Node| {
        let players = node.value.as_array().map_or(0, Vec::len);
        let sizes = sizes(&node.value[0]);
        if players == 0 || sizes.len() != players {
            return Err(node.expected("a nested list for each player, with one level for each player"));
        }
        let shape = game_shape(&sizes).map_err(|complaint| shape_error(node, &sizes, complaint))?;
        Ok(Table::separate(shape, node.list(|node| costs(node, &sizes))?))
    };
    let payoffs = form.field(
        "payoffs",
        "Payoffs",
        "A nested list for each player, indexed by player 0's strategy, then player 1's, and so on.",
    );
    let payoffs = payoffs.primary().default_rule("`common`").data("unknown[]", Value::Null, read_separate)?;
    let read_common = |node: &Node| {
        let sizes = sizes(node.value);
        if payoffs.is_some() || sizes.is_empty() {
            return Err(node.expected(if payoffs.is_some() {
                "nothing, because payoffs is given"
            } else {
                "a nested list"
            }));
        }
        let shape = game_shape(&sizes).map_err(|complaint| shape_error(node, &sizes, complaint))?;
        Ok(Table::common(shape, costs(node, &sizes)?))
    };
    let default = if payoffs.is_some() { Value::Null } else { coordination() };
    let common = form.field("common", "Common payoffs", "One nested list that all players share.").data(
        "unknown[]",
        default,
        read_common,
    )?;
    let table = match (common, &payoffs) {
        (Some(common), _) => common,
        (None, Some(payoffs)) => payoffs.clone(),
        (None, None) => read_common(&Node::new(&coordination(), ""))?,
    };
    Ok(NamedGame::new(table, String::new(), Vec::new(), Vec::new()))
}

fn shape_error(node: &Node, sizes: &[f64], complaint: String) -> crate::Error {
    if sizes.contains(&0.0) { node.error(complaint) } else { node.too_large(complaint) }
}

/// The length of the first list at each depth.
fn sizes(nested: &Value) -> Vec<f64> {
    std::iter::successors(nested.as_array(), |list| list.first()?.as_array())
        .map(|list| list.len() as f64)
        .collect()
}

/// Flattens nested payoffs into costs, with the last player's strategy varying fastest.
fn costs(node: &Node, sizes: &[f64]) -> Result<Vec<f64>> {
    match sizes {
        [] => Ok(vec![-node.number(&ANY)?]),
        [size, inner @ ..] if node.value.as_array().is_some_and(|list| list.len() as f64 == *size) => {
            Ok(node.list(|entry| costs(entry, inner))?.concat())
        }
        [size, ..] => Err(node.expected(format!("a list with {}", counted(*size as usize, "item")))),
    }
}

/// A game of two players, as rows of cells. A cell has one payoff for both, or one for each.
struct Cells {
    rows: Vec<Vec<Vec<f64>>>,
}

impl Cells {
    fn of(table: &Table) -> Option<Self> {
        let &[rows @ ..=MAX_EDITABLE, columns @ ..=MAX_EDITABLE] = table.shape().sizes() else { return None };
        let cell =
            |profile: usize| (0..table.lists()).map(|player| 0.0 - table.costs(player)[profile]).collect();
        let row = |row: usize| (0..columns).map(|column| cell(row * columns + column)).collect();
        Some(Self { rows: (0..rows).map(row).collect() })
    }

    fn payoffs_per_cell(&self) -> usize {
        self.rows[0][0].len()
    }

    fn patch(&self) -> Patch {
        let list = |player: usize| -> Value {
            self.rows.iter().map(|row| row.iter().map(|cell| cell[player]).collect::<Value>()).collect()
        };
        let (payoffs, common) = if self.payoffs_per_cell() == 1 {
            (Value::Null, list(0))
        } else {
            (json!([list(0), list(1)]), Value::Null)
        };
        vec![("problem.payoffs", payoffs), ("problem.common", common)]
    }
}

/// The controls that edit a small game of two players. Any other game has none.
pub(super) fn controls(game: &NamedGame, whole: &Setting) -> Vec<Setting> {
    let Some(cells) = Cells::of(&game.table) else { return Vec::new() };
    let help = "Player 1 picks the row and player 2 the column. More is better.";
    let items = if cells.payoffs_per_cell() == 1 { vec!["both".into()] } else { game.players.clone() };
    let count = |key, label, help, count: usize| Setting {
        primary: false,
        ..whole.part(key, label, help, Control::Integer { min: 1, max: MAX_EDITABLE }, json!(count))
    };
    vec![
        Setting { items, ..whole.part("cells", "Payoffs", help, Control::Grid, json!(cells.rows)) },
        whole.part(
            "shared",
            "Identical payoffs",
            "All players share one payoff, as the convergence theorems require.",
            Control::Toggle,
            json!(cells.payoffs_per_cell() == 1),
        ),
        count("rows", "Rows", "The strategies of player 1.", cells.rows.len()),
        count("columns", "Columns", "The strategies of player 2.", cells.rows[0].len()),
    ]
}

/// The change to the spec when one of those controls is set.
pub(super) fn set(game: &NamedGame, path: &str, value: &Node) -> Result<Patch> {
    let Some(mut cells) = Cells::of(&game.table) else { return Ok(Patch::new()) };
    let columns = cells.rows[0].len();
    let blank = vec![0.0; cells.payoffs_per_cell()];
    let mut patch = Patch::new();
    match path.rsplit('.').next() {
        Some("shared") => {
            let payoffs_per_cell = if value.value == true { 1 } else { 2 };
            for cell in cells.rows.iter_mut().flatten() {
                cell.resize(payoffs_per_cell, cell[0]);
            }
        }
        Some(key @ ("rows" | "columns")) => {
            let count = value.integer(&(1..=MAX_EDITABLE))?;
            if key == "rows" {
                cells.rows.resize(count, vec![blank; columns]);
            } else {
                for row in &mut cells.rows {
                    row.resize(count, blank.clone());
                }
            }
            patch.push(("start", Value::Null));
        }
        _ => {
            let given = value.list(|row| row.rows(Some(blank.len())))?;
            for (row, given_row) in cells.rows.iter_mut().zip(given) {
                for (cell, given_cell) in row.iter_mut().zip(given_row) {
                    *cell = given_cell;
                }
            }
        }
    }
    Ok([patch, cells.patch()].concat())
}
