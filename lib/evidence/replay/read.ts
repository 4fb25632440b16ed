/** Reads a file of past attempts, or a user export. docs/files.md says what it accepts. */
import { Problems } from "@/lib/platform/csv/file-error";
import { readTable, type Row, type Table } from "@/lib/platform/csv/table";
import { TimeColumn, type TimeOptions } from "@/lib/platform/csv/times";
import { Cells } from "./cells";
import { FileRows } from "./file-rows";
import type { FileRow } from "./row";
import { USER_COLUMNS, UserReader, type Omission, type UserColumn } from "./user-export";

const DETAILS = [
  "ip",
  "user_agent",
  "device_id",
  "fingerprint",
  "customer",
  "score",
  "label",
] as const;
const aliases = { time: ["timestamp"], email: ["email_address"], ip: ["ip_address"] };

type Name = "time" | "type" | "email" | "external_id" | (typeof DETAILS)[number] | UserColumn;

const TABLE: Table<Name> = {
  required: ["time", "type", "email"],
  optional: ["external_id", ...DETAILS],
  aliases,
  others: [{ required: ["time", "type", "external_id"], optional: DETAILS, aliases }, USER_COLUMNS],
  jsonLines: USER_COLUMNS,
  maxRows: 5_000_000,
};

const PROGRESS_EVERY = 10_000;

export interface ReadOptions extends TimeOptions {
  onProgress?(rows: number): void;
  onOmission?(what: Omission): void;
}

/** The stand-in for a bad type is never returned, since the file is then refused. */
function attemptIn(row: Row<Name>, cells: Cells): Omit<FileRow, "time"> {
  const { line } = row;
  const type = cells.required("type", row.text("type"), line) ?? "login";
  const externalId = cells.optional("external_id", row.text("external_id"), line);
  const customer = cells.optional("customer", row.text("customer"), line);
  const email = row.text("email");
  return {
    line,
    type,
    email:
      (externalId ?? customer)
        ? cells.optional("email", email, line)
        : cells.required("email", email, line),
    ip: cells.optional("ip", row.text("ip"), line),
    userAgent: cells.optional("user_agent", row.text("user_agent"), line),
    deviceId: cells.optional("device_id", row.text("device_id"), line),
    fingerprint: cells.optional("fingerprint", row.text("fingerprint"), line),
    externalId,
    customer,
    score: cells.optional("score", row.text("score"), line),
    label: cells.optional("label", row.text("label"), line),
  };
}

export async function readReplayFile(file: string, options: ReadOptions): Promise<FileRows> {
  const rows = new FileRows();
  const problems = new Problems();
  const cells = new Cells(problems);
  const times = new TimeColumn<number>(
    { name: "time", dateMeans: "start", set: rows.setTime },
    options,
    problems,
  );
  const users = new UserReader(rows, cells, problems, times, options, (what) =>
    options.onOmission?.(what),
  );

  let count = 0;
  await readTable(file, TABLE, problems, (row) => {
    if (row.columns === USER_COLUMNS) users.read(row);
    else times.read(rows.add(attemptIn(row, cells)), row.text("time"), row.line);
    if ((count += 1) % PROGRESS_EVERY === 0) options.onProgress?.(count);
  });
  times.finish();
  users.finish();
  if (problems.any) throw problems.toError();
  if (count % PROGRESS_EVERY !== 0) options.onProgress?.(count);
  return rows;
}
