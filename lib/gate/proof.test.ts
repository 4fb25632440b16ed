import { expect, test } from "vitest";
import { updateAccount } from "@/db/queries/accounts/accounts";
import { erasePerson } from "@/lib/review/privacy";
import { resolveRing } from "@/lib/review/rings/resolve";
import { alias, CLEAN, GRACE, OWNER, stranger, withAddresses } from "@/lib/testing/addresses";
import { CARDS } from "@/lib/testing/billing";
import { HIGHEST } from "@/lib/testing/harness";
import { verdictOf } from "@/lib/testing/rings";

const rulesOfLast = (t) =>
  t
    .rows("attempts")
    .at(-1)
    .evidence.findings.flatMap(({ rule, strength, withholds }) =>
      withholds || strength !== "weak" ? rule : [],
    );

async function byApi(t, email, device_id, outcome) {
  const attempt = await t.api.attempt("registration", email, { device_id, external_id: device_id });
  const member = t.newest();
  if (outcome) await t.api.finish(attempt.id, outcome);
  return { ...attempt, ...member };
}

test("sign-ups that never got in count against nobody, even when banned or erased", async () => {
  const t = await withAddresses();
  await t.signUp(alias(1), { on: stranger(1), radarSession: "" });
  await t.ban(t.newest());
  await t.ban(await byApi(t, alias(2), "failed", "failed"));
  await erasePerson(t.admin, (await byApi(t, GRACE, "erased", "failed")).accountId);
  const owner = await t.memberOf(await t.signUp(GRACE, { on: OWNER }));
  expect([rulesOfLast(t), await t.standingOf(owner)]).toEqual([[], CLEAN]);
});

test("a code frees the owner of a banned stranger's alias, at later logins too", async () => {
  const t = await withAddresses();
  await t.ban(await t.join(alias(1), stranger()));
  const owner = await t.join(GRACE, OWNER);
  expect(rulesOfLast(t)).toContain("linked_abuser");
  await t.logIn(GRACE, { on: OWNER });
  await t.saveCardOf(owner, CARDS.pays);
  expect([rulesOfLast(t), await t.standingOf(owner)]).toEqual([[], CLEAN]);
});

test("a confirmation takes the owner out of a ring of aliases, and no later one pulls them in", async () => {
  const t = await withAddresses();
  for (const n of [1, 2]) await t.join(alias(n), stranger(n));
  const owner = await t.join(GRACE, OWNER);
  expect(await t.standingOf(owner)).toMatchObject({ credit: "withheld", inRing: true, cases: 1 });
  await t.confirm(owner);
  for (const n of [3, 4]) await t.join(alias(n), stranger(n));
  expect([await t.standingOf(owner), t.rows("rings")[0].size]).toEqual([CLEAN, 4]);
});

test("a caller's success undoes a script's aliases at the owner's own domain, which their verdict doesn't block", async () => {
  const t = await withAddresses();
  const script = { user_agent: "curl/8.5.0", fingerprint: "the-script" };
  // From a hosting provider.
  for (const n of [1, 2, 3, 4])
    await t.api.attempt("registration", `me+a${n}@own.example`, {
      ...script,
      device_id: `d${n}`,
      ip: `5.9.${n}.10`,
    });
  const [{ id, ties }] = t.rows("rings");
  expect(ties.map(({ key }) => key)).toContain("domain:own.example");
  await resolveRing(t.services, id, verdictOf("abuse", { ban: true, blockDomains: true }));
  const owner = await byApi(t, "me@own.example", "owner");
  expect(owner.free_credit).toBe("withheld");
  await t.api.finish(owner.id);
  expect(await t.standingOf(owner)).toEqual(CLEAN);
});

test("an erased account that never proved its address counts only until someone does", async () => {
  const t = await withAddresses();
  await erasePerson(t.admin, (await t.join(GRACE, stranger())).accountId);
  const owner = await t.join(GRACE, OWNER);
  expect(await t.creditOf(owner)).toBe("withheld");
  await t.confirm(owner);
  expect(await t.creditOf(owner)).toBe("granted");

  await erasePerson(t.admin, owner.accountId);
  await erasePerson(t.admin, (await t.join(alias(1), stranger(2))).accountId);
  expect(await t.creditOf(await byApi(t, GRACE, "again", "success"))).toBe("withheld");
});

test("a mailbox has one credit, in whatever order its aliases are confirmed", async () => {
  const t = await withAddresses();
  const farm = [await t.join(alias(1), stranger(1)), await t.join(alias(2), stranger(2))];
  const credits = () => Promise.all(farm.map(t.creditOf));
  expect(await credits()).toEqual(["granted", "withheld"]);
  await t.confirm(farm[1]);
  expect(await credits()).toEqual(["withheld", "granted"]);
  await t.confirm(farm[0]);
  expect(await credits()).toEqual(["withheld", "granted"]);
});

test("aliases that wait for their codes together get one credit, and a third makes a ring", async () => {
  const t = await withAddresses();
  const codes = [];
  for (const n of [0, 1, 2]) {
    await t.signUp(alias(n), { on: stranger(n), radarSession: "" });
    codes.push(await t.code());
  }
  const two = await Promise.all([0, 1].map((n) => t.passCode(stranger(n), codes[n])));
  expect((await Promise.all(two.map(t.creditOf))).sort()).toEqual(["granted", "withheld"]);
  await t.passCode(stranger(2), codes[2]);
  expect(t.rows("rings")).toMatchObject([{ size: 3 }]);
});

test("on one device, proving an alias gains nothing and costs the first account nothing", async () => {
  const t = await withAddresses();
  const farm = [await t.join(alias(1), stranger()), await t.join(alias(2), stranger())];
  for (const member of farm.toReversed()) await t.confirm(member);
  expect(await Promise.all(farm.map(t.creditOf))).toEqual(["granted", "withheld"]);
});

test.each(["device", "card"])(
  "a banned account's %s still ties whoever proves an alias",
  async (by) => {
    const t = await withAddresses();
    const banned = await t.join(alias(1), stranger());
    await t.saveCardOf(banned, CARDS.pays);
    if (by === "device") await t.ban(banned);
    const next = await t.join(GRACE, by === "device" ? stranger() : OWNER);
    if (by === "card") {
      await t.ban(banned);
      await t.saveCardOf(next, CARDS.pays);
      await t.confirm(next);
    }
    const { credit, cases } = await t.standingOf(next);
    expect([credit, cases > 0]).toEqual(["withheld", true]);
  },
);

test("a ban follows a mailbox that was proved, or that an earlier release let in", async () => {
  const t = await withAddresses();
  await t.ban(await byApi(t, "ann@gmail.com", "ann", "success"));
  const older = await t.join("bo@gmail.com", stranger());
  await t.services.db.write((tx) => updateAccount(tx, older.accountId, { unprovedSince: null }));
  await t.ban(older);
  for (const name of ["ann", "bo"]) {
    const next = await byApi(t, `${name}+2@gmail.com`, `${name}2`, "success");
    expect(await t.standingOf(next)).toMatchObject({ credit: "withheld", cases: 1 });
  }
});

test("a caller's success proves only the address that it came with", async () => {
  const t = await withAddresses();
  const user = await byApi(t, "mallory@example.com", "mallory", "success");
  await byApi(t, GRACE, "mallory", "failed");
  await byApi(t, "mallory@example.com", "mallory", "success");
  await t.ban(user);
  expect(await t.standingOf(await t.join(GRACE, OWNER))).toEqual(CLEAN);
});

test("a proof changes nothing that Radar said", async () => {
  const t = await withAddresses();
  await t.setPolicy({
    "multi_accounting.decisions.elevated": "review",
    "multi_accounting.decisions.highest": "review",
  });
  await t.join(HIGHEST.replace("@", "+1@"), stranger());
  const owner = await t.join(HIGHEST, OWNER);
  await t.confirm(owner);
  expect(await t.standingOf(owner)).toMatchObject({ credit: "withheld", cases: 1 });
});
