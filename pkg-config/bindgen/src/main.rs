//! Usage: `bindgen INPUT.wasm OUTPUT_FOLDER`. It writes the glue, and `split/` with the core and each lab's part.

mod detach;
mod plan;
mod split;

use std::path::Path;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

fn main() -> Outcome {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input, output] = arguments.as_slice() else {
        return Err("usage: bindgen INPUT.wasm OUTPUT_FOLDER".into());
    };
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(input)
        .out_name("core")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate(output)?;

    let folder = Path::new(output).join("split");
    if folder.exists() {
        std::fs::remove_dir_all(&folder)?;
    }
    std::fs::create_dir(&folder)?;
    for (name, bytes) in split::split(&std::fs::read(Path::new(output).join("core_bg.wasm"))?)? {
        std::fs::write(folder.join(format!("{name}.wasm")), bytes)?;
    }
    Ok(())
}
