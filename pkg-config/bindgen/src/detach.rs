//! Makes code that the core calls by name reachable only through the table, so that it can leave the core too.

use crate::Outcome;
use crate::manifest::Manifest;
use crate::plan::{Slots, name_of};
use walrus::{ElementItems, FunctionBuilder, FunctionId, FunctionKind, Module};

/// In instructions. A shorter function is hardly larger than the call that would replace it.
const LONG: u64 = 150;

/// Moves each long function of the parts that are called directly to a new slot, and leaves a call of that
/// slot in its place.
pub fn detach(mut module: Module, manifest: &Manifest) -> Outcome<Vec<u8>> {
    let mut slots = Slots::of(&module)?;
    let long = module.funcs.iter_local().filter(|(_, body)| body.size() > LONG).map(|(id, _)| id);
    let moving: Vec<FunctionId> =
        long.filter(|&id| manifest.direct_part_of(name_of(&module, id)).is_some()).collect();
    for id in moving {
        let signature = module.funcs.get(id).ty();
        let slot = slots.first + slots.functions.len() as i32;
        let (inputs, outputs) = module.types.params_results(signature);
        let (inputs, outputs) = (inputs.to_vec(), outputs.to_vec());
        let arguments: Vec<_> = inputs.iter().map(|&input| module.locals.add(input)).collect();
        let mut builder = FunctionBuilder::new(&mut module.types, &inputs, &outputs);
        let mut call = builder.func_body();
        for &argument in &arguments {
            call.local_get(argument);
        }
        call.i32_const(slot).call_indirect(signature, slots.table);

        let function = module.funcs.get_mut(id);
        let name = function.name.take();
        let body = std::mem::replace(&mut function.kind, FunctionKind::Local(builder.local_func(arguments)));
        if let FunctionKind::Local(body) = body {
            let moved = module.funcs.add_local(body);
            module.funcs.get_mut(moved).name = name;
            slots.functions.push(moved);
        }
    }
    let table = module.tables.get_mut(slots.table);
    table.initial = slots.first as u64 + slots.functions.len() as u64;
    table.maximum = Some(table.initial);
    module.elements.get_mut(slots.element).items = ElementItems::Functions(slots.functions);
    Ok(module.emit_wasm())
}
