// @ts-expect-error
import { check, make, type Foreign } from "missing";

function guards(value: string | number, other: string | number) {
  if (check(value)) {
    value; // unknown: narrowing
    other; // is: string | number
  }
}

function assertions(value: string | null) {
  check(value !== null);
  value; // unknown: narrowing
}

function mayNotReturn(value: string | null) {
  if (value === null) check();
  value; // unknown: narrowing
}

function classes(value: Date | Error) {
  if (!(value instanceof make)) {
    value; // unknown: narrowing
  }
}

declare function pick(value: string): string;
declare function pick(value: number): number;
pick(make()); // unknown: unresolved-import
make((given: any, inferred = 0) => {
  inferred; // unknown: unresolved-import
});
declare const foreign: Foreign;
({ size: 1, ...foreign }); // unknown: unresolved-import
