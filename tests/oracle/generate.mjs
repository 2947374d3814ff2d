// Seeded pairs of types, most of which differ in one small place.
import { BRANCHES, LEAVES, OPEN } from "./grammar.mjs";
import { seeded } from "./random.mjs";

const SLOT = /\$([A-Z])\d/g;
const NEEDS_NO_PARENTHESES = /^[\w."]+$/;

class Forest {
  /** `leaves` are the extra leaves in scope, by sort. */
  constructor(random, leaves = {}) {
    this.random = random;
    this.leaves = leaves;
  }

  grow(sort, depth) {
    const { chance, pick } = this.random;
    const leaves = this.leaves[sort] && chance(0.6) ? this.leaves[sort] : LEAVES[sort];
    const isPart = sort === "M" || sort === "P";
    const family = pick(depth > 0 || (isPart && chance(0.8)) ? BRANCHES[sort] : leaves);
    return this.filled({ sort, depth, family, form: pick(family), children: {} });
  }

  filled(node) {
    const children = { ...node.children };
    for (const [slot, sort] of node.form.matchAll(SLOT)) {
      const passesThrough = node.family.length === 1;
      const depth = node.depth - (passesThrough ? Number(this.random.chance(0.2)) : this.random.pick([1, 1, 2]));
      children[slot] ??= this.grow(sort, depth);
    }
    return { ...node, children };
  }

  /** A copy of `node` with one form swapped for another of its family. */
  nearMiss(node) {
    const slots = node.form.match(SLOT) ?? [];
    if (slots.length > 0 && (node.family.length === 1 || this.random.chance(0.55))) {
      const slot = this.random.pick(slots);
      return { ...node, children: { ...node.children, [slot]: this.nearMiss(node.children[slot]) } };
    }
    return this.filled({ ...node, form: this.random.pick(node.family.filter((form) => form !== node.form)) ?? node.form });
  }

  /** Two texts of one sort: nine times in ten a near miss, else unrelated. */
  pair(sort, depth) {
    const { chance } = this.random;
    const source = this.grow(sort, depth);
    const near = this.nearMiss(source);
    const target = chance(0.1) ? this.grow(sort, depth) : chance(0.25) ? this.nearMiss(near) : near;
    return [render(source), render(target)];
  }
}

function render({ form, children }) {
  return form.replaceAll(SLOT, (slot, sort) => {
    const text = render(children[slot]);
    return form === slot || sort === "M" || sort === "P" || NEEDS_NO_PARENTHESES.test(text) ? text : `(${text})`;
  });
}

function closedTypes(random) {
  const [source, target] = new Forest(random).pair("T", random.pick([0, 1, 1, 1, 2, 2, 3]));
  return { source, target };
}

function namedTypes(random) {
  const [source, target] = new Forest(random).pair(random.pick(["O", "O", "O", "C", "F"]), 0);
  return { source, target };
}

function openTypes(random) {
  const results = new Forest(random, OPEN.leaves).pair(random.pick(["T", "T", "O", "K", "S", "A"]), random.pick([0, 0, 1]));
  const [source, target] = results.map((result) => `${OPEN.head} => ${result}`);
  return { source, target };
}

function declare(random, name, members) {
  const { pick } = random;
  return pick([
    `interface ${name} { ${members} }`,
    `interface ${name} extends ${pick(["Animal", "Weak", "Base", "Box<string>"])} { ${members} }`,
    `type ${name} = { ${members} };`,
    `declare class ${name} { ${members} }`,
    `declare class ${name} extends ${pick(["Base", "Secret", "Fluent"])} { ${members} }`,
    `declare abstract class ${name} { ${pick(["private", "protected", "static", "abstract"])} ${members} }`,
  ]);
}

/** Two instantiations of a new generic declaration, whose variance has to be measured. */
function oneGeneric(random, id) {
  const leaves = { T: [["T", "T", "T", "T[]", "T | undefined", `G${id}<T>`]], O: [["T", "Box<T>"]], K: [["keyof T"]] };
  const forest = new Forest(random, leaves);
  const members = Array.from({ length: random.pick([1, 1, 2]) }, () => render(forest.grow("M", random.pick([1, 1, 2]))));
  const declarations = random.chance(0.2)
    ? `type G${id}<T> = ${render(forest.grow("T", 1))};`
    : declare(random, `G${id}<T>`, members.join("; "));
  const [source, target] = new Forest(random).pair("T", random.pick([0, 0, 1])).map((argument) => `G${id}<${argument}>`);
  return { declarations, source, target };
}

/** Two new declarations that may refer to themselves. */
function twoDeclarations(random, id) {
  const forest = new Forest(random, { T: [["Self", "Self[]", "Self | null", "string", "unknown"]] });
  const usingThis = random.pick(["self: this", "with(other: this): void", "test: (other: this) => boolean", "all(): this[]"]);
  const shared = random.pick(["", "", `; ${usingThis}`, `; ${render(forest.grow("M", 1))}`]);
  const names = [`S${id}`, `T${id}`];
  const bodies = forest.pair("M", random.pick([1, 2]));
  const declarations = names.map((name, side) => declare(random, name, bodies[side] + shared).replaceAll("Self", name));
  const [source, target] = names.map(random.chance(0.15) ? (name) => `typeof ${name}` : (name) => name);
  return { declarations: declarations.join(" "), source, target };
}

const KINDS = [...Array(11).fill(closedTypes), namedTypes, namedTypes, ...Array(3).fill(openTypes), oneGeneric, oneGeneric, twoDeclarations, twoDeclarations];

/** `count` distinct pairs, as `{ source, target, declarations? }`. Some do not compile. */
export function generatePairs(seed, count) {
  const random = seeded(seed);
  const pairs = new Map();
  while (pairs.size < count) {
    const pair = random.pick(KINDS)(random, pairs.size);
    if (pair.source !== pair.target) pairs.set(`${pair.source} -> ${pair.target}`, pair);
  }
  return [...pairs.values()];
}
