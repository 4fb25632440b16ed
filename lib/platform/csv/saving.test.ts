/** Properties that hold for both readers. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { readListFile } from "@/lib/evidence/lists/file";
import { readReplayFile } from "@/lib/evidence/replay/read";
import { UsageError } from "@/lib/platform/usage-error";
import { FileError } from "./file-error";

const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-saving-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function readReplay(bytes, options = {}) {
  writeFileSync(path.join(folder, "replay.csv"), bytes);
  return [...(await readReplayFile(path.join(folder, "replay.csv"), options))];
}
const readList = async (bytes, options = {}) => (await readListFile(bytes, "block", options)).rows;

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(text, "utf16le"),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  (text) => Buffer.from(text, "utf16le").swap16(),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
];

const written = (locale, year) => {
  const part = "numeric";
  const parts = { year, month: part, day: part, hour: part, minute: "2-digit", second: "2-digit" };
  return new Intl.DateTimeFormat(locale, { ...parts, timeZone: "UTC" }).format;
};

const TIMES = [
  { write: (time) => new Date(time).toISOString() },
  { write: (time) => new Date(time).toUTCString() },
  { write: (time) => String(time) },
  { write: (time) => String(time / 1000) },
  { write: (time) => (time / 86_400_000 + 25569).toFixed(6).replace(".", ",") },
  { write: written("de-DE", "numeric") },
  { write: written("en-US", "2-digit"), dateOrder: "mdy" },
  { write: written("en-GB", "numeric"), dateOrder: "dmy" },
];

const ways = fc.record({
  encode: fc.constantFrom(...ENCODINGS),
  times: fc.constantFrom(...TIMES),
  delimiter: fc.constantFrom(",", ";", "\t"),
  ends: fc.array(fc.constantFrom("\n", "\r\n", "\r", "\n\n", "\r\n \r\n"), {
    minLength: 1,
    maxLength: 3,
  }),
  title: fc.constantFrom([], ["Café export, December; all", ""]),
  rename: fc.constantFrom(
    (name) => name,
    (name) => name.toUpperCase().replace("_", " "),
  ),
  pad: fc.constantFrom("", " "),
  turn: fc.nat(8),
  quoteAll: fc.boolean(),
  ragged: fc.boolean(),
  declared: fc.boolean(),
});

function save(header, rows, way) {
  const cell = (value) => {
    const text = String(value ?? "");
    const quoted = way.quoteAll || /["\r\n]/.test(text) || text.includes(way.delimiter);
    return way.pad + (quoted ? `"${text.replaceAll('"', '""')}"` : text) + way.pad;
  };
  const table = [[...header.map(way.rename), "extra"], ...rows.map((row) => [...row, ""])];
  const lines = table.map((row) => {
    const cells = row.map((_, place) => row[(place + way.turn) % row.length]);
    while (way.ragged && (cells.at(-1) ?? "") === "") cells.pop();
    return cells.map(cell).join(way.delimiter);
  });
  const all = [...(way.declared ? [`sep=${way.delimiter}`] : []), ...way.title, ...lines];
  return way.encode(all.map((line, at) => line + way.ends[at % way.ends.length]).join(""));
}

const time = fc
  .integer({ min: 1_600_000_000, max: 1_900_000_000 })
  .map((seconds) => seconds * 1000);
const text = fc.string({ unit: fc.constantFrom(...'aé€ ,;\t"\n') }).map((middle) => `x${middle}x`);

test("any way of saving a replay gives the same rows", async () => {
  const attempt = fc.record({
    time,
    type: fc.constantFrom("registration", "login"),
    email: fc.constantFrom("Ada@example.com", "zoë@example.org"),
    ip: fc.option(fc.ipV4()),
    userAgent: fc.option(text),
    deviceId: fc.option(fc.uuid({ version: 4 })),
    score: fc.option(fc.nat(1000).map((tenths) => tenths / 10)),
    label: fc.constantFrom("abuse", "legitimate", null),
  });
  const header = ["time", "type", "email", "ip", "user_agent", "device_id", "score", "label"];
  await fc.assert(
    fc.asyncProperty(fc.array(attempt), ways, async (attempts, way) => {
      const rows = attempts.map((row) =>
        Object.values({ ...row, time: way.times.write(row.time) }),
      );
      expect(await readReplay(save(header, rows, way), way.times)).toMatchObject(attempts);
    }),
  );
});

test("any way of saving a list gives the same rows", async () => {
  const entry = fc.record({
    value: fc.ipV4(),
    kind: fc.constant("ip"),
    note: fc.option(text),
    expiresAt: fc.option(time),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(entry, { selector: (row) => row.value }),
      ways,
      async (entries, way) => {
        const rows = entries.map((row) => [
          row.value,
          row.kind,
          row.note,
          row.expiresAt && way.times.write(row.expiresAt),
        ]);
        const bytes = save(["value", "kind", "note", "expires"], rows, way);
        expect(await readList(bytes, way.times)).toEqual(entries);
      },
    ),
  );
});

test.each([
  ["replay", readReplay, "time,type,email,ip,score\n"],
  ["list", readList, "value,expires,note\n"],
])("any bytes give a %s or a plain refusal", async (_, read, header) => {
  const word = fc.constantFrom(
    ...',,"\n\r;\t\0 /:-@',
    "03/04/2026",
    "1E+999",
    "99999",
    "::1",
    "a.com",
    "login",
    "\xff\xfe",
  );
  const piece = fc.oneof(
    fc.uint8Array(),
    word.map((one) => Buffer.from(one, "latin1")),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom("", header),
      fc.array(piece, { size: "medium" }),
      async (start, pieces) => {
        await read(Buffer.concat([Buffer.from(start), ...pieces])).catch((error) => {
          if (!(error instanceof FileError || error instanceof UsageError)) throw error;
          expect(error.message).not.toMatch(/(?!\n)\p{Cc}/u);
        });
      },
    ),
  );
});
