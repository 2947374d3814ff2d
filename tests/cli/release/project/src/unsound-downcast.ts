interface Account { name: string }
interface Admin extends Account { rights: string[] }

function canDelete(account: Account) {
  return (account as Admin).rights.includes("delete");
}
canDelete({ name: "guest" });

type Email = string & { brand: "email" };
export const count = (text: string) => text as unknown as number;
export const admin = { name: "root" } as Admin;
export const copy = <Own extends Account>(account: Account) => account as Own;
export const parsed = (text: string) => JSON.parse(text) as Account;
export const loose = (account: Account) => account as any;
export const trusted = (value: unknown) => value as Account;
export const email = (text: string) => text as Email;

// Equal findings in one declaration differ only by their count.
export function twice(id: string | number) {
  return [id as string, id as string];
}
