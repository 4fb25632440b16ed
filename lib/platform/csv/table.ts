/** The one reader of users' CSV files. It holds only a small part of the file at a time. */
import { remembering } from "@/lib/platform/remembering";
import { counted, FileError, type Problems } from "./file-error";
import { findHeader, placesOf, type Columns, type Header } from "./header";
import { isJsonLines, JsonLinesReader } from "./json-lines";
import { blocksOf, hasMoreRows, lineBreaks } from "./lines";
import { RecordReader } from "./records";
import { sizeOf, withHead, type Source } from "./source";

export interface Table<Name extends string> extends Columns<Name> {
  maxRows: number;
  maxMegabytes?: number;
  /** Other kinds of file, which are told by their headers. */
  others?: readonly Columns<Name>[];
  /** The kind that may also come as one JSON object on each line. */
  jsonLines?: Columns<Name>;
}

export interface Row<Name extends string> {
  line: number;
  /** The kind of file that it is in. */
  columns: Columns<Name>;
  /** A cell without its padding. Empty if the row or the file lacks it. */
  text(name: Name): string;
  /** The same, with any spaces that were inside its quotes. */
  exact(name: Name): string;
}

const HEAD_BYTES = 64 * 1024;
/** A spreadsheet may save its whole grid, however little of it is filled. */
const SHEET_ROWS = 2 ** 20;

const isFilled = (cell: string): boolean => /[^\s\p{Cc}]/u.test(cell);

const tooManyRows = (limit: number): FileError =>
  new FileError(`The file has more rows than the limit of ${counted(limit)}. Split it.`);

function rowReader<Name extends string>(
  header: Header<Name>,
  { maxRows }: Table<Name>,
  problems: Problems,
  onRow: (row: Row<Name>) => void,
): RecordReader {
  const width = header.cells.length;
  let rows = 0;
  let emptyRows = 0;
  let current: string[] = [];
  const exact = (name: Name): string => {
    const place = header.places.get(name)?.[0];
    return place === undefined ? "" : (current[place] ?? "");
  };
  const text = (name: Name): string => exact(name).trim();

  return new RecordReader(header, (cells, line) => {
    if (!cells.some(isFilled)) {
      if ((emptyRows += 1) <= maxRows + SHEET_ROWS) return;
      throw new FileError(`The file has more than ${counted(maxRows + SHEET_ROWS)} empty rows.`);
    }
    // The header, which comes again where two files were joined.
    if (header.cells.every((cell, place) => cell === cells[place])) return;
    if ((rows += 1) > maxRows) throw tooManyRows(maxRows);
    if (cells.length > width && cells.slice(width).some(isFilled)) {
      const cause = `The row has ${counted(cells.length)} cells, and the header ${counted(width)}.`;
      const delimiter = header.delimiter === "\t" ? "a tab" : `"${header.delimiter}"`;
      return problems.add(line, `${cause} Put quotes around a cell that holds ${delimiter}.`);
    }
    current = cells;
    onRow({ line, columns: header.columns, text, exact });
  });
}

function objectReader<Name extends string>(
  columns: Columns<Name>,
  { maxRows }: Table<Name>,
  problems: Problems,
  onRow: (row: Row<Name>) => void,
): JsonLinesReader {
  let rows = 0;
  // Objects leave out the keys that they have no value for, but most have the same ones.
  const placesIn = remembering((keys) => placesOf(keys.split("\n"), columns));
  return new JsonLinesReader(problems, (keys, cells, line) => {
    if ((rows += 1) > maxRows) throw tooManyRows(maxRows);
    const places = placesIn(keys.join("\n"));
    const exact = (name: Name): string => cells[places.get(name)?.[0] ?? -1] ?? "";
    onRow({ line, columns, text: (name) => exact(name).trim(), exact });
  });
}

/**
 * Calls `onRow` for each row, in order; a row can be read only during that call. Bad rows are left
 * in `problems`. A fault that ends the reading is thrown, along with the problems so far.
 */
export async function readTable<Name extends string>(
  source: Source,
  table: Table<Name>,
  problems: Problems,
  onRow: (row: Row<Name>) => void,
): Promise<void> {
  let reader: RecordReader | JsonLinesReader | undefined;
  try {
    for await (const block of withHead(blocksOf(source, table.maxMegabytes), HEAD_BYTES)) {
      if (!reader && table.jsonLines && isJsonLines(block))
        reader = objectReader(table.jsonLines, table, problems, onRow);
      if (reader) {
        await reader.feed(block);
        continue;
      }
      const header = findHeader(block, table, table.others);
      // Counting first spares the wait, and the memory, of parsing all the way to the limit.
      const likelyRows = (((await sizeOf(source)) ?? 0) / block.length) * lineBreaks(block);
      const couldPass = likelyRows > table.maxRows / 2;
      if (couldPass && (await hasMoreRows(source, table.maxRows + header.line))) {
        throw tooManyRows(table.maxRows);
      }
      reader = rowReader(header, table, problems, onRow);
      await reader.feed(block.subarray(header.offset));
    }
    await reader?.feed(null);
  } catch (error) {
    throw error instanceof FileError ? problems.toError(error.message) : error;
  }
}
