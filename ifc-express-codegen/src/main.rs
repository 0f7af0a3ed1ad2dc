//! The `ifc-express` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::BySize = allocator::BySize;

fn main() -> std::process::ExitCode {
    ifc_express_codegen::cli::main()
}
