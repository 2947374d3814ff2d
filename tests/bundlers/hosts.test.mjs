import { describeHost } from "./support/hosts.mjs";

for (const versions of ["newest", "oldest"]) {
  describeHost(`@swc/core, ${versions}`, { versions, config: "build.mjs", command: ["node", "build.mjs"] });
  describeHost(`Rspack, ${versions}`, { versions, config: "rspack.config.mjs", command: ["rspack", "build"] });
}

describeHost("@swc/cli", { config: ".swcrc", command: ["swc", "src", "--out-dir", "dist"] });

describeHost("webpack", { config: "webpack.config.mjs", command: ["webpack"] });

describeHost("Vite", {
  config: "vite.config.mjs",
  command: ["vite", "build"],
  files: { "index.html": '<script type="module" src="/src/main.ts"></script>' },
});
