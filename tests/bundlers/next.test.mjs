import { describeHost } from "./support/hosts.mjs";

const files = {
  ".gitignore": ".next/\nnext-env.d.ts\n",
  "app/layout.tsx": `export default function Layout({ children }: { children: React.ReactNode }) {
  return <html><body>{children}</body></html>;
}
`,
  // A client component is compiled for the server and for the browser, and gets a made-up proxy.
  "app/page.tsx": `"use client";
import { receipt } from "../src/main";
export default function Page() {
  return <p>{receipt}</p>;
}
`,
};

function describeNext(versions, bundler, warnings) {
  describeHost(`Next.js with ${bundler}, ${versions}`, {
    versions,
    files,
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
