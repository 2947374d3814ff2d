use serde::{Deserialize, Serialize};

/// The compiler options that change an answer or a finding. The default is `strict`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct CompilerOptions {
    pub strict_null_checks: bool,
    pub strict_function_types: bool,
    pub strict_bind_call_apply: bool,
    pub strict_builtin_iterator_return: bool,
    pub no_implicit_any: bool,
    pub no_implicit_this: bool,
    pub use_unknown_in_catch_variables: bool,
    pub exact_optional_property_types: bool,
    pub no_unchecked_indexed_access: bool,
    pub use_define_for_class_fields: bool,
    pub targets_es5: bool,
}

impl Default for CompilerOptions {
    fn default() -> Self {
        Self {
            strict_null_checks: true,
            strict_function_types: true,
            strict_bind_call_apply: true,
            strict_builtin_iterator_return: true,
            no_implicit_any: true,
            no_implicit_this: true,
            use_unknown_in_catch_variables: true,
            exact_optional_property_types: false,
            no_unchecked_indexed_access: false,
            use_define_for_class_fields: true,
            targets_es5: false,
        }
    }
}
