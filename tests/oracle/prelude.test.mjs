// The built-in library may leave things out, but what it declares must agree with TypeScript's library.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import ts from "typescript";
import { REPOSITORY } from "../../scripts/corpus/packages.mjs";

const PRELUDE = join(REPOSITORY, "crates/compat/prelude.d.ts");
const MARKER = "__incomplete";

function load(options) {
  const program = ts.createProgram(options.noLib ? [PRELUDE] : [join(import.meta.dirname, "world.ts")], { types: [], ...options });
  const checker = program.getTypeChecker();
  const meaning = ts.SymbolFlags.Type | ts.SymbolFlags.Value;
  return { program, checker, global: (name) => checker.resolveName(name, undefined, meaning, false) };
}

const ours = load({ noLib: true });
const theirs = load({ lib: ["lib.esnext.d.ts", "lib.dom.d.ts"] });

/** The syntax of a declaration, without the names of its parameters and the order of its unions. */
function shape(checker, node, names = []) {
  if (ts.isIdentifier(node)) {
    const declaration = checker.getSymbolAtLocation(node)?.declarations?.[0];
    if (!declaration || !ts.isTypeParameterDeclaration(declaration)) return declaration && ts.isParameter(declaration) ? "_" : node.text;
    if (ts.isInterfaceDeclaration(declaration.parent)) return `outer${declaration.parent.typeParameters.indexOf(declaration)}`;
    if (!names.includes(declaration)) names.push(declaration);
    return `inner${names.indexOf(declaration)}`;
  }
  if (ts.isLiteralExpression(node)) return node.text;
  if (ts.isParenthesizedTypeNode(node)) return shape(checker, node.type, names);
  if (ts.isArrayBindingPattern(node)) return "_";
  const parts = [];
  ts.forEachChild(node, (child) => {
    if (child.kind !== ts.SyntaxKind.DeclareKeyword) parts.push(shape(checker, child, names));
  });
  return `${ts.SyntaxKind[node.kind]}${node.operator ?? ""}(${ts.isUnionTypeNode(node) ? parts.sort() : parts})`;
}

const shapes = ({ checker }, symbol) => [...new Set(symbol.declarations.map((declaration) => shape(checker, declaration)))].sort();

/** An interface's members by name, where `x` also stands for `[Symbol.x]`. */
function membersOf({ checker }, symbol) {
  const members = checker.getDeclaredTypeOfSymbol(symbol).getProperties();
  return new Map(members.map((member) => [member.name.replace(/^__@(\w+)@\d+$/, "$1"), member]));
}

const namesOf = (isKind) => ours.program.getSourceFile(PRELUDE).statements.filter(isKind).map(({ name }) => name.text);

test("each type alias is TypeScript's", () => {
  // The compiler spells WeakKey through a registry interface.
  for (const name of namesOf(ts.isTypeAliasDeclaration).filter((name) => name !== "WeakKey")) {
    assert.deepEqual(shapes(ours, ours.global(name)), shapes(theirs, theirs.global(name)), name);
  }
});

for (const name of namesOf(ts.isInterfaceDeclaration)) {
  test(`${name} has TypeScript's members, and says which it leaves out`, () => {
    const [own, real] = [ours, theirs].map((library) => membersOf(library, library.global(name)));
    const marker = own.get(MARKER)?.valueDeclaration.type;
    own.delete(MARKER);
    for (const [key, member] of own) {
      if (member.declarations[0].parent.name.text === name) assert.deepEqual(shapes(ours, member), shapes(theirs, real.get(key)), key);
    }
    if (marker?.kind === ts.SyntaxKind.NeverKeyword) return;
    const missing = [...real.keys()].filter((key) => !own.has(key));
    assert.deepEqual(marker?.literal.text.split(" ").sort() ?? [], missing.sort());
  });
}
