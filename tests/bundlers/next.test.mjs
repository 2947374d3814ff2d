import { describeHost } from "./support/hosts.mjs";
import { NEXT_APP } from "./support/sources.mjs";

function describeNext(versions, bundler, warnings) {
  describeHost(`Next.js with ${bundler}, ${versions}`, {
    versions,
    files: NEXT_APP,
    warnings,
    config: "next.config.mjs",
    command: ["next", "build", `--${bundler}`, "--experimental-build-mode=compile"],
    out: ".next/static/chunks",
  });
}

describeNext("newest", "turbopack", 1);
describeNext("newest", "webpack", 0);
describeNext("oldest", "turbopack", 1);
describeNext("oldest", "webpack", 2);
