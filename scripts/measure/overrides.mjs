// Usage: node scripts/measure/overrides.mjs [--list] [CORPUS...]
// Compares `method-bivariance` on class methods with the compiler's own relation. --list prints each difference.
import { basename, join, relative } from "node:path";
import ts from "typescript";
import { compile } from "../corpus/tools.mjs";
import { markdownTable } from "../markdown.mjs";
import { cached, commandLine, lint, listFindings, withTotal } from "./comparison.mjs";

/**
 * @typedef {import("./comparison.mjs").Finding} Finding
 * @typedef {import("./comparison.mjs").Position} Position
 * @typedef {Finding & { narrows: boolean, overrides: boolean }} Method
 */

/**
 * A function type with the parameters of `method` and no result. The compiler compares parameters
 * bivariantly only when a signature is declared as a method, so dropping the declaration makes it strict.
 * A `this` parameter is left out: an override only ever runs on an instance of its own class.
 * @param {any} checker The compiler exports these factories without declaring them.
 * @param {ts.Type} method
 * @param {boolean} strict
 * @returns {ts.Type}
 */
function parametersOf(checker, method, strict) {
  const signatures = checker.getNonNullableType(method).getCallSignatures().map((/** @type {any} */ signature) => {
    const { declaration, typeParameters, parameters, minArgumentCount, flags } = signature;
    const origin = strict ? undefined : declaration;
    const result = checker.getVoidType();
    return checker.createSignature(origin, typeParameters, undefined, parameters, result, undefined, minArgumentCount, flags);
  });
  return checker.createAnonymousType(undefined, new Map(), signatures, [], []);
}

/**
 * `base` with `this` meaning `thisType`. The compiler exposes this step only for the constraint of a type parameter.
 * @param {any} checker
 * @param {ts.Type} base
 * @param {ts.Type} thisType
 * @returns {ts.Type}
 */
function withThis(checker, base, thisType) {
  return checker.getApparentType({ flags: ts.TypeFlags.TypeParameter, resolvedBaseConstraint: base }, thisType);
}

/**
 * The members of the bases and implemented interfaces that `method` must fit.
 * @param {any} checker
 * @param {ts.MethodDeclaration} method
 * @returns {ts.Symbol[]}
 */
function inheritedMembers(checker, method) {
  const owner = /** @type {ts.ClassLikeDeclaration} */ (method.parent);
  const instance = checker.getDeclaredTypeOfSymbol(checker.getTypeAtLocation(owner).symbol);
  const name = checker.getSymbolAtLocation(method.name)?.escapedName;
  const isStatic = ts.getCombinedModifierFlags(method) & ts.ModifierFlags.Static;
  return (owner.heritageClauses ?? [])
    .filter(({ token }) => !isStatic || token === ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) => [...types])
    .map((base) => checker.getTypeAtLocation(isStatic ? base.expression : base))
    .map((base) => (isStatic ? base : withThis(checker, base, instance.thisType)))
    .flatMap((base) => base.getProperties().filter((/** @type {ts.Symbol} */ member) => member.escapedName === name));
}

/**
 * @param {ts.TypeChecker} checker
 * @param {ts.MethodDeclaration} method
 * @param {ts.Symbol} inherited
 */
function narrows(checker, method, inherited) {
  const own = parametersOf(checker, checker.getTypeAtLocation(method), false);
  const fits = (/** @type {boolean} */ strict) =>
    checker.isTypeAssignableTo(own, parametersOf(checker, checker.getTypeOfSymbol(inherited), strict));
  return fits(false) && !fits(true);
}

/**
 * Every class method, ranging over its head and the heads of its overloads.
 * @param {string} folder
 */
function classMethods(folder) {
  const program = compile(join(folder, "tsconfig.json"), { options: { strictFunctionTypes: true } });
  const checker = program.getTypeChecker();
  /** @type {Method[]} */
  const methods = [];
  /** @param {ts.Node} node */
  const visit = (node) => {
    ts.forEachChild(node, visit);
    if (!ts.isMethodDeclaration(node) || !ts.isClassLike(node.parent)) return;
    const overloads = checker.getSymbolAtLocation(node.name)?.declarations?.filter((d) => d.parent === node.parent) ?? [node];
    if (overloads.at(-1) !== node) return;
    const file = node.getSourceFile();
    const at = (/** @type {number} */ offset) => {
      const { line, character } = file.getLineAndCharacterOfPosition(offset);
      return { line: line + 1, column: character + 1 };
    };
    const inherited = inheritedMembers(checker, node);
    methods.push({
      file: relative(folder, file.fileName).replaceAll("\\", "/"),
      start: at(overloads[0].getStart()),
      end: at(node.body?.pos ?? node.end),
      message: inherited.map((member) => `base: ${checker.typeToString(checker.getTypeOfSymbol(member))}`).join("; "),
      overrides: inherited.length > 0,
      narrows: inherited.some((member) => narrows(checker, node, member)),
    });
  };
  for (const path of program.getRootFileNames()) visit(/** @type {ts.SourceFile} */ (program.getSourceFile(path)));
  return methods;
}

/**
 * @param {Position} a
 * @param {Position} b
 */
const notAfter = (a, b) => (a.line - b.line || a.column - b.column) <= 0;

/**
 * @param {string} folder
 * @param {boolean} list
 */
function compare(folder, list) {
  const methods = cached(folder, "overrides", () => classMethods(folder));
  const { findings } = lint(folder, "strict", "method-bivariance");
  const findingAt = (/** @type {Method} */ { file, start, end }) =>
    findings.find((finding) => finding.file === file && notAfter(start, finding.start) && notAfter(finding.start, end));
  const narrowing = methods.filter((method) => method.narrows);
  const missed = narrowing.filter((method) => !findingAt(method));
  const extra = methods.filter((method) => !method.narrows).flatMap((method) => findingAt(method) ?? []);
  if (list) {
    listFindings("EXTRA", folder, extra);
    listFindings("MISSED", folder, missed);
  }
  const overrides = methods.filter((method) => method.overrides).length;
  return { overrides, narrowing: narrowing.length, found: narrowing.length - missed.length, extra: extra.length };
}

const { folders, list } = commandLine();
const counts = Object.fromEntries(folders.map((folder) => [basename(folder), compare(folder, list)]));
const rows = withTotal(counts).map(([name, row]) => [name, row.overrides, row.narrowing, row.found, row.extra]);
console.log(markdownTable(["Code", "Overrides", "That narrow a parameter", "Found", "Others reported"], rows));
