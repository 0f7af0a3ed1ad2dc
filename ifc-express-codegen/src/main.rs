//! x
use ifc_express_codegen::*;
fn main() -> Result<(), Error> {
    let a: Vec<_> = std::env::args().skip(1).collect();
    Config::new().write_crate(&Schema::open(&a[1..])?, &a[0])
}
