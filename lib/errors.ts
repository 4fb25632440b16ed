/** Drizzle wraps a driver's error in one that quotes the query's parameters, a password's hash among them. */
export const unwrapped = (error: unknown): unknown =>
  error instanceof Error && "params" in error && error.cause instanceof Error ? error.cause : error;

export function messageOf(error: unknown): string {
  const source = unwrapped(error);
  return source instanceof Error ? source.message : String(source);
}

/** The store failed, and not the query. A write is stored whole or not at all, and may succeed later. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

/** By its name, since each route has its own copy of the class. */
export function isStoreError(error: unknown): boolean {
  const source = unwrapped(error);
  return source instanceof Error && source.name === "StoreError";
}
