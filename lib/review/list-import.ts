/** What `gatehouse lists import` does, for a file that an operator sends from the page. */
import type { OperatorContext } from "@/lib/auth/sessions";
import { readListFile } from "@/lib/evidence/lists/file";
import { importEntries } from "@/lib/evidence/lists/store";
import { counted, FileError } from "@/lib/platform/csv/file-error";
import { fail, ok, type Result } from "@/lib/platform/messages";
import { UsageError } from "@/lib/platform/usage-error";
import { plural } from "@/lib/risk/phrases";
import { isOneOf, LISTS } from "@/lib/risk/vocabulary";

export const LIST_IMPORT_PATH = "/admin/lists/import";

/** The page has fields where the command has flags. */
const withFieldNames = (message: string): string =>
  message.replace(/--date-order [dmy|]+/g, "“Date order”").replaceAll("--time-zone", "“Time zone”");

/** Returns what it did, in words. */
export async function importList(
  { db, now, operator }: OperatorContext,
  file: Uint8Array,
  field: (name: "list" | "date_order" | "time_zone") => string,
): Promise<Result<string>> {
  const [list, order] = [field("list"), field("date_order")];
  if (!isOneOf(LISTS, list)) return fail("entry_invalid", "Choose the allow or the block list.");
  const read = await readListFile(file, list, {
    dateOrder: order === "dmy" || order === "mdy" ? order : undefined,
    timeZone: field("time_zone").trim() || undefined,
  }).catch((error: unknown) => {
    if (error instanceof FileError || error instanceof UsageError) return error;
    throw error;
  });
  if (read instanceof Error) return fail("entry_invalid", `${withFieldNames(read.message)}\n`);
  const signature = { author: operator.email, at: now() };
  const { added, updated, unchanged } = await importEntries(db, list, read.rows, signature);
  const done = `The ${list} list: ${counted(added)} added, ${counted(updated)} updated, ${counted(unchanged)} unchanged.`;
  return ok(
    read.otherList > 0
      ? `${done} Left out ${plural(read.otherList, "row")} of the other list.`
      : done,
  );
}
