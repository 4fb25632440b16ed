import { expect, test } from "vitest";
import { findMember } from "@/lib/auth/sessions";
import { asDemo } from "@/lib/demo/controls";
import { enterCode } from "@/lib/gate/challenge";
import { logIn } from "@/lib/gate/log-in";
import { signUp } from "@/lib/gate/sign-up";
import { workUntilIdle } from "@/lib/jobs/worker";
import { loadPlan } from "@/lib/plan/plan";
import { prepay } from "@/lib/plan/prepay";
import { spend } from "@/lib/plan/spend";
import { getStatement } from "@/lib/plan/statement";
import { install, visitor } from "@/lib/testing/harness";
import { HANDLERS } from "@/lib/worker/worker";
import { createFarmScene } from "./farm-scene";

/** Without SMTP, as in the demo, so that mail goes to the mailbox. */
async function openStage() {
  const site = await install({ SMTP_URL: undefined });
  const services = asDemo(site.services, site.simulator);
  const { demo } = services;
  const work = () => workUntilIdle(services, HANDLERS);
  async function visit(kind, { radarSession } = {}) {
    const { type, email, password, deviceId } = (await demo.gate.invite(kind)).value;
    radarSession ??= site.company.radarSession(deviceId);
    const browser = demo.gate.follow(visitor(), deviceId);
    await (type === "login" ? logIn : signUp)(services, { email, password, radarSession }, browser);
    await work();
    return demo.gate.read();
  }
  return { ...site, services, demo, work, visit };
}

const outline = (steps) =>
  steps.map(({ title, word, waiting }) => [title, waiting ? "waiting" : word].join(" ").trim());

test("an honest visitor gets in, however many came before", async () => {
  const { visit, requestsTo } = await openStage();
  await visit("farmer");
  for (let n = 0; n < 6; n++) await visit("honest");
  const { state, steps } = await visit("honest");
  expect(state).toBe("let_in");
  expect(outline(steps)).toEqual([
    "Create a Radar Session",
    "Create a Customer",
    "Ask Radar normal",
    "Run our own rules",
    "Decide allow",
    "Report the outcome",
  ]);
  expect(steps[3].findings).toEqual([]);
  expect(JSON.parse(steps[2].call.request)).toEqual(
    requestsTo("/customer_evaluations").at(-1).params,
  );
  for (const { call, source } of steps.filter((step) => step.call))
    expect(source.code).toContain(call.path.split("/").at(-1));
});

test("a farmer is blocked, by Radar's score and with our finding", async () => {
  const { state, steps } = await (await openStage()).visit("farmer");
  expect(state).toBe("stopped");
  expect(outline(steps)).toEqual(expect.arrayContaining(["Ask Radar highest", "Decide block"]));
  expect(steps[3].findings.map(({ rule }) => rule)).toContain("same_device");
});

test.each([
  ["honest", "At Radar’s level, the policy allows."],
  ["farmer", "At Radar’s level, the policy blocks. On our findings, the policy challenges."],
  ["sharer", "At Radar’s level, the policy challenges. On our findings, the policy"],
])("the %s visitor's decision repeats neither the score nor a finding", async (kind, reasoning) => {
  const { steps } = await (await openStage()).visit(kind);
  const { text, stored } = steps.find(({ title }) => title === "Decide");
  expect(text).toContain(reasoning);
  expect(text).not.toMatch(/\d/);
  expect(stored.explanation).toMatch(/\(score \d+\)/);
});

test.each([
  ["sharer", undefined, "Ask Radar highest"],
  ["ad_blocker", "", "Create a Radar Session missing"],
])("a visitor of the kind %s needs the mailed code", async (kind, radarSession, cause) => {
  const { visit, services, demo, work } = await openStage();
  const { state, steps, code } = await visit(kind, { radarSession });
  expect(state).toBe("challenged");
  expect(outline(steps)).toContain(cause);
  expect(outline(steps).slice(-2)).toEqual(["Decide challenge", "Report the outcome waiting"]);
  await enterCode(services, code, demo.gate.browser(visitor()));
  await work();
  const after = await demo.gate.read();
  expect([after.state, outline(after.steps).at(-1)]).toEqual(["let_in", "Report the outcome"]);
});

test("while Stripe is down a visitor gets in, and is scored once it is back", async () => {
  const { visit, demo, work } = await openStage();
  await demo.setCondition("down");
  const { state, steps } = await visit("stripe_down");
  expect(state).toBe("let_in");
  expect(outline(steps).slice(-4)).toEqual([
    "Create a Customer failed",
    "Run our own rules",
    "Decide allow",
    "Ask Radar later waiting",
  ]);
  await demo.setCondition("up");
  await work();
  expect(outline((await demo.gate.read()).steps).slice(-4)).toEqual([
    "Decide allow",
    "Create a Customer",
    "Ask Radar normal",
    "Report the outcome",
  ]);
});

test("a form can name no device but the invited visitor's", async () => {
  const { demo } = await openStage();
  await demo.gate.invite("honest");
  expect(demo.gate.follow(visitor(), "dev_another")).toEqual(visitor());
});

test("a farm becomes one ring and loses the credit, and honest people keep theirs", async () => {
  const { services, company, asOperator, work, rows } = await openStage();
  await asOperator();
  const farm = createFarmScene(services, company, { signUps: 24, pauseBefore: () => 0 });
  farm.start();
  farm.start();
  await expect.poll(async () => (await farm.read()).state).toBe("sent");
  const { signUps } = await farm.read();
  const count = (honest, key) => signUps.filter((one) => one.honest === honest && one[key]).length;
  expect(await rows("attempts")).toHaveLength(24);
  expect([count(true, "gotCredit"), count(true, "inRing")]).toEqual([3, 0]);
  expect(count(false, "inRing")).toBe(21);
  expect(count(false, "gotCredit")).toBeLessThan(10);

  expect((await farm.resolve()).ok).toBe(true);
  await work();
  const { state, steps } = await farm.read();
  expect(state).toBe("resolved");
  expect(outline(steps)).toEqual([
    "Ask Radar normal",
    "Run our own rules",
    "Stop the free credit withheld",
    "Form a ring",
    "Carry out the verdict abuse",
    "The farmer tries again block",
  ]);
  expect(steps.at(-1).text).toMatch(/is on the block list\. On our findings/);
  expect((await rows("accounts")).filter(({ bannedAt }) => bannedAt)).toHaveLength(21);

  // The blocked try has joined the first ring. The next farm is another person's.
  farm.start();
  await expect.poll(async () => (await farm.read()).state).toBe("sent");
  expect((await rows("rings")).map(({ size }) => size).sort()).toEqual([21, 22]);
});

test("closing ends a farm that is being sent", async () => {
  const { demo, rows } = await openStage();
  demo.farm.start();
  await demo.close();
  expect((await demo.farm.read()).state).toBe("sent");
  expect(await rows("attempts")).toEqual([]);
});

test.each([
  ["trusted", "normal", ["Scan: ask Radar low"], true],
  ["doubtful", "elevated", ["Scan: ask Radar elevated", "Restrict the usage limited"], false],
])("a %s subscriber's jump in usage is scanned", async (_who, level, ending, mayGoOn) => {
  const { services, demo, work } = await openStage();
  await loadPlan(services, new AbortController().signal);
  await demo.billing.subscribe(level);
  await work();
  const member = await findMember(services, demo.billing.subscriber().token);
  await spend(services, member, 1000);
  await work();
  expect(outline(await demo.billing.steps()).slice(3)).toEqual(ending);
  expect((await spend(services, member, 1000)).ok).toBe(mayGoOn);
});

test("a risky subscriber is scanned, prepays, and has the invoice covered", async () => {
  const { services, demo, work, company, advance } = await openStage();
  await loadPlan(services, new AbortController().signal);
  expect((await demo.billing.subscribe("highest")).ok).toBe(true);
  await work();
  const member = await findMember(services, demo.billing.subscriber().token);
  await spend(services, member, 1000);
  await work();
  const { prepayment } = await getStatement(services, member);
  await prepay(services, member, { ...prepayment, radarSession: company.radarSession("laptop") });
  await work();
  demo.skip("period");
  // No webhook comes here, so the customer's page finds that its copy is old.
  advance(6000);
  await getStatement(services, member);
  await work();
  const steps = await demo.billing.steps();
  expect(outline(steps)).toEqual([
    "Start the plan",
    "Send the usage",
    "Scan: preview the next invoice",
    "Scan: ask Radar highest",
    "Restrict the usage prepayment_required",
    "Charge the prepayment",
    "Credit it to the Customer",
    "Read the invoice paid",
  ]);
  expect(steps.map(({ text }) => text.match(/\$?\d[\d.]*\d/g) ?? []).flat()).toEqual(
    "900 $9.00 $18.00 $18.00 $18.00 $9.00 $9.00".split(" "),
  );
});
