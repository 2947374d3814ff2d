import { createHash } from "node:crypto";

/** A random source that gives the same choices for the same seed on every machine. */
export function seeded(seed) {
  let block = Buffer.from(String(seed));
  let offset = Infinity;
  const next = () => {
    if (offset >= block.length) [block, offset] = [createHash("sha512").update(block).digest(), 0];
    offset += 4;
    return block.readUInt32LE(offset - 4) / 2 ** 32;
  };
  return {
    chance: (probability) => next() < probability,
    pick: (items) => items[Math.floor(next() * items.length)],
  };
}
