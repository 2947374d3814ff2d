declare function save(row: string): Promise<void>;

export async function saveAll(rows: string[]) {
  rows.forEach(async (row) => {
    await save(row);
  });
}

class Job { finish(): void {} }
export class Upload extends Job {
  override async finish() {
    await save("done");
  }
}
