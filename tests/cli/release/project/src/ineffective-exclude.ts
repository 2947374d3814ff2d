interface Account {
  email: string;
  passwordHash: string;
}
export type PublicAccount = Omit<Account, "passwordhash">;
export type Named = Exclude<string, "">;
export type Outline = Omit<{ id: 1; radius: number } | { id: 2; side: number }, "id">;
