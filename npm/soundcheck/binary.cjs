/** The native binary, from the optional package that npm chose for this platform. */
function binaryPath() {
  const name = `@soundcheck/${process.platform}-${process.arch}`;
  try {
    return require.resolve(`${name}/soundcheck${process.platform === "win32" ? ".exe" : ""}`);
  } catch (cause) {
    const advice = "Install it, or allow optional dependencies. On other platforms, build Soundcheck with `cargo install`.";
    throw new Error(`soundcheck: the package ${name}, which holds the binary, is missing. ${advice}`, { cause });
  }
}

exports.binaryPath = binaryPath;
