function setting<Value>(text: string): Value {
  return JSON.parse(text);
}
export const port: number = setting('"8080"');
