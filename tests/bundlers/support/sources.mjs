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
