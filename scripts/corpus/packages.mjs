// The real code that accuracy and speed are measured on. Each package ships its TypeScript in `src/`.
import { readdirSync } from "node:fs";
import { resolve } from "node:path";

/**
 * @typedef {object} Corpus
 * @property {string} name Its folder.
 * @property {string} package
 * @property {string} version
 * @property {Record<string, string>} [extra] Peers and types that its source imports.
 * @property {string} [beside] A folder of the package that its source imports as a sibling of `src`.
 * @property {Record<string, unknown>} [options] Compiler options that its source needs.
 */

const REACT = { "@types/react": "19.3.4", "@types/react-dom": "19.3.0" };

/** Installed once, above every corpus. */
export const TOOLS = {
  "@types/node": "22.20.8",
  eslint: "10.17.0",
  oxlint: "1.98.0",
  "oxlint-tsgolint": "7.1.2000",
  typescript: "6.0.3",
  "typescript-eslint": "8.76.0",
};

/** @type {Corpus[]} */
export const CORPORA = [
  { name: "rxjs", package: "rxjs", version: "7.8.2" },
  { name: "zod", package: "zod", version: "4.6.7" },
  { name: "effect", package: "effect", version: "3.22.6" },
  {
    name: "tldraw",
    package: "@tldraw/editor",
    version: "5.6.2",
    extra: REACT,
    options: { jsx: "react-jsx" },
  },
  {
    name: "react-admin",
    package: "ra-core",
    version: "5.15.7",
    extra: {
      ...REACT,
      "@tanstack/react-query": "5",
      "@types/lodash": "4",
      "react-hook-form": "7",
      "react-router": "7",
      "react-router-dom": "7",
    },
    options: { jsx: "react-jsx", noImplicitAny: false },
  },
  {
    name: "theia",
    package: "@theia/core",
    version: "1.75.0",
    beside: "shared",
    extra: REACT,
    options: {
      jsx: "react-jsx",
      experimentalDecorators: true,
      useDefineForClassFields: false,
      strictFunctionTypes: false,
      strictPropertyInitialization: false,
      useUnknownInCatchVariables: false,
    },
  },
  {
    name: "loopback",
    package: "@loopback/rest",
    version: "15.0.16",
    extra: { "@loopback/core": "7", "@types/debug": "4", "@types/lodash": "4" },
    options: {
      experimentalDecorators: true,
      useDefineForClassFields: false,
      strictPropertyInitialization: false,
      useUnknownInCatchVariables: false,
    },
  },
  { name: "puppeteer", package: "puppeteer-core", version: "26.3.0", beside: "lib/third_party", extra: { "@types/ws": "8" } },
  { name: "mongodb", package: "mongodb", version: "7.10.1" },
  { name: "hardhat", package: "hardhat", version: "3.18.0", options: { moduleDetection: "force" } },
  { name: "mobx", package: "mobx", version: "7.1.8", options: { noImplicitAny: false, noImplicitThis: false } },
];

/**
 * Kept apart, so that their figures show how Soundcheck does on code that it was not tuned on.
 * @type {Corpus[]}
 */
export const HELD_OUT = [
  { name: "trpc", package: "@trpc/server", version: "11.25.2" },
  { name: "tiptap", package: "@tiptap/core", version: "3.35.2", extra: { "@tiptap/pm": "3.35.2" } },
];

export const REPOSITORY = resolve(import.meta.dirname, "../..");

/** Where the corpora are installed. */
export const CORPUS_ROOT = resolve(process.env.SOUNDCHECK_CORPUS ?? `${REPOSITORY}/.corpus`);

/**
 * The folders of the named corpora, or of all but the held-out ones.
 * @param {string[]} names
 */
export function corpusFolders(names) {
  const chosen = names.length > 0 ? names : CORPORA.map(({ name }) => name);
  return chosen.map((name) => resolve(CORPUS_ROOT, name));
}

/**
 * The TypeScript files under `folder`, relative to it and sorted. Links are not followed.
 * @param {string} folder
 * @returns {string[]}
 */
export function typescriptFiles(folder) {
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory() ? typescriptFiles(resolve(folder, entry.name)).map((path) => `${entry.name}/${path}`) : entry.name,
    )
    .filter((path) => /\.[cm]?tsx?$/.test(path))
    .sort();
}
