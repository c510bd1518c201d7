//! The problem `matrix`: payoffs as nested lists, and the controls that edit them.

use crate::Result;
use crate::game::{NamedGame, Table};
use crate::labs::Patch;
use crate::math::text::counted;
use crate::problem::game_shape;
use crate::spec::{ANY, Control, Form, Node, Setting};
use serde_json::{Value, json};

/// The most rows and columns that the page can edit.
const EDITABLE: usize = 5;

/// Two ways to agree, of which one is better.
fn coordination() -> Value {
    json!([[3, 0], [0, 2]])
}

pub(super) fn read(form: &mut Form) -> Result<NamedGame> {
    let each = |node: &Node| {
        let players = node.value.as_array().map_or(0, Vec::len);
        let sizes = sizes(&node.value[0]);
        if players == 0 || sizes.len() != players {
            return Err(node.expected("a nested list for each player, with one level for each player"));
        }
        let shape = game_shape(&sizes).map_err(|complaint| blame(node, &sizes, complaint))?;
        Ok(Table::separate(shape, node.list(|node| costs(node, &sizes))?))
    };
    let payoffs = form.field(
        "payoffs",
        "Payoffs",
        "A nested list for each player, indexed by player 0's strategy, then player 1's, and so on.",
    );
    let payoffs = payoffs.primary().default_rule("`common`").data("unknown[]", Value::Null, each)?;
    let shared = |node: &Node| {
        let sizes = sizes(node.value);
        if payoffs.is_some() || sizes.is_empty() {
            return Err(node.expected(if payoffs.is_some() {
                "nothing, because payoffs is given"
            } else {
                "a nested list"
            }));
        }
        let shape = game_shape(&sizes).map_err(|complaint| blame(node, &sizes, complaint))?;
        Ok(Table::common(shape, costs(node, &sizes)?))
    };
    let usual = if payoffs.is_some() { Value::Null } else { coordination() };
    let common = form.field("common", "Common payoffs", "One nested list that all players share.").data(
        "unknown[]",
        usual,
        shared,
    )?;
    let table = match (common, &payoffs) {
        (Some(common), _) => common,
        (None, Some(payoffs)) => payoffs.clone(),
        (None, None) => shared(&Node::new(&coordination(), ""))?,
    };
    Ok(NamedGame::new(table, String::new(), Vec::new(), Vec::new()))
}

fn blame(node: &Node, sizes: &[f64], complaint: String) -> crate::Error {
    if sizes.contains(&0.0) { node.error(complaint) } else { node.too_large(complaint) }
}

/// The length of the first list at each depth.
fn sizes(nested: &Value) -> Vec<f64> {
    std::iter::successors(nested.as_array(), |list| list.first()?.as_array())
        .map(|list| list.len() as f64)
        .collect()
}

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
struct Cells(Vec<Vec<Vec<f64>>>);

impl Cells {
    fn of(table: &Table) -> Option<Self> {
        let &[rows @ ..=EDITABLE, columns @ ..=EDITABLE] = table.shape().sizes() else { return None };
        let cell =
            |profile: usize| (0..table.lists()).map(|player| 0.0 - table.costs(player)[profile]).collect();
        Some(Self(
            (0..rows).map(|row| (0..columns).map(|column| cell(row * columns + column)).collect()).collect(),
        ))
    }

    fn depth(&self) -> usize {
        self.0[0][0].len()
    }

    fn patch(&self) -> Patch {
        let list = |player: usize| -> Value {
            self.0.iter().map(|row| row.iter().map(|cell| cell[player]).collect::<Value>()).collect()
        };
        let (payoffs, common) =
            if self.depth() == 1 { (Value::Null, list(0)) } else { (json!([list(0), list(1)]), Value::Null) };
        vec![("problem.payoffs", payoffs), ("problem.common", common)]
    }
}

pub(super) fn controls(game: &NamedGame, whole: &Setting) -> Vec<Setting> {
    let Some(cells) = Cells::of(&game.table) else { return Vec::new() };
    let help = "Player 1 picks the row and player 2 the column. More is better.";
    let items = if cells.depth() == 1 { vec!["both".into()] } else { game.players.clone() };
    let count = |key, label, help, count: usize| Setting {
        primary: false,
        ..whole.part(key, label, help, Control::Integer { min: 1, max: EDITABLE }, json!(count))
    };
    vec![
        Setting { items, ..whole.part("cells", "Payoffs", help, Control::Grid, json!(cells.0)) },
        whole.part(
            "shared",
            "Identical payoffs",
            "The theorems need them.",
            Control::Toggle,
            json!(cells.depth() == 1),
        ),
        count("rows", "Rows", "The strategies of player 1.", cells.0.len()),
        count("columns", "Columns", "The strategies of player 2.", cells.0[0].len()),
    ]
}

pub(super) fn set(game: &NamedGame, path: &str, value: &Node) -> Result<Patch> {
    let Some(mut cells) = Cells::of(&game.table) else { return Ok(Patch::new()) };
    let (columns, blank) = (cells.0[0].len(), vec![0.0; cells.depth()]);
    let mut patch = Patch::new();
    match path.rsplit('.').next() {
        Some("shared") => {
            let depth = if value.value == true { 1 } else { 2 };
            cells.0.iter_mut().flatten().for_each(|cell| cell.resize(depth, cell[0]));
        }
        Some(key @ ("rows" | "columns")) => {
            let count = value.integer(&(1..=EDITABLE))?;
            if key == "rows" {
                cells.0.resize(count, vec![blank; columns]);
            } else {
                cells.0.iter_mut().for_each(|row| row.resize(count, blank.clone()));
            }
            patch.push(("start", Value::Null));
        }
        _ => {
            let given = value.list(|row| row.rows(Some(blank.len())))?;
            let places = cells.0.iter_mut().zip(given).flat_map(|(row, given)| row.iter_mut().zip(given));
            places.for_each(|(cell, given)| *cell = given);
        }
    }
    Ok([patch, cells.patch()].concat())
}
