import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryAccounts } from "@/lib/evidence/replay/memory-accounts";
import { ban } from "@/lib/review/bans";
import { apiOf } from "@/lib/testing/api";
import { CARDS, withCustomer } from "@/lib/testing/billing";
import { install } from "@/lib/testing/harness";
import { resolveApiAccount } from "./api-account";

const GRACE = "grace@example.com";

async function withApi(t) {
  const api = await apiOf(t);
  const accountOf = ({ id }) => t.rows("attempts").find((row) => row.id === id).accountId;
  return {
    ...t,
    ...api,
    accountOf,
    ban: (attempt) => {
      const id = accountOf(attempt);
      return t.services.db.write((tx) => ban(t.services, tx, id, t.services.now()));
    },
    /** By the caller's id, and then by each Customer. */
    states: async (externalId, ...customers) =>
      [
        (await api.call(`GET /accounts/${externalId}/access`)).body,
        ...(await Promise.all(customers.map(api.access))),
      ].map(({ state }) => state),
  };
}

const rulesOf = ({ findings }) => findings.map(({ rule }) => rule);

test("a new external_id with a known email is a new account, tied by mailbox, with no second credit", async () => {
  const t = await withApi(await install());
  await t.signUp(GRACE);
  const bare = await t.attempt("registration", GRACE);
  const first = await t.attempt("login", GRACE, { external_id: "1" });
  expect([bare.free_credit, bare.findings, t.accountOf(first)]).toEqual([
    "granted",
    [],
    t.accountOf(bare),
  ]);

  const second = await t.attempt("registration", GRACE, { external_id: "2" });
  expect([second.free_credit, rulesOf(second)]).toEqual(["withheld", ["email_alias"]]);
  expect(second.customer).not.toBe(first.customer);
  expect(await t.attempt("login", GRACE)).toMatchObject({
    external_id: "2",
    customer: second.customer,
  });
  expect((await t.attempt("login", GRACE, { external_id: "1" })).customer).toBe(first.customer);

  await t.ban(first);
  const third = await t.attempt("registration", GRACE, { external_id: "3" });
  expect([third.decision, rulesOf(third)]).toEqual(["challenge", ["linked_abuser", "email_alias"]]);
  expect([await t.states("1"), await t.states("3")]).toEqual([["banned"], ["ok"]]);
});

test("changing one's email or Customer sheds no ban", async () => {
  const t = await withApi(await install());
  const first = await t.attempt("registration", GRACE, { external_id: "1" });
  await t.attempt("registration", "taken@example.com");
  await t.ban(first);
  const [second, third] = [t.company.subscribe({}).customer, t.company.subscribe({}).customer];
  for (const [email, more] of [
    ["new@example.com", { external_id: "1" }],
    ["taken@example.com", { external_id: "1" }],
    [null, { external_id: "1" }],
    ["newer@example.com", { customer: first.customer }],
    ["newer@example.com", { customer: second }],
    ["newest@example.com", { external_id: "1", customer: third }],
    ["last@example.com", { customer: second }],
  ])
    expect((await t.attempt("login", email, more)).decision, `${email}`).toBe("block");
  await t.run();
  expect(await t.states("1", first.customer, second, third)).toEqual(Array(4).fill("banned"));
  expect(rulesOf(await t.attempt("registration", GRACE, { external_id: "2" }))).toContain(
    "linked_abuser",
  );
  const taking = await t.attempt("login", GRACE, { external_id: "2", customer: first.customer });
  expect(taking.error.code).toBe("customer_taken");
});

test("a Customer named with a new id leaves the old id its account's ban, until it is erased", async () => {
  const t = await withApi(await install());
  const first = await t.attempt("registration", GRACE, { external_id: "1" });
  const { customer } = first;
  const second = await t.attempt("login", "new@example.com", { external_id: "2", customer });
  expect(t.accountOf(second)).toBe(t.accountOf(first));
  await t.ban(first);
  expect([await t.states("1"), await t.states("2")]).toEqual([["banned"], ["banned"]]);
  for (const external_id of ["1", "2", "1"])
    expect((await t.attempt("login", null, { external_id })).decision).toBe("block");

  expect((await t.call("DELETE /accounts/2")).body.erased).toBe(false);
  expect((await t.call("DELETE /accounts/1")).body.erased).toBe(true);
  expect(t.rows("replacedIds")).toEqual([]);
});

test("an id that was replaced by mistake is free again", async () => {
  const t = await withApi(await install());
  await t.attempt("login", GRACE, { external_id: "1", customer: "cus_bobs" });
  const bob = await t.attempt("login", "bob@example.com", {
    external_id: "2",
    customer: "cus_bobs",
  });
  await t.attempt("login", GRACE, { external_id: "1", customer: "cus_graces" });
  await t.ban(bob);
  expect([await t.states("1"), await t.states("2")]).toEqual([["ok"], ["banned"]]);
});

test.each([
  ["before", "catchUp"],
  ["after", "catchUp"],
  ["before", "runWithoutWebhooks"],
  ["after", "runWithoutWebhooks"],
])(
  "a debt from %s a change of email and Customer stays until it is paid, by %s",
  async (when, hear) => {
    const t = await withApi(await withCustomer());
    const { customer: old } = t.company.subscribe({ email: GRACE, card: CARDS.fails, usage: 4000 });
    const { customer } = t.company.subscribe({ email: "new@example.com" });
    await t.attempt("registration", GRACE, { external_id: "1", customer: old });
    await t[hear]();
    const steps = [
      () => t.endPeriod(),
      () => t.attempt("login", "new@example.com", { external_id: "1", customer }),
    ];
    for (const step of when === "before" ? steps : steps.reverse()) {
      await step();
      await t[hear]();
    }
    await t.run();
    await t[hear]();
    expect([await t.states("1", old, customer), t.marks()]).toEqual([
      Array(3).fill("limited"),
      ["unpaid"],
    ]);

    t.company.giveCard(old, CARDS.pays);
    t.company.call(
      `POST /v1/invoices/${t.rows("invoices").find(({ state }) => state === "unpaid").id}/pay`,
    );
    await t[hear]();
    expect([await t.states("1", old, customer), t.marks()]).toEqual([Array(3).fill("ok"), []]);
  },
);

test("a Customer that was named by mistake is free again once it is replaced", async () => {
  const t = await withApi(await install());
  await t.attempt("login", GRACE, { external_id: "1", customer: "cus_bobs" });
  const grace = await t.attempt("login", GRACE, { external_id: "1", customer: "cus_graces" });
  await t.attempt("login", "bob@example.com", { external_id: "2", customer: "cus_bobs" });
  await t.ban(grace);
  expect([await t.states("1", "cus_graces"), await t.states("2", "cus_bobs")]).toEqual([
    ["banned", "banned"],
    ["ok", "ok"],
  ]);
});

test.each([
  ["one email", [[GRACE, null]], [null]],
  ["one id with no email", [[null, "1"]], ["1"]],
  [
    "one id with two emails",
    [
      [GRACE, "1"],
      ["new@example.com", "1"],
    ],
    ["1"],
  ],
  [
    "one email with and without its id",
    [
      [GRACE, null],
      [GRACE, "1"],
    ],
    ["1"],
  ],
  [
    "one email with two ids",
    [
      [GRACE, null],
      [GRACE, "1"],
      [GRACE, "2"],
    ],
    ["1", "2"],
  ],
])("attempts at once for %s make one account for each user", async (_name, names, ids) => {
  const t = await install();
  const sent = Array(6).fill(names).flat();
  await Promise.all(
    sent.map(([email, externalId]) =>
      resolveApiAccount(t.services, { email, externalId, customer: null }),
    ),
  );
  expect(
    t
      .rows("accounts")
      .map(({ externalId }) => externalId)
      .sort(),
  ).toEqual(ids);
});

test("a replay puts rows in the accounts that the API would", async () => {
  const { services } = await install();
  const some = fc.constantFrom(null, null, "a", "b", "c");
  const row = fc
    .tuple(fc.constantFrom(null, "a", "A", "b", "c"), some, some)
    .filter(([email, id]) => email || id);
  for (const [run, rows] of fc
    .sample(fc.array(row, { minLength: 10, maxLength: 10 }), { numRuns: 40, seed: 15 })
    .entries()) {
    const [memory, live, replayed] = [new MemoryAccounts(), [], []];
    for (const [email, id, customer] of rows) {
      const names = {
        email: email && `${email}${run}@example.com`,
        externalId: id && `${id}${run}`,
        customer: customer && `cus_${customer}${run}`,
      };
      const account = await resolveApiAccount(services, names);
      if (!account.ok) continue;
      live.push(account.value.id);
      replayed.push(memory.idOf(names));
    }
    const shape = (ids) => ids.map((id) => ids.indexOf(id));
    expect(shape(replayed), JSON.stringify(rows)).toEqual(shape(live));
  }
});
