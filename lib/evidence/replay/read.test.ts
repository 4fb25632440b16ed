import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { readReplayFile } from "./read";

const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-replay-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(text, options = {}) {
  writeFileSync(path.join(folder, "attempts.csv"), text);
  return [...(await readReplayFile(path.join(folder, "attempts.csv"), options))];
}

function readCells(cells) {
  const row = { time: "2026-12-21", type: "login", email: "ada@example.com", ...cells };
  return read(`${Object.keys(row).join(";")}\n${Object.values(row).join(";")}`);
}

test.each([
  [{ type: "Sign-Up" }, { type: "registration" }],
  [{ type: "SIGN_IN" }, { type: "login" }],
  [{ email: " A.da+1@Example.com " }, { email: "A.da+1@Example.com" }],
  [{ "IP Address": "::ffff:203.0.113.7" }, { ip: "203.0.113.7" }],
  [{ score: "67,5" }, { score: 67.5 }],
  [{ score: "0" }, { score: 0 }],
  [{ score: "6.8E+01" }, { score: 68 }],
  [{ label: "1.0" }, { label: "abuse" }],
  [{ label: "Fraud" }, { label: "abuse" }],
  [{ label: "FALSE" }, { label: "legitimate" }],
  [{ device_id: "00123" }, { deviceId: "00123" }],
  [{ device_id: "00000000-0000-0000-0000-000000000000" }, { deviceId: null }],
])("reads %j", async (cells, row) => {
  expect(await readCells(cells)).toMatchObject([row]);
});

test.each(["", "NULL", "N/A", "#N/A", "None", "NaN", "undefined", "-", "\\N", "(not set)"])(
  "%j is absent",
  async (none) => {
    expect(
      await readCells({ ip: none, user_agent: none, device_id: none, score: none, label: none }),
    ).toMatchObject([{ ip: null, userAgent: null, deviceId: null, score: null, label: null }]);
  },
);

test.each([
  [{ type: "logout" }, 'The type "logout" is neither'],
  [{ email: "" }, "The email is missing."],
  [{ email: "ada" }, 'The email "ada" is not'],
  [{ ip: "300.1.1.1" }, 'The ip "300.1.1.1" is not'],
  [{ score: "101" }, 'The score "101" is not'],
  [{ score: "-1" }, 'The score "-1" is not'],
  [{ label: "-1" }, 'The label "-1" is neither'],
  [{ device_id: "1.23E+15" }, 'The device_id "1.23E+15" has lost'],
])("refuses %j", async (cells, message) => {
  await expect(readCells(cells)).rejects.toThrow(`Line 2: ${message}`);
});

test("rows keep the file's order, and a late one settles the dates before it", async () => {
  const rows = await read("time,type,email\n03/04/2026,login,a@a.com\n21/01/2026,login,b@a.com");
  expect(rows.map((row) => row.time)).toEqual([Date.UTC(2026, 3, 3), Date.UTC(2026, 0, 21)]);
});

test("rows are judged oldest first, and of one moment sign-ups first, then in the file's order", async () => {
  const file = path.join(folder, "order.csv");
  const rows = ["22,login", "21,login", "21,signup", "21,login", "20,login"];
  writeFileSync(file, `time,type,email\n${rows.map((row) => `2026-12-${row},a@a.com\n`).join("")}`);
  expect([...(await readReplayFile(file, {})).inOrderOfTime()]).toEqual([4, 2, 1, 3, 0]);
});

test("a whole number that was saved with a decimal point is the same id", async () => {
  const rows = await read(
    "time,type,external_id,device_id\n2026-12-21,login,1001.0,7.0\n2026-12-21,login,10.01,v2.0",
  );
  expect(rows).toMatchObject([
    { externalId: "1001", deviceId: "7" },
    { externalId: "10.01", deviceId: "v2.0" },
  ]);
});

test("progress is told along the way and at the end", async () => {
  const told = [];
  await read(`time,type,email\n${"2026-12-21,login,a@a.com\n".repeat(10_500)}`, {
    onProgress: (rows) => told.push(rows),
  });
  expect(told).toEqual([10_000, 10_500]);
});

test("too many rows are refused before any is read", async () => {
  await expect(read(`time,type,email\n${"xx\n".repeat(5_000_100)}`)).rejects.toThrow(
    /^The file has more rows than the limit of 5,000,000/,
  );
});
