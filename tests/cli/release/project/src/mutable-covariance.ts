function pad(cells: (Date | null)[]) {
  cells.push(null);
}
const visits = [new Date(0)];
pad(visits);
visits.map((visit) => visit.getTime());

export const names: string[] = ["a"];
export const cells: (string | null)[] = names;
