// Preloaded into each host. Next.js asks the npm registry for news, and a test must not.
const { fetch } = globalThis;

globalThis.fetch = async (resource, options) => {
  const { hostname } = new URL(resource.url ?? resource);
  if (!["", "127.0.0.1", "localhost"].includes(hostname)) throw new TypeError(`the tests do not reach ${hostname}`);
  return fetch(resource, options);
};
