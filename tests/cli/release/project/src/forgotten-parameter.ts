function banner(title: string, rule = "-") {
  return title + rule.repeat(3);
}
const format: (title: string) => string = banner;
export const lines = ["News"].map(format);

declare function listen(listener: (...values: any[]) => void): void;
listen((name: string) => name.length);
