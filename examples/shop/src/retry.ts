export interface RetryPolicy {
  name: string;
  maxAttempts?: number;
}

export function retry<Result>(action: () => Result, policy: RetryPolicy): Result {
  for (let attempt = 1; ; attempt++) {
    try {
      return action();
    } catch (cause) {
      if (attempt >= (policy.maxAttempts ?? 1)) {
        throw new Error(`${policy.name} failed`, { cause });
      }
    }
  }
}
