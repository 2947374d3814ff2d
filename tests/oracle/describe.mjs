// Writes a type of the compiler's in the notation of crates/compat/examples/probe/describe.rs, so that two types agree
// when their texts are equal. The notation leaves out aliases and order, and ends two levels down.
import ts from "typescript";

const DEPTH = 2;
/** The types of an object with more properties than this are left out. */
const MAX_PROPERTIES = 40;
/** A union of more object types than this keeps its subtypes. */
const MAX_REDUCED = 24;
/** Stands for the `any` that the compiler gives to code with an error, such as an import that does not resolve. */
export const ERROR = "<error>";

const { TypeFlags, ObjectFlags, SymbolFlags, ElementFlags } = ts;
const NAMED_VALUE = SymbolFlags.Class | SymbolFlags.Enum | SymbolFlags.ValueModule;

/** @param {string[]} texts */
const sorted = (texts) => [...new Set(texts)].sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

/**
 * @param {any} checker The compiler's checker, with its internal methods.
 * @param {any} type
 * @returns {string}
 */
export function describe(checker, type, depth = DEPTH) {
  const { flags } = type;
  const same = (/** @type {ts.Type} */ part) => describe(checker, part, depth);
  if (flags & TypeFlags.Any) return type.intrinsicName === "error" || type.intrinsicName === "unresolved" ? ERROR : "any";
  if (flags & (TypeFlags.Union | TypeFlags.Intersection)) {
    if (flags & TypeFlags.Intersection && checker.isTypeAssignableTo(type, checker.getNeverType())) return "never";
    const members = sorted((flags & TypeFlags.Union ? withoutSubtypes(checker, type.types) : type.types).map(same)).filter((member) => member !== "never");
    return members.length <= 1 ? (members[0] ?? "never") : `(${members.join(flags & TypeFlags.Union ? " | " : " & ")})`;
  }
  if (flags & TypeFlags.EnumLike) return `enum ${type.value ?? "computed"}`;
  if (flags & TypeFlags.StringLiteral) return `'${type.value.toWellFormed()}'`;
  if (flags & TypeFlags.NumberLiteral) return String(type.value);
  if (flags & TypeFlags.BigIntLiteral) return `${ts.pseudoBigIntToString(type.value)}n`;
  if (flags & TypeFlags.UniqueESSymbol) return "unique symbol";
  if (type.intrinsicName) return type.intrinsicName;
  if (flags & TypeFlags.TypeParameter) return type.isThisType ? "this" : (type.symbol?.name ?? "T");
  if (flags & TypeFlags.Substitution) return same(type.baseType);
  if (flags & TypeFlags.Index) return `keyof ${same(type.type)}`;
  if (flags & TypeFlags.IndexedAccess) return `${same(type.objectType)}[${same(type.indexType)}]`;
  if (flags & TypeFlags.Conditional) return "conditional";
  if (flags & TypeFlags.StringMapping) return `${type.symbol.name}(${same(type.type)})`;
  if (flags & TypeFlags.TemplateLiteral) return `template(${type.types.map(same).join(", ")})`;
  return describeObject(checker, type, depth);
}

/** @type {(checker: any, type: any, depth: number) => string} */
function describeObject(checker, type, depth) {
  const inner = (/** @type {ts.Type} */ part) => describe(checker, part, depth - 1);
  if (checker.isTupleType(type)) {
    if (depth === 0) return "[]";
    const { elementFlags, readonly } = type.target;
    const mark = (/** @type {number} */ flags) => (flags & ElementFlags.Variable ? "..." : flags & ElementFlags.Optional ? "?" : "");
    const types = checker.getTypeArguments(type);
    return `${readonly ? "readonly " : ""}[${elementFlags.map((/** @type {number} */ flags, /** @type {number} */ at) => mark(flags) + inner(types[at])).join(", ")}]`;
  }
  if (type.objectFlags & (ObjectFlags.Reference | ObjectFlags.ClassOrInterface)) {
    const name = type.symbol.declarations?.[0]?.name?.text ?? "class";
    const [outer, own] = [type.target?.outerTypeParameters?.length ?? 0, type.target?.localTypeParameters?.length ?? 0];
    return depth === 0 || own === 0 ? name : `${name}<${checker.getTypeArguments(type).slice(outer, outer + own).map(inner).join(", ")}>`;
  }
  if (depth === 0) return "{}";
  if (type.symbol?.flags & NAMED_VALUE && !(type.objectFlags & ObjectFlags.InstantiationExpressionType)) return "typeof";
  const properties = checker.getPropertiesOfType(type);
  if (type.objectFlags & ObjectFlags.Mapped && isGenericKey(type.constraintType ?? type.modifiersType)) return "mapped";
  const members = properties.map((/** @type {ts.Symbol} */ property) => {
    const name = /^__[@#]/.test(String(property.escapedName)) ? "[symbol]" : property.name;
    const value = properties.length > MAX_PROPERTIES ? "" : inner(valueOf(checker, property));
    return `${name}${property.flags & SymbolFlags.Optional ? "?" : ""}: ${value}`;
  });
  for (const index of checker.getIndexInfosOfType(type)) members.push(`[${inner(index.keyType)}]: ${inner(index.type)}`);
  for (const [kind, prefix] of [[ts.SignatureKind.Call, ""], [ts.SignatureKind.Construct, "new "]]) {
    for (const signature of checker.getSignaturesOfType(type, kind)) {
      const parameters = Array.from({ length: parameterCount(checker, signature) }, (_, at) => inner(checker.getParameterType(signature, at)));
      members.push(`${prefix}(${parameters.join(", ")}) => ${inner(checker.getReturnTypeOfSignature(signature))}`);
    }
  }
  return `{${sorted(members).join("; ")}}`;
}

/**
 * Whether the compiler drops an object type that another member covers depends on the union's name, and changes no value.
 * @type {(checker: ts.TypeChecker, members: ts.Type[]) => ts.Type[]}
 */
function withoutSubtypes(checker, members) {
  const objects = members.filter(({ flags }) => flags & (TypeFlags.Object | TypeFlags.Intersection));
  const covers = (/** @type {ts.Type} */ wide, /** @type {ts.Type} */ narrow) => checker.isTypeAssignableTo(narrow, wide) && !checker.isTypeAssignableTo(wide, narrow);
  return objects.length > MAX_REDUCED ? members : members.filter((member) => !objects.some((other) => covers(other, member)));
}

/** @type {(checker: any, property: ts.Symbol) => ts.Type} */
function valueOf(checker, property) {
  const type = checker.getTypeOfSymbol(property);
  return property.flags & SymbolFlags.Optional ? checker.getUnionType([type, checker.getUndefinedType()]) : type;
}

/** @type {(key: any) => boolean} */
const isGenericKey = (key) => key.types?.some(isGenericKey) ?? Boolean(key.flags & (TypeFlags.InstantiableNonPrimitive | TypeFlags.Index));

/**
 * The number of positions, with a rest parameter's tuple spread out.
 * @param {any} checker
 * @param {any} signature
 */
function parameterCount(checker, signature) {
  const { length } = signature.parameters;
  const rest = ts.signatureHasRestParameter(signature) && checker.getTypeOfSymbol(signature.parameters[length - 1]);
  if (!rest || !checker.isTupleType(rest)) return length;
  return length + rest.target.fixedLength - (rest.target.combinedFlags & ElementFlags.Variable ? 0 : 1);
}
