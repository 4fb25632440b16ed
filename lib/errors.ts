export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** The store could not take a write, and kept nothing of it. The same write may succeed later. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

/** By its name, since each route has its own copy of the class. */
export const isStoreError = (error: unknown): error is StoreError =>
  error instanceof Error && error.name === "StoreError";
