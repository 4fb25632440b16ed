/** A list as a CSV file, in and out. docs/files.md says what an import accepts. */
import { isAbsent, spellings } from "@/lib/platform/csv/cells";
import { Problems, shown } from "@/lib/platform/csv/file-error";
import { readTable, type Row } from "@/lib/platform/csv/table";
import { TimeColumn, type TimeOptions } from "@/lib/platform/csv/times";
import { unguard } from "@/lib/platform/csv/write";
import { emailKey } from "@/lib/platform/email";
import type { EntryKind, ListName } from "@/lib/risk/vocabulary";
import { MAX_NOTE, readEntryValue } from "./entry";

export interface ListRow {
  kind: EntryKind;
  value: string;
  note: string | null;
  expiresAt: number | null;
}

export const LIST_LIMITS = { maxRows: 100_000, maxMegabytes: 20 };

const TABLE = {
  required: ["value"] as const,
  optional: ["kind", "note", "expires", "list"] as const,
  aliases: { note: ["notes"], expires: ["expires_at", "expiry", "expiry_date", "expiration"] },
  ...LIST_LIMITS,
};

type Name = (typeof TABLE)["required" | "optional"][number];

const kindOf = spellings<EntryKind>({
  email: ["emails", "email_address"],
  domain: ["domains", "email_domain"],
  ip: ["ips", "ip_address", "ip_range", "range", "cidr", "network", "ipv4", "ipv6"],
  device: ["devices", "device_id"],
});

const listOf = spellings<ListName>({
  allow: ["allowed", "allow_list", "whitelist"],
  block: ["blocked", "block_list", "blacklist", "deny", "deny_list"],
});

function readEntry(row: Row<Name>): ReturnType<typeof readEntryValue> {
  const text = row.text("kind");
  const kind = isAbsent(text) ? null : kindOf(text);
  if (kind !== undefined) return readEntryValue(unguard(row.text("value")), kind);
  return { problem: `The kind ${shown(text)} is not email, domain, ip or device.` };
}

/** Keeps the first of each entry. Repeats that disagree are refused, since either could be meant. */
function withoutRepeats(entries: Map<number, ListRow>, problems: Problems): ListRow[] {
  const firsts = new Map<string, { line: number; entry: ListRow }>();
  for (const [line, entry] of entries) {
    const key = `${entry.kind} ${entry.kind === "email" ? emailKey(entry.value) : entry.value}`;
    const first = firsts.get(key);
    if (!first) {
      firsts.set(key, { line, entry });
      continue;
    }
    // An expiry that couldn't be read is NaN: it has been named already, and differs from nothing.
    const expiries = [first.entry.expiresAt, entry.expiresAt];
    const otherExpiry = expiries[0] !== expiries[1] && !expiries.includes(NaN);
    if (first.entry.note === entry.note && !otherExpiry) continue;
    const what = otherExpiry ? "expiry" : "note";
    problems.add(
      line,
      `${shown(entry.value)} is also on line ${first.line}, with another ${what}.`,
    );
  }
  return Array.from(firsts.values(), ({ entry }) => entry);
}

/** Reads a path or an upload's bytes. `otherList` counts the rows that name the other list. */
export async function readListFile(
  source: string | Uint8Array,
  list: ListName,
  options: TimeOptions,
): Promise<{ rows: ListRow[]; otherList: number }> {
  const problems = new Problems();
  const expiries = new TimeColumn<Pick<ListRow, "expiresAt">>(
    { name: "expiry", dateMeans: "end", set: (entry, time) => (entry.expiresAt = time) },
    options,
    problems,
  );
  const entries = new Map<number, ListRow>();
  let otherList = 0;

  await readTable<Name>(source, TABLE, problems, (row) => {
    const named = isAbsent(row.text("list")) ? list : listOf(row.text("list"));
    const expires = row.text("expires");
    const lasts = isAbsent(expires) || expires.toLowerCase() === "never";
    if (named && named !== list) {
      otherList += 1;
      if (!lasts) expiries.learnOrder(expires, row.line);
      return;
    }
    if (!named) {
      problems.add(row.line, `The list ${shown(row.text("list"))} is neither allow nor block.`);
    }

    const read = readEntry(row);
    if ("problem" in read) problems.add(row.line, read.problem);
    const note = unguard(row.exact("note")) || null;
    if (note && [...note].length > MAX_NOTE) {
      problems.add(row.line, `The note is longer than the limit of ${MAX_NOTE} characters.`);
    }
    const expiresAt = lasts ? null : NaN;
    const entry = "problem" in read ? null : { ...read, note, expiresAt };
    if (!lasts) expiries.read(entry ?? { expiresAt }, expires, row.line);
    if (entry) entries.set(row.line, entry);
  });
  expiries.finish();
  const rows = withoutRepeats(entries, problems);
  if (problems.any) throw problems.toError();
  return { rows, otherList };
}

export const LIST_HEADER = ["value", "kind", "note", "expires", "list", "author", "added"];

/** One row of an export, for `csvLines`. */
export function listLine(
  entry: ListRow & { list: ListName; author: string; createdAt: number },
): (string | null)[] {
  const expires = entry.expiresAt === null ? null : new Date(entry.expiresAt).toISOString();
  const added = new Date(entry.createdAt).toISOString();
  return [entry.value, entry.kind, entry.note, expires, entry.list, entry.author, added];
}
