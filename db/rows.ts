/** The row that a query cannot have missed. Its absence is a bug. */
export function only<T>(rows: T[]): T {
  const [row] = rows;
  if (row === undefined) throw new Error("Expected a row, but the query returned none.");
  return row;
}

export function first<T>(rows: T[]): T | null {
  return rows[0] ?? null;
}

export const must = <T>(row: T | null): T => only(row === null ? [] : [row]);
