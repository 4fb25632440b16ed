/** Carries what SQLite takes and PostgreSQL refuses, so that both stores give the same answers. */
import pg from "pg";

/** Unicode keeps this one for a program's own use. Stored, it stands before "0" for a NUL, and before "1" for itself. */
const ESCAPE = "\uFFFF";

// Half a surrogate pair comes back from SQLite as three replacement characters.
const encodeText = (text: string): string =>
  text.replace(/[\0\uFFFF\p{Cs}]/gu, (found) =>
    found === "\0" ? `${ESCAPE}0` : found === ESCAPE ? `${ESCAPE}1` : "\uFFFD".repeat(3),
  );

const decodeText = (text: string): string =>
  text.includes(ESCAPE)
    ? text.replace(/\uFFFF[01]/g, (found) => (found.endsWith("0") ? "\0" : ESCAPE))
    : text;

const { INT8, NUMERIC, TEXT } = pg.types.builtins;

/** Times, counts and sums would otherwise arrive as strings. */
export const types = new pg.TypeOverrides();
types.setTypeParser(INT8, Number);
types.setTypeParser(NUMERIC, Number);
types.setTypeParser(TEXT, decodeText);

const isNoInteger = (value: unknown): boolean =>
  typeof value === "number" && !Number.isSafeInteger(value);

export function encode(sql: string, params: unknown[]): { text: string; values: unknown[] } {
  return {
    // Beside an integer column, a fraction or Infinity is refused unless it says what it is.
    text: params.some(isNoInteger)
      ? sql.replace(/\$(\d+)/g, (place, n) =>
          isNoInteger(params[Number(n) - 1]) ? `${place}::float8` : place,
        )
      : sql,
    values: params.map((value) =>
      typeof value === "string" ? encodeText(value) : Number.isNaN(value) ? null : value,
    ),
  };
}
