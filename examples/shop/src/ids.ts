export interface Id<Entity> {
  readonly value: string;
}
