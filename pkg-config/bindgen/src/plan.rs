//! Decides which functions leave the core for a part.
//!
//! The core enters a lab only through function pointers, which are slots of the wasm table. A slot goes to a
//! part if the manifest lists its function's module, and with it goes whatever it calls that the core does not.
//! A wrong guess is safe: an empty slot says which part it needs.

use crate::Outcome;
use crate::manifest::Manifest;
use std::collections::HashSet;
use walrus::ir::{Value, Visitor, dfs_in_order};
use walrus::{ConstExpr, ElementId, ElementItems, ElementKind, ExportItem, FunctionId, FunctionKind, Module};

/// The compiler merges equal functions, so the name of one with this few instructions says little of who uses it.
const SHORT: u64 = 40;

/// The module's function pointers.
pub struct Slots {
    pub element: ElementId,
    pub table: walrus::TableId,
    pub first: i32,
    pub functions: Vec<FunctionId>,
}

impl Slots {
    pub fn of(module: &Module) -> Outcome<Self> {
        let slots = module.elements.iter().find_map(|element| match (&element.kind, &element.items) {
            (
                &ElementKind::Active { table, offset: ConstExpr::Value(Value::I32(first)) },
                ElementItems::Functions(functions),
            ) => Some(Self { element: element.id(), table, first, functions: functions.clone() }),
            _ => None,
        });
        Ok(slots.ok_or("the module has no table of functions")?)
    }
}

/// It holds indices and not ids, so that it fits every copy of the module.
pub struct Plan {
    /// For each slot, the index of its part if it leaves the core.
    pub homes: Vec<Option<usize>>,
    /// The functions that stay.
    pub core: HashSet<usize>,
}

struct Mentions<'a>(&'a mut Vec<FunctionId>);

impl Visitor<'_> for Mentions<'_> {
    fn visit_function_id(&mut self, function: &FunctionId) {
        self.0.push(*function);
    }
}

fn callees(module: &Module, id: FunctionId) -> Vec<FunctionId> {
    let mut found = Vec::new();
    if let FunctionKind::Local(body) = &module.funcs.get(id).kind {
        dfs_in_order(&mut Mentions(&mut found), body, body.entry_block());
    }
    found
}

fn reached(module: &Module, mut waiting: Vec<FunctionId>) -> HashSet<usize> {
    let mut seen = HashSet::new();
    while let Some(id) = waiting.pop() {
        if seen.insert(id.index()) {
            waiting.extend(callees(module, id));
        }
    }
    seen
}

pub fn name_of(module: &Module, id: FunctionId) -> &str {
    module.funcs.get(id).name.as_deref().unwrap_or_default()
}

impl Plan {
    pub fn of(module: &Module, manifest: &Manifest) -> Outcome<Self> {
        let slots = Slots::of(module)?.functions;
        let part_of = |id: FunctionId| manifest.part_of(name_of(module, id));
        let home_of = |&id: &FunctionId| {
            let is_long =
                matches!(&module.funcs.get(id).kind, FunctionKind::Local(body) if body.size() > SHORT);
            part_of(id).filter(|&part| {
                is_long || callees(module, id).into_iter().any(|id| part_of(id) == Some(part))
            })
        };
        let mut homes: Vec<Option<usize>> = slots.iter().map(home_of).collect();

        let exported = module.exports.iter().filter_map(|export| match export.item {
            ExportItem::Function(id) => Some(id),
            _ => None,
        });
        let imported =
            module.funcs.iter().filter(|function| matches!(function.kind, FunctionKind::Import(_)));
        let homeless = slots.iter().zip(&homes).filter(|(_, home)| home.is_none()).map(|(&id, _)| id);
        let roots =
            exported.chain(imported.map(|function| function.id())).chain(homeless).chain(module.start);
        let core = reached(module, roots.collect());
        for (home, id) in homes.iter_mut().zip(&slots) {
            home.take_if(|_| core.contains(&id.index()));
        }
        for (index, part) in manifest.parts.iter().enumerate() {
            if !homes.contains(&Some(index)) {
                let advice = "If the core calls its functions by name, set \"called_directly\"";
                return Err(format!("the part \"{}\" is empty. {advice}", part.name).into());
            }
        }
        Ok(Self { homes, core })
    }
}
