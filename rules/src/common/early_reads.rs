//! The finding that `import-cycle` and `broken-extends` share: a read before its module has run.

use crate::checks::prelude::*;

/// How many of the imports that lead to the module are shown.
const SHOWN_IMPORTS: usize = 4;

pub(crate) struct Unloaded {
    pub kind: &'static str,
    pub file: FileId,
    pub early: EarlyRead,
}

pub(crate) fn is_in_extends(module: &Module, file: FileId, early: &EarlyRead) -> bool {
    early.read == file.node(early.trigger)
        && syntax::path_up(module, early.trigger).any(|(outer, child)| {
            module.as_class(outer).is_some_and(|class| class.extends == Some(child))
        })
}

impl Violation for Unloaded {
    fn kind(&self) -> &'static str {
        self.kind
    }

    fn confidence(&self) -> Confidence {
        match (self.early.fails_under, self.early.is_conditional) {
            (Entries::All, false) => Confidence::Proven,
            (Entries::Lesser, _) => Confidence::Possible,
            // The condition may be what tells one entry from another.
            (Entries::Main, true) => Confidence::Possible,
            (_, true) if self.is_indirect() => Confidence::Possible,
            _ => Confidence::Likely,
        }
    }

    fn cause(&self) -> Option<NodeRef> {
        Some(self.early.import)
    }

    fn describe(&self, sema: &mut Semantics) -> Description {
        let EarlyRead { trigger, read, import, declaration, entry, ref chain, .. } = self.early;
        let name = sema.quote(read, &[]);
        let [home, own, entry] =
            [declaration.file, self.file, entry].map(|file| short_path(sema.module(file)));
        let when = match self.early.fails_under {
            Entries::All => "an import cycle".to_owned(),
            _ => format!("starting from {entry}, an import cycle"),
        };
        let message = if self.is_indirect() {
            let callee = sema.quote(self.file.node(trigger), &[]);
            let reads = if self.early.is_conditional { "can read" } else { "reads" };
            format!(
                "{callee} {reads} {name} as this module loads, but {when} gets here before {home} has set it."
            )
        } else if is_in_extends(sema.module(self.file), self.file, &self.early) {
            format!(
                "This class needs {name}, but {when} runs this module before {home}, so loading it throws."
            )
        } else {
            let is = if self.early.is_conditional { "can be" } else { "is" };
            format!(
                "{name} {is} read as this module loads, but {when} runs it before {home}, so there is no value yet."
            )
        };
        let is_direct = matches!(sema.kind(import), Kind::Import { specifier, .. }
            if sema.imported_file(import.file, specifier) == Some(declaration.file));
        let help = if declaration.file == self.file {
            format!("Move this below the declaration of {name}.")
        } else if is_direct {
            format!(
                "Move {name} to a module that does not lead back to {own}, or use it only in code that runs later."
            )
        } else {
            format!(
                "Import {name} straight from {home}, and see that it does not lead back to {own}."
            )
        };
        let mut description = Description::new(message, help);
        for &step in &chain[chain.len().saturating_sub(SHOWN_IMPORTS)..] {
            let importer = short_path(sema.module(step.file));
            description = description.see(step, format!("{importer} waits for this import"));
        }
        description
            .see(self.is_indirect().then_some(read), format!("{name} is read here"))
            .see(declaration, format!("{name} gets its value only here"))
    }
}

impl Unloaded {
    fn is_indirect(&self) -> bool {
        self.early.read != self.file.node(self.early.trigger)
    }
}

/// A file's name, with its folder if the name is only `index`.
fn short_path(module: &Module) -> &str {
    let name = module.path.rsplit('/').next().unwrap_or_default();
    let slash = module.path.rmatch_indices('/').nth(usize::from(name.starts_with("index.")));
    &module.path[slash.map_or(0, |(slash, _)| slash + 1)..]
}
