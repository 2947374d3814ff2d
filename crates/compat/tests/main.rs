//! The core's tests, in one binary.

mod expressions;
mod history;
mod laws;
mod names;
mod samples;
mod specification;

use soundcheck_compat::{
    Answer, Checker, CompilerOptions, FileId, MemoryHost, Program, Relation, TypeId, prelude,
};
use soundcheck_symbols::{Name, Role};

/// A test's own thread is too small for the core's limit on depth.
fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(64 << 20).spawn_scoped(scope, work);
        thread.unwrap().join().unwrap()
    })
}

/// A module of declarations, with type expressions read in its scope, over the built-in library.
struct World {
    host: MemoryHost,
    file: FileId,
}

impl World {
    fn new(declarations: &str, expressions: &[impl AsRef<str>]) -> Self {
        let mut text = format!("{declarations}\nexport {{}};\n");
        for (index, expression) in expressions.iter().enumerate() {
            text += &format!("type Probe{index} = {};\n", expression.as_ref());
        }
        let module = soundcheck_symbols::parse("world.ts", text, Role::Source);
        let mut host = MemoryHost::new();
        host.add(prelude());
        let file = host.add(module.unwrap_or_else(|error| panic!("{}", error.message)));
        Self { host, file }
    }

    fn program(&self, options: CompilerOptions) -> Program<'_> {
        Program::new(&self.host, &self.host.files(), options)
    }

    fn type_at(&self, checker: &mut Checker, index: usize) -> TypeId {
        checker.top_level_type(self.file, Name::new(&format!("Probe{index}")))
    }

    fn relate(
        &self,
        checker: &mut Checker,
        relation: Relation,
        source: usize,
        target: usize,
    ) -> Answer {
        let [source, target] = [source, target].map(|index| self.type_at(checker, index));
        checker.relate(relation, source, target)
    }
}
