interface Quota { limit: number }
function raise(quota: Quota) {
  quota.limit += 1;
}
const standard: Readonly<Quota> = Object.freeze({ limit: 5 });
raise(standard);

export const shown: Quota = standard;
