//! One file or folder per rule.

use crate::RuleInfo;

/// What every rule's file imports.
pub(crate) mod prelude {
    pub(crate) use schemars::JsonSchema;
    pub(crate) use serde::Deserialize;
    pub(crate) use soundcheck_diagnostics::Confidence;
    pub(crate) use soundcheck_semantic::*;
    pub(crate) use soundcheck_symbols::{Kind, Modifiers, Module, Name, NodeId, SymbolFlags};

    pub(crate) use crate::Level;
    pub(crate) use crate::common::name_patterns::NamePatterns;
    pub(crate) use crate::context::Context;
    pub(crate) use crate::rule::{About, Manual, Nodes, Rule, RuleKind};
    pub(crate) use crate::violation::{Description, Violation};
}

// Each line declares a rule's module and lists the rule. Keep them sorted.
macro_rules! register {
    ($($module:ident :: $rule:ident,)*) => {
        $(pub(crate) mod $module;)*
        pub(crate) static RULES: &[RuleInfo] = &[$(RuleInfo::of::<$module::$rule>(&$module::ABOUT)),*];
    };
}

register! {
    broken_extends::BrokenExtends,
    discarded_promise::DiscardedPromise,
    empty_class::EmptyClass,
    empty_interface::EmptyInterface,
    enum_keys::EnumKeys,
    erased_type_as_value::ErasedTypeAsValue,
    excess_property_typo::ExcessPropertyTypo,
    false_predicate::FalsePredicate,
    falsy_enum::FalsyEnum,
    forgotten_parameter::ForgottenParameter,
    function_bivariance::FunctionBivariance,
    hidden_cast::HiddenCast,
    hidden_overload::HiddenOverload,
    import_cycle::ImportCycle,
    ineffective_exclude::IneffectiveExclude,
    initializer_order::InitializerOrder,
    lossy_spread::LossySpread,
    method_bivariance::MethodBivariance,
    missing_element::MissingElement,
    mutable_covariance::MutableCovariance,
    number_to_enum::NumberToEnum,
    object_keys_cast::ObjectKeysCast,
    orphaned_this::OrphanedThis,
    overload_mismatch::OverloadMismatch,
    private_heritage::PrivateHeritage,
    readonly_escape::ReadonlyEscape,
    resurfaced_property::ResurfacedProperty,
    stale_narrowing::StaleNarrowing,
    structural_twin::StructuralTwin,
    unawaited_promise::UnawaitedPromise,
    undefined_spread::UndefinedSpread,
    unnamed_parameter::UnnamedParameter,
    unsound_downcast::UnsoundDowncast,
    unused_suppression::UnusedSuppression,
    unused_type_parameter::UnusedTypeParameter,
    wrapper_type::WrapperType,
}
