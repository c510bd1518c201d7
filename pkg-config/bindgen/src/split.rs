//! Cuts one wasm module into a core and parts, so that a page downloads only what it uses.
//!
//! A part imports the core's memory, table and functions, and fills its slots of the table when it is
//! instantiated. Until then such a slot traps, after setting the exported global `missing` to the part's
//! index in the manifest.

use crate::Outcome;
use crate::detach::detach;
use crate::manifest::Manifest;
use crate::plan::{Plan, Slots, name_of};
use std::collections::{HashMap, HashSet};
use walrus::ir::Value;
use walrus::{
    ConstExpr, ElementItems, ElementKind, ExportItem, FunctionBuilder, FunctionKind, GlobalKind, ImportKind,
    ImportedFunction, Module, ValType,
};

/// Everything in a module that a part could import, each with the name under which it would.
fn shared(module: &Module, plan: &Plan) -> Vec<(String, ExportItem)> {
    let functions = module.funcs.iter().map(|own| own.id()).filter(|id| plan.core.contains(&id.index()));
    let functions = functions.map(|id| (id.index().to_string(), id.into()));
    let memories = module.memories.iter().map(|own| (format!("m{}", own.id().index()), own.id().into()));
    let tables = module.tables.iter().map(|own| (format!("t{}", own.id().index()), own.id().into()));
    let globals = module.globals.iter().map(|own| (format!("g{}", own.id().index()), own.id().into()));
    functions.chain(memories).chain(tables).chain(globals).collect()
}

fn import(module: &mut Module, name: &str, item: ExportItem) {
    let mut add = |kind: ImportKind| module.imports.add("core", name, kind);
    match item {
        ExportItem::Function(id) => {
            let function = module.funcs.get_mut(id);
            function.kind =
                FunctionKind::Import(ImportedFunction { import: add(id.into()), ty: function.ty() });
        }
        ExportItem::Memory(id) => module.memories.get_mut(id).import = Some(add(id.into())),
        ExportItem::Table(id) => module.tables.get_mut(id).import = Some(add(id.into())),
        ExportItem::Global(id) => module.globals.get_mut(id).kind = GlobalKind::Import(add(id.into())),
        ExportItem::Tag(_) => {}
    }
}

fn part(whole: &[u8], plan: &Plan, index: usize) -> Outcome<Module> {
    let mut module = Module::from_buffer(whole)?;
    let slots = Slots::of(&module)?;
    (module.start, module.exports, module.imports) = Default::default();
    (module.data, module.elements) = Default::default();
    module.memories.iter_mut().for_each(|memory| memory.data_segments.clear());
    module.tables.iter_mut().for_each(|table| table.elem_segments.clear());
    for (name, item) in shared(&module, plan) {
        import(&mut module, &name, item);
    }
    for ((slot, function), _) in
        (slots.first..).zip(slots.functions).zip(&plan.homes).filter(|(_, home)| **home == Some(index))
    {
        let kind = ElementKind::Active { table: slots.table, offset: ConstExpr::Value(Value::I32(slot)) };
        let element = module.elements.add(kind, ElementItems::Functions(vec![function]));
        module.tables.get_mut(slots.table).elem_segments.insert(element);
    }
    walrus::passes::gc::run(&mut module);
    Ok(module)
}

fn core(mut module: Module, plan: &Plan, imported: &HashSet<String>) -> Outcome<Module> {
    for (name, item) in shared(&module, plan).into_iter().filter(|(name, _)| imported.contains(name)) {
        module.exports.add(&name, item);
    }
    let missing = module.globals.add_local(ValType::I32, true, false, ConstExpr::Value(Value::I32(-1)));
    module.exports.add("missing", missing);

    let mut slots = Slots::of(&module)?;
    let mut traps = HashMap::new();
    for (function, home) in slots.functions.iter_mut().zip(&plan.homes) {
        let Some(home) = *home else { continue };
        // A call through the table checks the signature first, so each signature needs its own trap.
        let signature = module.funcs.get(*function).ty();
        *function = *traps.entry((home, signature)).or_insert_with(|| {
            let (inputs, outputs) = module.types.params_results(signature);
            let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
            let mut builder = FunctionBuilder::new(&mut module.types, &inputs, &outputs);
            builder.func_body().i32_const(home as i32).global_set(missing).unreachable();
            builder.finish(inputs.iter().map(|&input| module.locals.add(input)).collect(), &mut module.funcs)
        });
    }
    module.elements.get_mut(slots.element).items = ElementItems::Functions(slots.functions);
    walrus::passes::gc::run(&mut module);
    Ok(module)
}

/// The wasm files.
pub struct Split {
    pub core: Vec<u8>,
    /// Each with its name, in the order in which the core counts them.
    pub parts: Vec<(String, Vec<u8>)>,
}

pub fn split(whole: &[u8], manifest: &Manifest) -> Outcome<Split> {
    let module = Module::from_buffer(whole)?;
    let names: Vec<&str> = module.funcs.iter().map(|function| name_of(&module, function.id())).collect();
    manifest.check_entries(&names)?;

    let whole = detach(module, manifest)?;
    let module = Module::from_buffer(&whole)?;
    let plan = Plan::of(&module, manifest)?;
    let mut parts = Vec::new();
    let mut imported = HashSet::new();
    for (index, entry) in manifest.parts.iter().enumerate() {
        let mut part = part(&whole, &plan, index)?;
        imported.extend(part.imports.iter().map(|import| import.name.clone()));
        parts.push((entry.name.clone(), part.emit_wasm()));
    }
    Ok(Split { core: core(module, &plan, &imported)?.emit_wasm(), parts })
}
