//! The `ifc-express` command.

fn main() -> std::process::ExitCode {
    ifc_express_codegen::cli::main()
}
