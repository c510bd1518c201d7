//! Usage: `bindgen INPUT.wasm OUTPUT_FOLDER [MANIFEST.json]`.
//!
//! It writes the JavaScript glue and `wasm/core.wasm`. Given a manifest, it moves code out of the core into a
//! `wasm/part-NAME.wasm` for each part. `part-names.json` lists the parts in the order in which the core counts them.

mod detach;
mod manifest;
mod plan;
mod split;
#[cfg(test)]
mod tests;

use manifest::Manifest;
use split::Split;
use std::fs;
use std::path::Path;
use std::process::ExitCode;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn run(input: &str, output: &Path, manifest: Option<&str>) -> Outcome {
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(input)
        .out_name("core")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate(output)?;
    let whole = fs::read(output.join("core_bg.wasm"))?;
    fs::remove_file(output.join("core_bg.wasm"))?;

    let Split { core, parts } = match manifest {
        Some(path) => Manifest::parse(&fs::read_to_string(path)?)
            .and_then(|manifest| split::split(&whole, &manifest))
            .map_err(|error| format!("{path}: {error}"))?,
        None => Split { core: whole, parts: Vec::new() },
    };

    let folder = output.join("wasm");
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("core.wasm"), core)?;
    for (name, bytes) in &parts {
        fs::write(folder.join(format!("part-{name}.wasm")), bytes)?;
    }
    let names: Vec<&String> = parts.iter().map(|(name, _)| name).collect();
    fs::write(output.join("part-names.json"), serde_json::to_string(&names)?)?;
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [input, output] => run(input, Path::new(output), None),
        [input, output, manifest] => run(input, Path::new(output), Some(manifest)),
        _ => Err("usage: bindgen INPUT.wasm OUTPUT_FOLDER [MANIFEST.json]".into()),
    };
    if let Err(error) = outcome {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
