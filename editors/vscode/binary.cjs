const { isAbsolute, join } = require("node:path");

/**
 * The binary to run: the one in the settings, else the project's own, else the one on the PATH.
 * @param {string} setting
 * @param {string[]} folders The workspace's folders.
 */
function findBinary(setting, folders) {
  if (setting !== "") {
    const isRelativePath = /[\\/]/.test(setting) && !isAbsolute(setting);
    return isRelativePath ? join(folders[0] ?? "", setting) : setting;
  }
  let locator;
  try {
    locator = require.resolve("soundcheck/binary", { paths: folders });
  } catch {
    return "soundcheck";
  }
  return String(require(locator).binaryPath());
}

exports.findBinary = findBinary;
