interface Credentials {}

export function signIn(credentials: Credentials) {
  return JSON.stringify(credentials);
}
signIn(42);

export interface Session extends Credentials {}
