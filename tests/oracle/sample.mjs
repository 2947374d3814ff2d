// Picks expressions of a real project at random, and describes the type that the compiler gives each.
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import ts from "typescript";
import { ERROR, describe } from "./describe.mjs";
import { seeded } from "./random.mjs";

/** @typedef {{ file: string, start: number, end: number, line: number, text: string, expected: string }} Sample */

const { SyntaxKind } = ts;
/** Literals and casts are left out, since their types are written down. */
const KINDS = new Set([
  SyntaxKind.Identifier, SyntaxKind.ThisKeyword, SyntaxKind.PropertyAccessExpression, SyntaxKind.ElementAccessExpression,
  SyntaxKind.CallExpression, SyntaxKind.NewExpression, SyntaxKind.TaggedTemplateExpression, SyntaxKind.AwaitExpression,
  SyntaxKind.YieldExpression, SyntaxKind.BinaryExpression, SyntaxKind.PrefixUnaryExpression, SyntaxKind.ConditionalExpression,
  SyntaxKind.ObjectLiteralExpression, SyntaxKind.ArrayLiteralExpression, SyntaxKind.ArrowFunction, SyntaxKind.FunctionExpression,
  SyntaxKind.NonNullExpression, SyntaxKind.TemplateExpression,
]);

/**
 * The project as its own TypeScript sees it: with that version's libraries and defaults.
 * @param {string} tsconfig
 */
function compileAsInstalled(tsconfig) {
  const manifest = createRequire(tsconfig).resolve("typescript/package.json");
  const libraries = join(dirname(manifest), "lib");
  const { config } = ts.readConfigFile(tsconfig, ts.sys.readFile);
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, dirname(tsconfig), undefined, tsconfig);
  const isOlder = Number.parseInt(createRequire(tsconfig)(manifest).version) < 6;
  const options = { ...(isOlder && { strict: false, types: ["*"] }), ...parsed.options, stableTypeOrdering: true };
  const host = ts.createCompilerHost(options);
  if (existsSync(join(libraries, "lib.es5.d.ts"))) {
    host.getDefaultLibLocation = () => libraries;
    host.getDefaultLibFileName = () => join(libraries, ts.getDefaultLibFileName(options));
  }
  const program = ts.createProgram({ rootNames: parsed.fileNames, options, host });
  return { program, roots: parsed.fileNames.filter((name) => /(?<!\.d)\.[cm]?tsx?$/.test(name)).sort() };
}

/**
 * Whether `getTypeAtLocation` gives the type of this node as a value that is read.
 * @param {any} node
 */
function isSampled(node) {
  const { parent } = node;
  if (!KINDS.has(node.kind) || !ts.isExpressionNode(node) || ts.isAssignmentTarget(node)) return false;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === SyntaxKind.CommaToken) return false;
  return parent.name !== node && parent.template !== node && parent.tagName !== node && !ts.isExportAssignment(parent) && !ts.isMetaProperty(parent);
}

/**
 * Whether the compiler finds all that a file imports, and no `@ts-nocheck` excuses it from making sense.
 * @param {ts.TypeChecker} checker
 * @param {any} file
 */
function isTypeChecked(checker, file) {
  const isFound = (/** @type {any} */ { moduleSpecifier, importClause }) => {
    const names = [importClause.name, ...(importClause.namedBindings?.elements ?? []).map((/** @type {any} */ { name }) => name)];
    const targets = names.filter(Boolean).map((name) => checker.getAliasedSymbol(/** @type {ts.Symbol} */ (checker.getSymbolAtLocation(name))));
    return checker.getSymbolAtLocation(moduleSpecifier) && !targets.some((target) => checker.isUnknownSymbol(target));
  };
  return file.checkJsDirective?.enabled !== false && file.statements.filter((/** @type {any} */ { importClause }) => importClause).every(isFound);
}

/**
 * Leaves out the expressions whose type the compiler could not work out itself, or that are in a statement marked as wrong.
 * @param {string} tsconfig An absolute path.
 * @param {string} seed
 * @param {number} count
 * @returns {Sample[]}
 */
export function sampleExpressions(tsconfig, seed, count) {
  const { program, roots } = compileAsInstalled(tsconfig);
  const checker = program.getTypeChecker();
  /** @type {ts.Node[]} */
  const all = [];
  const visit = (/** @type {ts.Node} */ node) => {
    if (ts.isTypeNode(node) || ts.isJsxClosingElement(node)) return;
    if (isSampled(node)) all.push(node);
    ts.forEachChild(node, visit);
  };
  for (const name of roots) {
    const file = /** @type {ts.SourceFile} */ (program.getSourceFile(name));
    if (isTypeChecked(checker, file)) ts.forEachChild(file, visit);
  }
  const random = seeded(seed);
  return all.filter(() => random.chance(count / all.length)).flatMap((node) => {
    const expected = describe(checker, checker.getTypeAtLocation(node));
    const file = node.getSourceFile();
    if (expected.includes(ERROR) || /@ts-(expect-error|ignore)/.test(ts.findAncestor(node, ts.isStatement)?.getFullText() ?? "")) return [];
    const [start, end] = [node.getStart(), node.end].map((offset) => Buffer.byteLength(file.text.slice(0, offset)));
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    return { file: file.fileName, start, end, line, text: node.getText().replaceAll(/\s+/g, " ").slice(0, 100).toWellFormed(), expected };
  });
}
