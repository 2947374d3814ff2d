interface Id<Entity> {
  value: string;
}

declare const userId: Id<{ email: string }>;
export const orderId: Id<{ total: number }> = userId;

export interface Chain<Link> { next?: Chain<Link> }
export interface Row<Entity> { id: Id<Entity> }
