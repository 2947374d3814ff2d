// Prints, for each project folder, the compiler's files and where each of their imports leads.
import { realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

/** @param {string} folder */
function resolutions(folder) {
  const require = createRequire(import.meta.url);
  const ts = require(require.resolve("typescript", { paths: [folder, fileURLToPath(new URL(".", import.meta.url))] }));
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(join(folder, "tsconfig.json"), {}, host);
  // Without the compiler's cache, through which one package's import can answer for another's.
  const resolve = (usage, file, mode) => ts.resolveModuleName(usage.text, file.fileName, options, ts.sys, undefined, undefined, mode);
  const modeOf = (usage, file) => ts.getModeForUsageLocation(file, usage, options);
  const resolveModuleNameLiterals = (usages, _path, _redirect, _options, file) => usages.map((usage) => resolve(usage, file, modeOf(usage, file)));
  const program = ts.createProgram(fileNames, options, { ...ts.createCompilerHost(options), resolveModuleNameLiterals });
  /** @param {string} path */
  const name = (path) => {
    // The second copy of a package stands for the first.
    const original = program.getSourceFile(path)?.redirectInfo?.redirectTarget.fileName ?? path;
    return relative(realpathSync(folder), ts.sys.realpath(original)).replaceAll("\\", "/");
  };
  /** @param {ts.ResolvedModuleWithFailedLookupLocations | undefined} result */
  const target = (result) => (result?.resolvedModule ? name(result.resolvedModule.resolvedFileName) : null);

  const files = {};
  for (const file of program.getSourceFiles().filter((source) => !source.redirectInfo)) {
    // The others are implied by options, as the JSX runtime is.
    const imports = file.imports.filter((usage) => usage.pos >= 0).map((usage) => {
      const mode = modeOf(usage, file);
      const otherMode = mode === ts.ModuleKind.ESNext ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext;
      const found = target(program.getResolvedModule(file, usage.text, mode));
      return { specifier: usage.text, found, fallback: found ?? target(resolve(usage, file, otherMode)) };
    });
    // Under `moduleSuffixes` the compiler can find one file and name another, which does not exist.
    files[name(file.fileName)] = imports.filter(({ fallback }) => fallback === null || ts.sys.fileExists(join(folder, fallback)));
  }
  return files;
}

process.stdout.write(JSON.stringify(process.argv.slice(2).map(resolutions)));
