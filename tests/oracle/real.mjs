// Seeded pairs of the types that real modules declare, chosen so that most are related.
import ts from "typescript";
import { compileProbe, readTypes } from "./compiler.mjs";

const ARGUMENTS = ["string", "number", '"a"', "string | number", "unknown", "never", "any", "{ a: string }", "string[]"];
const WRAPPERS = ["Partial<_>", "Readonly<_>", "Required<_>", "keyof _", "_[]", "Promise<_>", "(value: _) => void", "NonNullable<_>"];
const SAMPLED_EXPORTS = 1200;

/** Imports each module as `m0`, `m1` and so on. */
export const importsOf = (specifiers) =>
  specifiers.map((specifier, index) => `import type * as m${index} from ${JSON.stringify(specifier)};`).join("\n");

/** Each exported type and value once, as `{ text, module, parameters }`, also from exported namespaces. */
function exportsOf(folder, preamble) {
  const { file, checker } = compileProbe(folder, preamble);
  const found = [];
  const seen = new Set();
  const visit = (container, path, module) => {
    for (const exported of checker.getExportsOfModule(container)) {
      const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (seen.has(symbol) || !symbol.declarations || !/^[\w$]+$/.test(exported.name)) continue;
      seen.add(symbol);
      const text = `${path}.${exported.name}`;
      const parameters = symbol.declarations.find((d) => !ts.isFunctionLike(d) && d.typeParameters)?.typeParameters ?? [];
      if (symbol.flags & ts.SymbolFlags.Type) found.push({ text, module, parameters });
      if (symbol.flags & ts.SymbolFlags.Value & ~ts.SymbolFlags.Module) found.push({ text: `typeof ${text}`, module, parameters: [] });
      if (symbol.flags & ts.SymbolFlags.Module) visit(symbol, text, text);
    }
  };
  for (const [index, { moduleSpecifier }] of file.statements.entries()) {
    const module = checker.getSymbolAtLocation(moduleSpecifier);
    if (module) visit(module, `m${index}`, `m${index}`);
  }
  return found;
}

/** An argument that has a fair chance of meeting the parameter's constraint. */
function argumentFor(random, parameter, exports) {
  if (!parameter.constraint) return random.pick(ARGUMENTS);
  const constraint = parameter.constraint.getText();
  const name = constraint.match(/^[\w$.]+/)?.[0].split(".").at(-1);
  const declared = exports.find(({ text }) => text.endsWith(`.${name}`) && !text.startsWith("typeof"));
  const required = declared?.parameters.filter((inner) => !inner.default).map(() => "any") ?? [];
  const bound = declared ? declared.text + (required.length > 0 ? `<${required}>` : "") : constraint.replaceAll(/\s+/g, " ");
  return random.pick([bound, bound, bound, "any", random.pick(ARGUMENTS)]);
}

/** The export itself, or a few instantiations of it that differ in one argument. */
function instantiations(random, exported, exports) {
  const { text, parameters } = exported;
  if (parameters.length === 0) return [text];
  const first = parameters.map((parameter) => argumentFor(random, parameter, exports));
  const varied = () => {
    const changed = random.pick(parameters);
    return parameters.map((parameter, index) => (parameter === changed ? argumentFor(random, parameter, exports) : first[index]));
  };
  const texts = [first, varied(), varied()].map((list) => `${text}<${list.join(", ")}>`);
  return parameters.every((parameter) => parameter.default) ? [text, ...texts] : texts;
}

function candidatesOf(random, folder, preamble) {
  const exports = exportsOf(folder, preamble);
  const isType = ({ text }) => !text.startsWith("typeof");
  const sample = (list, size) => list.filter(() => random.chance(size / list.length));
  const chosen = [...sample(exports.filter(isType), SAMPLED_EXPORTS), ...sample(exports.filter((e) => !isType(e)), SAMPLED_EXPORTS / 3)];
  const rows = chosen.flatMap((origin) => instantiations(random, origin, exports).map((text) => ({ origin, text, types: [text] })));
  const { checker, types } = readTypes(folder, preamble, rows);
  const isPublic = ({ valueDeclaration: declaration }) =>
    !declaration || !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  const membersOf = (type) => (type.flags & ts.TypeFlags.StructuredType ? type.getProperties().filter(isPublic) : []);
  const candidates = rows.flatMap((row, index) => {
    const type = types[index]?.[0];
    return type ? { ...row, type, members: membersOf(type).map(({ name }) => name).filter((name) => !/^(__@|#)/.test(name)) } : [];
  });
  return { checker, candidates };
}

/** Ways to find a second type for `one`. Each gives two texts, or nothing. */
function strategies({ pick }, checker, candidates) {
  const texts = (one, other) => other && [one.text, other.text];
  const sharing = (one, member) => pick(candidates.filter((other) => other !== one && other.members.includes(member)));
  const relative = (one) =>
    Array.from({ length: 60 }, () => pick(candidates)).find(
      ({ type }) => type !== one.type && type.flags & ts.TypeFlags.StructuredType && checker.isTypeAssignableTo(one.type, type),
    );
  const sameGeneric = (one) => texts(one, pick(candidates.filter((other) => other !== one && other.origin === one.origin)));
  const sameModule = (one) => texts(one, pick(candidates.filter((other) => other.origin.module === one.origin.module)));
  const similarShape = (one) => texts(one, sharing(one, pick(one.members)));
  const sameMember = (one) => {
    const member = pick(one.members);
    return texts(one, sharing(one, member))?.map((text) => `(${text})[${JSON.stringify(member)}]`);
  };
  const wrapped = (one) => {
    const wrapper = pick(WRAPPERS);
    const wrap = (text) => wrapper.split("_").join(`(${text})`);
    return pick([[one.text, wrap(one.text)], similarShape(one)?.map(wrap)]);
  };
  const assignable = (one) => texts(one, relative(one));
  return [sameGeneric, sameModule, similarShape, similarShape, sameMember, sameMember, wrapped, assignable, assignable];
}

/** Up to `count` distinct pairs of the types that the imports in `preamble` declare. */
export function realPairs(random, folder, preamble, count) {
  const { checker, candidates } = candidatesOf(random, folder, preamble);
  const ways = strategies(random, checker, candidates);
  const pairs = new Map();
  for (let tries = 0; pairs.size < count && tries < count * 20; tries++) {
    const found = random.pick(ways)(random.pick(candidates));
    if (!found || found[0] === found[1]) continue;
    const [source, target] = random.chance(0.5) ? found : found.toReversed();
    pairs.set(`${source} -> ${target}`, { source, target });
  }
  return [...pairs.values()];
}
