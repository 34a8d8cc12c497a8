//! `wasm-bindgen --target web`, at the version in `Cargo.lock` and with nothing to install.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [module, folder] = <[_; 2]>::try_from(std::env::args_os().skip(1).collect::<Vec<_>>())
        .map_err(|_| "usage: pjp-bindings MODULE FOLDER")?;
    let mut bindings = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindings
        .input_path(module)
        .web(true)?
        .typescript(true)
        .remove_name_section(true)
        .generate(folder)?)
}
