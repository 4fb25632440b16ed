/** Reads the user exports of Auth0, Clerk, Stripe and Supabase. Their other columns, secrets among them, are never looked at. */
import { isAbsent } from "@/lib/platform/csv/cells";
import type { Problems } from "@/lib/platform/csv/file-error";
import type { Row } from "@/lib/platform/csv/table";
import { TimeColumn, type TimeOptions } from "@/lib/platform/csv/times";
import { SECOND } from "@/lib/platform/time";
import type { Cells } from "./cells";
import type { FileRows } from "./file-rows";
import type { FileRow } from "./row";

export const USER_COLUMNS = {
  required: ["user_id", "email"] as const,
  optional: [
    "created_at",
    "Created (UTC)",
    "last_login",
    "last_ip",
    "deleted_at",
    "customer",
  ] as const,
  aliases: {
    user_id: ["id", "uid", "external_id"],
    email: ["primary_email_address", "email_address"],
    created_at: ["created"],
    last_login: ["last_sign_in_at"],
  },
  // A file of attempts that lacks a column must be told so, and not be taken for a list of users.
  unless: ["time", "timestamp", "type"],
};

export type UserColumn = (typeof USER_COLUMNS)["required" | "optional"][number];

/** What can't be taken from a user export: a whole user, or their email or time. */
export type Omission = "deleted" | "guest" | "email" | "time";

const BASE_62 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const KSUID_EPOCH = 1_400_000_000;
const BEFORE_CLERK = Date.UTC(2019, 0, 1);

/** Clerk's export may have no times, but its ids are KSUIDs, whose first 32 bits are the second they were made in. */
function timeOfClerkId(id: string, now: number): number | null {
  const digits = /^user_([0-9A-Za-z]{27})$/.exec(id)?.[1];
  if (!digits) return null;
  const bits = [...digits].reduce((sum, digit) => sum * 62n + BigInt(BASE_62.indexOf(digit)), 0n);
  const time = (Number(bits >> 128n) + KSUID_EPOCH) * SECOND;
  return time > BEFORE_CLERK && time <= now ? time : null;
}

export class UserReader {
  readonly #now = Date.now();
  readonly #utcTimes: TimeColumn<number>;

  constructor(
    private readonly rows: FileRows,
    private readonly cells: Cells,
    private readonly problems: Problems,
    private readonly times: TimeColumn<number>,
    { dateOrder }: TimeOptions,
    private readonly omit: (what: Omission) => void,
  ) {
    this.#utcTimes = new TimeColumn(
      { name: "time", dateMeans: "start", set: rows.setTime },
      { dateOrder },
      problems,
    );
  }

  /** Adds a user's sign-up, and their last login if the file has it. */
  read(row: Pick<Row<UserColumn>, "line" | "text">): void {
    const { rows, cells } = this;
    const { line } = row;
    const text = (name: UserColumn): string => {
      // Auth0 puts an apostrophe before every text, so that no spreadsheet runs it.
      const cell = row.text(name).replace(/^'/, "");
      return isAbsent(cell) ? "" : cell;
    };
    const id = text("user_id");
    if (id === "") this.problems.add(line, "The user's id is missing.");
    // Only the id is required, so a stray line would otherwise become a user.
    else if (!/[\p{L}\p{N}]/u.test(id) || /\p{Cc}/u.test(id))
      this.problems.add(line, "The user's id has no letter or digit, or has a control character.");
    else if (/^(grand |sub)?totals?:?$/i.test(id) && !text("email"))
      this.problems.add(line, "The row is a total, and not a user. Remove it.");
    const leftOutAs = text("deleted_at") ? "deleted" : id.startsWith("gcus_") && "guest";
    if (leftOutAs) this.omit(leftOutAs);
    if (leftOutAs || id === "") return;

    // Nobody can correct an export, so one odd address must not refuse it.
    const email = cells.readers.email(text("email")) ?? null;
    if (email === null && text("email")) this.omit("email");
    const isCustomer = id.startsWith("cus_");
    const user: Omit<FileRow, "time"> = {
      line,
      type: "login",
      email,
      ip: null,
      userAgent: null,
      deviceId: null,
      fingerprint: null,
      externalId: isCustomer ? null : cells.required("external_id", id, line),
      customer: cells.optional("customer", isCustomer ? id : text("customer"), line),
      score: null,
      label: null,
    };
    const signUp = { ...user, type: "registration", listsUser: true } as const;
    if (text("Created (UTC)")) this.#utcTimes.read(rows.add(signUp), text("Created (UTC)"), line);
    else if (text("created_at")) this.times.read(rows.add(signUp), text("created_at"), line);
    else this.#addDatedById(signUp, id);
    if (!text("last_login")) return;

    const login = { ...user, ip: cells.readers.ip(text("last_ip")) ?? null };
    this.times.read(rows.add(login), text("last_login"), line);
  }

  #addDatedById(signUp: Omit<FileRow, "time">, id: string): void {
    const time = timeOfClerkId(id, this.#now);
    this.rows.setTime(this.rows.add({ ...signUp, undated: time === null }), time ?? this.#now);
    if (time === null) this.omit("time");
  }

  /** Call after the last row. */
  finish(): void {
    this.#utcTimes.finish();
  }
}
