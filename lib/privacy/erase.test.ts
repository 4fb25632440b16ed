import { expect, test } from "vitest";
import * as schema from "@/db/schema";
import { DAY } from "@/lib/platform/time";
import { erasePerson } from "@/lib/review/privacy";
import { setEndpoint } from "@/lib/review/settings";
import { apiOf } from "@/lib/testing/api";
import { CARDS } from "@/lib/testing/billing";
import { withCredit } from "@/lib/testing/credit";
import { ELEVATED, install, visitor } from "@/lib/testing/harness";
import { applyRetention } from "@/lib/worker/worker";
import { deleteLapsedHashes } from "./erase";

const everything = (t) =>
  JSON.stringify(
    Object.keys(schema).flatMap((table) => (table === "throttles" ? [] : t.rows(table))),
  );
const kept = (t) =>
  t
    .rows("erasedKeys")
    .map(({ kind }) => kind)
    .sort();

test("erasure leaves hashes of the mailbox, the sign-up's device and the card, until they lapse", async () => {
  const t = await withCredit();
  await t.saveCard(CARDS.pays);
  await t.logIn("ada@example.com", { on: visitor("library") });
  const { key: card } = t.rows("links").find(({ kind }) => kind === "card");
  await erasePerson(t.admin, t.member.accountId);
  await t.catchUp();
  expect(kept(t)).toEqual(["card", "device", "unproved_mailbox"]);
  expect(everything(t)).not.toMatch(new RegExp(`ada@example|${card}|"4242"`));

  for (const [days, left] of [
    [364, 3],
    [2, 0],
  ]) {
    t.advance(days * DAY);
    await deleteLapsedHashes(t.services);
    expect(kept(t)).toHaveLength(left);
  }
});

test("none are left of an unfinished sign-up, or where the policy keeps none", async () => {
  const t = await withCredit();
  await t.signUp(ELEVATED);
  await erasePerson(t.admin, t.rows("accounts").at(-1).id);
  await t.setPolicy({ "freeCredit.erasedDays": "0" });
  await erasePerson(t.admin, t.member.accountId);
  expect([kept(t), t.rows("accounts").map(({ email }) => email)]).toEqual([[], [null, null]]);
});

test("an app reads access and erases by its own id, whatever that holds", async () => {
  const t = await withCredit();
  const external_id = "auth0|a/b %é";
  const path = `/accounts/${encodeURIComponent(external_id)}`;
  const { call } = t.api;
  await setEndpoint(t.admin, t.simulator.url);
  await t.api.attempt("registration", ELEVATED, { external_id, fingerprint: "print-of-hers" });
  const decider = await apiOf(t, "decide");
  expect((await decider.call(`GET ${path}/access`)).body).toMatchObject({
    state: "ok",
    free_credit: "withheld",
  });
  expect((await decider.call(`DELETE ${path}`)).status).toBe(403);

  expect(JSON.stringify(t.rows("deliveries"))).toContain("auth0");
  for (const erased of [true, false])
    expect(await call(`DELETE ${path}`)).toMatchObject({
      status: 200,
      body: { external_id, erased },
    });
  expect(everything(t)).not.toMatch(/elevated_scoring|auth0|print-of-hers/);
  expect(t.rows("audit").filter(({ action }) => action === "account_erased")).toMatchObject([
    { actor: "The key test" },
  ]);
  expect((await call(`GET ${path}/access`)).body.free_credit).toBe("granted");
  for (const id of ["%E0%A4%A", "%00", "x".repeat(256)])
    expect((await call(`DELETE /accounts/${id}`)).error).toMatchObject({
      code: "parameter_invalid",
      param: "external_id",
    });
});

async function withRing(settings) {
  const t = await withCredit(settings);
  const on = {
    device_id: "the-farms-device",
    ip: "198.51.100.4",
    fingerprint: "print-of-the-farm",
  };
  for (const name of ["ann", "bo", "cy", "dee"])
    await t.api.attempt("registration", `${name}@example.com`, { ...on, external_id: name });
  return t;
}

test("a ring's ties go with the last of its members", async () => {
  const t = await withRing();
  for (const name of ["ann", "bo", "cy"]) await t.api.call(`DELETE /accounts/${name}`);
  expect(JSON.stringify(t.rows("rings"))).toContain("the-farms-device");
  await t.api.call("DELETE /accounts/dee");
  expect(everything(t)).not.toMatch(/the-farm|198\.51/);
});

test("retention forgets the fingerprint with the address, and all that was made of them", async () => {
  const t = await withRing({ RETENTION_DAYS: "30" });
  t.advance(31 * DAY);
  await applyRetention(t.services, new AbortController().signal);
  expect(everything(t)).not.toMatch(/print-of-the-farm|198\.51/);
  expect(
    t.rows("links").filter(({ kind }) => /network|prefix|provider|browser|series/.test(kind)),
  ).toEqual([]);
});

test.each([
  ["mailbox", "a.da+again@gmail.com", "another"],
  ["device", "bo@gmail.com", "laptop"],
])(
  "an erased account's %s is let in again, with no free credit and no case",
  async (kind, email, device_id) => {
    const t = await install();
    const api = await apiOf(t);
    await api.attempt("registration", "ada@gmail.com", { external_id: "1", device_id: "laptop" });
    await api.call("DELETE /accounts/1");
    expect(await api.attempt("registration", email, { external_id: "2", device_id })).toMatchObject(
      {
        decision: "allow",
        free_credit: "withheld",
        findings: [{ summary: `The same ${kind} as an account that was erased within a day` }],
      },
    );
    expect(t.rows("cases")).toEqual([]);
  },
);
