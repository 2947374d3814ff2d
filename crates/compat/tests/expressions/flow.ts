declare function roll(): boolean;
declare function fail(): never;
interface Link { next: Link | null; weight: number }
declare function follow<T>(link: { next: T }): T;

function assignments(input: string | number | null = 0) {
  let value: string | number | null = null;
  value; // is: null
  if (roll()) value = 1;
  value; // is: number | null
  value ??= "";
  value; // is: string | number
  [value] = [input];
  value; // is: string | number | null
}

function paths(holder: { link: Link | null }, other: typeof holder) {
  if (!holder.link) fail();
  const { link } = holder;
  link; // is: Link
  holder = other;
  holder.link; // is: Link | null
}

function loops(start: Link) {
  let link: Link | null = start;
  while (roll()) {
    link; // is: Link
    link = follow(link);
    if (!link) break;
  }
  link; // is: Link | null
  let state: "idle" | "busy" | "done" = "idle";
  outer: for (;;) {
    state; // is: "idle" | "busy"
    do {
      state = "busy";
      if (roll()) continue outer;
      state = "done";
    } while (roll());
    break;
  }
  state; // is: "done"
}

function exceptions() {
  let step: 0 | 1 | 2 | 3 = 0;
  try {
    step = 1;
    roll();
    step = 2;
  } catch (error) {
    error; // is: unknown
    step; // is: 0 | 1 | 2
    step = 3;
  } finally {
    step; // is: 0 | 1 | 2 | 3
  }
  step; // is: 2 | 3
}

function exhausted(side: "port" | "starboard") {
  let turn: number | undefined;
  switch (side) {
    case "port": turn = -1; break;
    case "starboard": turn = 1; break;
  }
  turn; // is: number
}

function evolving() {
  let value;
  value = 1;
  value; // is: number
  if (roll()) value = "";
  value; // is: string | number
  const list = [];
  list.push(1);
  while (roll()) list.push("");
  list; // is: (string | number)[]
}

function closures(fixed: string | null, settled: string | null, changing: string | null, holder: { text: string | null }) {
  settled ??= "";
  if (!fixed || !changing || !holder.text) return;
  () => {
    fixed; // is: string
    settled; // is: string
    changing; // is: string | null
    holder.text; // is: string | null
  };
  function hoisted() {
    fixed; // is: string | null
  }
  (() => {
    holder.text; // is: string
  })();
  changing = null;
}
