//! Names that lead back to themselves.

use soundcheck_compat::{CompilerOptions, MemoryHost, Program};
use soundcheck_symbols::{Name, Role, SymbolFlags};

#[test]
fn a_global_module_that_exports_its_own_name_ends_the_search() {
    let text = "declare function widget(): void; export = widget; export as namespace widget;";
    let mut host = MemoryHost::new();
    host.add(soundcheck_symbols::parse("widget.d.ts", text.to_owned(), Role::Source).unwrap());
    let program = Program::new(&host, &host.files(), CompilerOptions::default());
    assert!(program.global(Name::new("widget"), SymbolFlags::VALUE).is_ok());
    assert!(program.global(Name::new("widget"), SymbolFlags::TYPE).is_err());
}
