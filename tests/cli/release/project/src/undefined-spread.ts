const defaults = { host: "localhost", port: 80 };
function address(options: Partial<typeof defaults>) {
  const { host, port } = { ...defaults, ...options };
  return `${host}:${port.toFixed()}`;
}
address({ port: undefined });

export const limits = (own: { most?: number }): { most: number } => ({ most: 1, ...own });
