import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { readReplayFile } from "./read";

const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-export-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(lines, options = {}) {
  writeFileSync(path.join(folder, "users"), lines.join("\n"));
  const omitted = [];
  const rows = await readReplayFile(path.join(folder, "users"), {
    ...options,
    onOmission: (what) => omitted.push(what),
  });
  return { rows: [...rows], omitted };
}

const at = Date.parse;
const DIGEST = "$2b$10$not.a.real.digest";

test("Clerk's has no times, which its ids make up for", async () => {
  const { rows, omitted } = await read([
    "id,first_name,last_name,username,primary_email_address,primary_phone_number,verified_email_addresses,unverified_email_addresses,verified_phone_numbers,unverified_phone_numbers,totp_secret,password_digest,password_hasher",
    // The example user of Clerk's webhook docs, whose created_at is 1654012591514.
    `user_29w83sxmDNGwOuEthce5gg56FcC,Ada,,,ada@example.com,,ada@example.com,,,,SECRET,${DIGEST},bcrypt`,
    "user_2,,,,,+15555550100,,,+15555550100,,,,",
  ]);
  expect(rows).toMatchObject([
    { type: "registration", email: "ada@example.com", time: 1654012591000 },
    { externalId: "user_2", email: null, undated: true },
  ]);
  expect(omitted).toEqual(["time"]);
  expect(JSON.stringify(rows)).not.toMatch(/digest|SECRET/);
});

const AUTH0 = [
  {
    type: "registration",
    externalId: "auth0|1",
    email: "ada@example.com",
    time: at("2025-01-02T03:04:05.006Z"),
    ip: null,
  },
  { type: "login", externalId: "auth0|1", time: at("2025-06-01T00:00:00Z"), ip: "203.0.113.7" },
  { type: "registration", externalId: "sms|2", email: null },
];

test("Auth0's CSV has an apostrophe before each text", async () => {
  const { rows } = await read([
    "user_id,email,email_verified,created_at,last_login,last_ip",
    `"'auth0|1","'ada@example.com",true,2025-01-02T03:04:05.006Z,"'2025-06-01T00:00:00.000Z","'203.0.113.7"`,
    `"'sms|2",,,2025-01-03T00:00:00.000Z,,`,
  ]);
  expect(rows).toMatchObject(AUTH0);
});

test("Auth0's JSON lines leave out what a user lacks, and may have titles for keys", async () => {
  const { rows } = await read([
    '\uFEFF{"user_id":"auth0|1","email":"ada@example.com","identities":[{"user_id":"1"}],"created_at":"2025-01-02T03:04:05.006Z","last_login":"2025-06-01T00:00:00.000Z","last_ip":"203.0.113.7"}',
    "",
    '{"Id":"sms|2","Created At":"2025-01-03T00:00:00.000Z"}',
  ]);
  expect(rows).toMatchObject(AUTH0);
});

test("a broken JSON line is named, and not quoted", async () => {
  await expect(
    read(['{"user_id":"1"}', `{"passwordHash":"${DIGEST}`, '{"email":"a@example.com"}']),
  ).rejects.toThrow(
    /^Line 2: The line is not one whole JSON object.\nLine 3: The user's id is missing.$/,
  );
});

test("Supabase's has a last sign-in, and deleted users", async () => {
  const { rows, omitted } = await read([
    "instance_id,id,aud,role,email,encrypted_password,last_sign_in_at,raw_user_meta_data,created_at,deleted_at",
    `0,a1,authenticated,authenticated,ada@example.com,${DIGEST},2025-06-01 10:00:00.123456+00,"{""a"":1,""b"":2}",2025-01-02 03:04:05.5+00,null`,
    "0,b2,authenticated,authenticated,Zm9v,,,{},2025-01-02 03:04:05+00,2025-02-01 00:00:00+00",
  ]);
  expect(rows).toMatchObject([
    { type: "registration", externalId: "a1", time: at("2025-01-02T03:04:05.500Z") },
    { type: "login", externalId: "a1", time: at("2025-06-01T10:00:00.123Z") },
  ]);
  expect(omitted).toEqual(["deleted"]);
});

test("Stripe's ids are Customers, and its times are UTC whatever the flag says", async () => {
  const { rows, omitted } = await read(
    [
      "id,Description,Email,Name,Created (UTC),Delinquent",
      "cus_1,,ada@example.com,Ada,2025-03-10 10:00,false",
      "cus_2,,ask in person,,2025-03-10 11:00,false",
      "gcus_3,,guest@example.com,,2025-03-10 12:00,false",
    ],
    { timeZone: "Asia/Tokyo" },
  );
  expect(rows).toMatchObject([
    { customer: "cus_1", externalId: null, time: at("2025-03-10T10:00:00Z") },
    { customer: "cus_2", email: null },
  ]);
  expect(omitted).toEqual(["email", "guest"]);
});

test("attempts that lack a column are not taken for users", async () => {
  await expect(read(["time,user_id,email", "2025-01-01,1,a@example.com"])).rejects.toThrow(
    'has no column "type"',
  );
});

test("a stray line is no user", async () => {
  await expect(read(["id,email", "1,a@example.com", "```"])).rejects.toThrow(
    "Line 3: The user's id has no letter",
  );
  await expect(read(["id,email,logins", "1,a@example.com,4", "Total,,4"])).rejects.toThrow(
    "Line 3: The row is a total",
  );
});
