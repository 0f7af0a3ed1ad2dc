//! Compiles the official IFC4 schema, which you bring: put it here as `IFC4.exp`, or name it in `IFC4_SCHEMA`.

fn main() -> Result<(), ifc_express_codegen::Error> {
    println!("cargo::rerun-if-env-changed=IFC4_SCHEMA");
    let schema = std::env::var_os("IFC4_SCHEMA").unwrap_or("IFC4.exp".into());
    ifc_express_codegen::Config::new()
        .only(["IfcWall"])
        .compile(&[schema])
}
