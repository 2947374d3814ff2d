//! What a tsconfig's options mean under the installed version of TypeScript.

use soundcheck_compat::CompilerOptions;

use super::resolve::Format;
use super::tsconfig::Layer;
use super::typescript::Version;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ModuleResolution {
    /// Also stands for `classic`. Package `exports` are not read.
    Node10,
    Node16,
    Bundler,
}

/// When a file without imports and exports is a module all the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ModuleDetection {
    Always,
    WithJsx,
    Never,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub layer: &'a Layer,
    pub version: Version,
}

impl Options<'_> {
    /// Version 6 turned `strict` on, raised `target` and emptied `types`.
    fn has_old_defaults(self) -> bool {
        self.version.major < 6
    }

    pub fn for_checker(self) -> CompilerOptions {
        let flag = |key| self.layer.flag(key);
        // Shared bases nearly always turn `strict` on, so assume that of one that is missing.
        let is_strict_by_default = !self.has_old_defaults() || !self.layer.missing_bases.is_empty();
        let strict = |key| flag(key).or(flag("strict")).unwrap_or(is_strict_by_default);
        let year = self.target().map_or(u32::MAX, |target| edition_year(&target));
        CompilerOptions {
            strict_null_checks: strict("strictNullChecks"),
            strict_function_types: strict("strictFunctionTypes"),
            strict_bind_call_apply: strict("strictBindCallApply"),
            strict_builtin_iterator_return: strict("strictBuiltinIteratorReturn"),
            no_implicit_any: strict("noImplicitAny"),
            no_implicit_this: strict("noImplicitThis"),
            use_unknown_in_catch_variables: strict("useUnknownInCatchVariables"),
            exact_optional_property_types: flag("exactOptionalPropertyTypes").unwrap_or(false),
            no_unchecked_indexed_access: flag("noUncheckedIndexedAccess").unwrap_or(false),
            use_define_for_class_fields: flag("useDefineForClassFields").unwrap_or(year >= 2022),
            targets_es5: year < 2015,
        }
    }

    /// `None` is the newest yearly edition.
    pub fn target(self) -> Option<String> {
        let implied = || match self.layer.choice("module").as_deref() {
            Some("node16" | "node18") => "es2022",
            Some("node20") => "es2023",
            Some("nodenext") => "esnext",
            _ => "es5",
        };
        let is_implied = self.has_old_defaults() && self.layer.missing_bases.is_empty();
        self.layer.choice("target").or_else(|| is_implied.then(|| implied().to_owned()))
    }

    pub fn module_resolution(self) -> ModuleResolution {
        let written = self.layer.choice("moduleResolution");
        match written.or_else(|| self.layer.choice("module")).as_deref() {
            Some("node" | "node10" | "classic") => ModuleResolution::Node10,
            Some(name) if name.starts_with("node") => ModuleResolution::Node16,
            Some("bundler" | "preserve") => ModuleResolution::Bundler,
            _ if self.has_old_defaults() && self.layer.missing_bases.is_empty() => {
                ModuleResolution::Node10
            }
            _ => ModuleResolution::Bundler,
        }
    }

    fn emits_for_node(self) -> bool {
        self.layer.choice("module").is_some_and(|module| module.starts_with("node"))
    }

    /// What a file is emitted as when neither its name nor its package.json says.
    pub fn module_format(self) -> Format {
        let is_old_target = || self.target().is_some_and(|target| edition_year(&target) < 2015);
        match self.layer.choice("module").as_deref() {
            Some("commonjs") => Format::Require,
            None if is_old_target() => Format::Require,
            _ => Format::Import,
        }
    }

    /// Whether `import()` stays an import in a CommonJS file (`shouldTransformImportCall`).
    pub fn keeps_import_calls(self) -> bool {
        self.emits_for_node() || self.layer.choice("module").as_deref() == Some("preserve")
    }

    pub fn resolves_json(self) -> bool {
        self.layer.flag("resolveJsonModule").unwrap_or_else(|| {
            self.module_resolution() == ModuleResolution::Bundler
                || matches!(self.layer.choice("module").as_deref(), Some("node20" | "nodenext"))
        })
    }

    /// `getSetExternalModuleIndicator`
    pub fn module_detection(self) -> ModuleDetection {
        match self.layer.choice("moduleDetection").as_deref() {
            Some("force") => ModuleDetection::Always,
            Some("legacy") => ModuleDetection::Never,
            None if self.emits_for_node() => ModuleDetection::Always,
            _ if self.has_automatic_jsx() => ModuleDetection::WithJsx,
            _ => ModuleDetection::Never,
        }
    }

    fn has_automatic_jsx(self) -> bool {
        self.layer.choice("jsx").is_some_and(|jsx| jsx.starts_with("react-jsx"))
    }

    /// The entries of `types`, where `*` is every package in the type roots.
    pub fn types(self) -> Option<Vec<String>> {
        let is_all = self.has_old_defaults() || !self.layer.missing_bases.is_empty();
        self.layer.texts("types").or_else(|| is_all.then(|| vec!["*".to_owned()]))
    }

    /// The package whose `jsx-runtime` every `.tsx` file imports implicitly.
    pub fn jsx_import_source(self) -> Option<String> {
        let usual = self.has_automatic_jsx().then_some("react");
        self.layer.text("jsxImportSource").or(usual).map(str::to_owned)
    }
}

fn edition_year(target: &str) -> u32 {
    match target {
        "es3" | "es5" => 2009,
        "es6" => 2015,
        _ => target.trim_start_matches("es").parse().unwrap_or(u32::MAX),
    }
}
