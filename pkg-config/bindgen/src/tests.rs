//! The splitter on a small module, whose core and parts are then run in Node.

use crate::manifest::Manifest;
use crate::plan::name_of;
use crate::split::{Split, split};
use serde_json::{Value, json};
use std::process::Command;
use walrus::ir::{self, BinaryOp, LoadKind, MemArg};
use walrus::{
    ConstExpr, DataKind, ElementItems, ElementKind, FunctionBuilder, FunctionId, InstrSeqBuilder, Module,
    RefType, ValType,
};

/// Adds a function from an integer to an integer. `body` finds the argument on the stack.
fn function(module: &mut Module, name: &str, body: impl FnOnce(&mut InstrSeqBuilder)) -> FunctionId {
    let argument = module.locals.add(ValType::I32);
    let mut builder = FunctionBuilder::new(&mut module.types, &[ValType::I32], &[ValType::I32]);
    builder.name(name.into());
    body(builder.func_body().local_get(argument));
    builder.finish(vec![argument], &mut module.funcs)
}

/// Adds 1 this many times, which makes a function long enough to be worth moving.
fn count_up(code: &mut InstrSeqBuilder, count: usize) {
    for _ in 0..count {
        code.i32_const(1).binop(BinaryOp::I32Add);
    }
}

/// It exports `scale`, which multiplies by a 7 in memory; the labs `walk` and `race`, which are reached through the
/// table, and scale and then add 30 and 50; and `read`, which calls a reader by name to add 100.
fn program() -> Vec<u8> {
    let mut module = Module::default();
    let constant = |value| ConstExpr::Value(ir::Value::I32(value));
    let memory = module.memories.add_local(false, false, 1, None, None);
    module.data.add(DataKind::Active { memory, offset: constant(0) }, vec![7, 0, 0, 0]);

    let scale = function(&mut module, "blackbox_lab[1f]::math::scale", |code| {
        code.i32_const(0).load(memory, LoadKind::I32 { atomic: false }, MemArg { align: 4, offset: 0 });
        code.binop(BinaryOp::I32Mul);
    });
    let helper = function(&mut module, "blackbox_lab[1f]::labs::walk::helper", |code| count_up(code, 30));
    let walk = function(
        &mut module,
        "<blackbox_lab[1f]::labs::walk::Walk as blackbox_lab[1f]::Lab>::step",
        |code| {
            code.call(scale).call(helper);
        },
    );
    let race =
        function(&mut module, "blackbox_lab[1f]::labs::race::step", |code| count_up(code.call(scale), 50));
    let reader = function(&mut module, "blackbox_lab[1f]::formats::csv::read", |code| count_up(code, 100));
    let read = function(&mut module, "read", |code| {
        code.call(reader);
    });
    module.exports.add("scale", scale);
    module.exports.add("read", read);

    let table = module.tables.add_local(false, 3, Some(3), RefType::FUNCREF);
    let slots = ElementItems::Functions(vec![walk, race]);
    module.elements.add(ElementKind::Active { table, offset: constant(1) }, slots);
    let signature = module.funcs.get(walk).ty();
    for (name, slot) in [("walk", 1), ("race", 2)] {
        let entry = function(&mut module, name, |code| {
            code.i32_const(slot).call_indirect(signature, table);
        });
        module.exports.add(name, entry);
    }
    module.emit_wasm()
}

/// Not in alphabetical order.
fn parts() -> Value {
    json!([
        {"name": "walk", "modules": ["labs::walk"]},
        {"name": "readers", "modules": ["formats::csv"], "called_directly": true},
        {"name": "race", "modules": ["labs::race"]},
    ])
}

fn manifest(parts: Value) -> crate::Outcome<Manifest> {
    Manifest::parse(&json!({"parts": parts}).to_string())
}

fn error_with(parts: Value) -> String {
    manifest(parts).and_then(|manifest| split(&program(), &manifest)).err().unwrap().to_string()
}

fn files() -> Split {
    split(&program(), &manifest(parts()).unwrap()).unwrap()
}

/// Loads the core and these parts as `www/worker/engine.ts` does, and calls `scale`, `walk`, `race` and `read` with 2.
fn results_with(wanted: &[&str]) -> String {
    const SCRIPT: &str = r#"
        const [first, ...parts] = JSON.parse(process.argv[1]).map((bytes) => new WebAssembly.Module(Uint8Array.from(bytes)));
        const core = new WebAssembly.Instance(first).exports;
        for (const part of parts) new WebAssembly.Instance(part, { core });
        const call = (name) => {
            try { return core[name](2); } catch { return `lacks ${core.missing.value}`; }
        };
        process.stdout.write(["scale", "walk", "race", "read"].map(call).join(", "));"#;
    let Split { core, parts } = files();
    let mut loaded = vec![core];
    loaded.extend(
        parts.into_iter().filter(|(name, _)| wanted.contains(&name.as_str())).map(|(_, bytes)| bytes),
    );
    let output = Command::new("node").args(["--eval", SCRIPT, &json!(loaded).to_string()]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_core_with_its_parts_computes_what_the_whole_did() {
    assert_eq!(results_with(&["walk", "race", "readers"]), "14, 44, 64, 102");
}

#[test]
fn a_call_into_a_missing_part_gives_its_index_in_the_manifest_and_the_output() {
    assert_eq!(files().parts.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["walk", "readers", "race"]);
    assert_eq!(results_with(&[]), "14, lacks 0, lacks 2, lacks 1");
}

#[test]
fn a_part_works_without_the_others() {
    assert_eq!(results_with(&["race"]), "14, lacks 0, 64, lacks 1");
}

#[test]
fn shared_code_stays_in_the_core_and_a_parts_own_code_leaves_it() {
    let Split { core, parts } = files();
    let defines = |bytes: &[u8], wanted: &str| {
        let module = Module::from_buffer(bytes).unwrap();
        module.funcs.iter_local().any(|(id, _)| name_of(&module, id).ends_with(wanted))
    };
    let files = [&core, &parts[0].1, &parts[1].1, &parts[2].1];
    assert_eq!(files.map(|file| defines(file, "math::scale")), [true, false, false, false]);
    assert_eq!(files.map(|file| defines(file, "walk::helper")), [false, true, false, false]);
    assert_eq!(files.map(|file| defines(file, "csv::read")), [false, false, true, false]);
}

#[test]
fn an_entry_that_matches_no_function_fails() {
    let error = error_with(json!([{"name": "walk", "modules": ["labs::walk", "labs::rac"]}]));
    assert!(error.starts_with(r#"no function matches "labs::rac" in the part "walk"."#), "{error}");
}

#[test]
fn a_part_that_gets_no_code_fails() {
    // The core calls the reader by name, and this manifest does not say so.
    let error = error_with(json!([{"name": "readers", "modules": ["formats::csv"]}]));
    assert!(error.starts_with(r#"the part "readers" is empty"#), "{error}");
}

#[test]
fn a_manifest_that_is_ambiguous_or_misspelt_fails() {
    let part = |name: &str, module: &str| json!({"name": name, "modules": [module]});
    assert!(
        error_with(json!([part("a", "labs::walk"), part("a", "labs::race")])).contains("two parts are named")
    );
    assert!(error_with(json!([part("a", "labs::walk"), part("b", "labs")])).contains("overlap"));
    assert!(
        error_with(json!([{"name": "a", "modules": [], "direct": true}])).contains("unknown field `direct`")
    );
}

#[test]
fn a_generic_function_goes_with_the_one_lab_whose_types_it_names() {
    let manifest = manifest(parts()).unwrap();
    for (name, part) in [
        ("core[2a]::ptr::drop_in_place::<blackbox_lab[1f]::labs::race::Race>", Some(2)),
        ("blackbox_lab[1f]::labs::walk::compare::<blackbox_lab[1f]::labs::race::Race>", None),
        ("blackbox_lab[1f]::formats::csv::read::<blackbox_lab[1f]::labs::race::Race>", Some(1)),
        ("core[2a]::ptr::drop_in_place::<blackbox_lab[1f]::formats::csv::Row>", None),
        ("blackbox_lab[1f]::labs::walkway::step", None),
        ("other[3b]::labs::walk::step", None),
    ] {
        assert_eq!(manifest.part_of(name), part, "{name}");
    }
}
