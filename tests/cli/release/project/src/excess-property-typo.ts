interface Dial { host: string; retries?: number }
declare function dial(options: Dial): void;

const options = { host: "db", retires: 4 };
dial(options);
