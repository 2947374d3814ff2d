export function indent(line: string): string;
export function indent(line: string, depth = 1): string {
  return "  ".repeat(depth) + line;
}
["a", "b"].map(indent);
