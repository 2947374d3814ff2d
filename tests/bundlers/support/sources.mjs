// The code that the tests compile.

export const CLEAN = "export const total: number = 1;\n";

/** An `empty-interface` error on line 2, in a type that every host strips. */
export const ERROR = `${CLEAN}export interface Marker {}\n`;

/** An `unsound-downcast` warning. */
export const WARNING = `export function label(id: string | number): string {
  return id as string;
}
`;

export const courier = (parameter) => `export interface Parcel { weight: number }
export interface InsuredParcel extends Parcel { policy: string }
export class Courier {
  deliver(parcel: ${parameter}): string { return String(parcel.weight); }
}
`;

/** A `method-bivariance` error on line 3, which shows only beside `courier("Parcel")`. */
export const insured = (from = "./courier") => `import { Courier, type InsuredParcel } from "${from}";
export class InsuredCourier extends Courier {
  deliver(parcel: InsuredParcel): string { return parcel.policy.trim(); }
}
`;

export const CROSS_FILE = { "src/courier.ts": courier("Parcel"), "src/insured.ts": insured() };

/** The least that Next.js needs. The page shows `receipt` from src/main.ts. */
export const NEXT_APP = {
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
