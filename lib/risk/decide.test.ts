import fc from "fast-check";
import { expect, test } from "vitest";
import { keyOfEntry, keysOfAttempt } from "@/lib/evidence/lists/match";
import { policyWith } from "@/lib/testing/judge";
import { decide } from "./attempt-policy";
import { decideLate } from "./late-policy";
import { RULE_NAMES } from "./catalog";
import { mailboxOf } from "./mail/mailbox";
import { DEFAULT_POLICY, strictness } from "./policy";
import { fieldsOf, readPolicyFields } from "./policy-fields";
import { DECISIONS, ENTRY_KINDS, LISTS, SCORED_LEVELS, STRENGTHS } from "./vocabulary";

const finding = (strength, rule = "same_device") => ({
  rule,
  strength,
  summary: "Something",
  basis: [rule],
});
const signUp = {
  type: "registration",
  score: 20,
  riskLevel: "normal",
  unscoredReason: null,
  radarSessionState: "sent",
  byApi: false,
  findings: [],
};

const ladder = fc
  .array(fc.constantFrom(...DECISIONS), { minLength: 4, maxLength: 4 })
  .map((four) => four.sort((a, b) => strictness(a) - strictness(b)));
const anyPolicy = fc
  .tuple(
    ladder,
    ladder,
    fc.option(fc.integer({ min: 0, max: 90 })),
    fc.integer({ min: 1, max: 40 }),
  )
  .map(([radar, ours, from, devices]) =>
    policyWith((policy) => {
      for (const signal of [policy.multi_accounting, policy.account_sharing]) {
        signal.decisions = Object.fromEntries(
          SCORED_LEVELS.map((level, index) => [level, radar[index]]),
        );
        signal.thresholds = { elevated: from, highest: from === null ? null : from + 9.5 };
      }
      policy.findings = { moderate: ours[1], strong: ours[3] };
      policy.rules.many_devices.limits.devices = devices;
    }),
  );
const anyFinding = fc
  .tuple(fc.constantFrom(...STRENGTHS), fc.constantFrom(...RULE_NAMES))
  .map((parts) => finding(...parts));
const strongestFirst = (findings) =>
  findings.toSorted((a, b) => STRENGTHS.indexOf(b.strength) - STRENGTHS.indexOf(a.strength));
const anyFacts = fc.record({
  type: fc.constantFrom("registration", "login"),
  score: fc.option(fc.integer({ min: 0, max: 100 })),
  riskLevel: fc.option(fc.constantFrom(...SCORED_LEVELS)),
  radarSessionState: fc.constantFrom("sent", "missing", "refused"),
  knownDevice: fc.boolean(),
  byApi: fc.boolean(),
  findings: fc.array(anyFinding, { maxLength: 3 }).map(strongestFirst),
  listed: fc.array(
    fc.record({
      list: fc.constantFrom(...LISTS),
      kind: fc.constantFrom(...ENTRY_KINDS),
      value: fc.constant("x"),
    }),
    { maxLength: 2 },
  ),
});

test.each([
  [["weak", "weak", "weak"], "allow"],
  [["moderate", "weak"], "review"],
  [["moderate", "moderate"], "challenge"],
  [["strong"], "challenge"],
  [["strong", "strong", "strong"], "challenge"],
])("findings that are %j give %s", (strengths, decision) => {
  const ruling = decide(
    { ...signUp, findings: strengths.map((strength) => finding(strength)) },
    DEFAULT_POLICY,
  );
  expect([ruling.decision, ruling.suspicion !== null]).toEqual([decision, decision !== "allow"]);
});

test("another finding never makes a decision milder, and a weak one changes nothing", () => {
  fc.assert(
    fc.property(anyPolicy, anyFacts, anyFinding, (policy, facts, more) => {
      const before = decide(facts, policy).decision;
      const after = decide(
        { ...facts, findings: strongestFirst([...facts.findings, more]) },
        policy,
      ).decision;
      return more.strength === "weak" ? after === before : strictness(after) >= strictness(before);
    }),
  );
});

test("under any policy a ban blocks, an allow list beats all else, and monitor mode stops nobody", () => {
  fc.assert(
    fc.property(anyPolicy, anyFacts, (policy, facts) => {
      const monitoring = structuredClone(policy);
      monitoring.multi_accounting.mode = monitoring.account_sharing.mode = "monitor";
      expect(decide({ ...facts, banned: true }, monitoring).decision).toBe("block");
      expect(decide(facts, monitoring)).toMatchObject({
        decision: "allow",
        onPass: null,
        policyDecision: decide(facts, policy).decision,
      });
      const listed = [...facts.listed, { list: "allow", kind: "device", value: "d" }];
      expect(decide({ ...facts, listed }, policy)).toMatchObject({
        decision: "allow",
        suspicion: null,
      });
    }),
  );
});

test("by default only Radar or a block list blocks", () => {
  fc.assert(
    fc.property(anyFacts, (facts) => {
      const mayBlock =
        facts.riskLevel === "highest" || facts.listed.some(({ list }) => list === "block");
      return mayBlock || decide(facts, DEFAULT_POLICY).decision !== "block";
    }),
  );
});

test.each([
  ["email", "highest", false, "challenge"],
  ["domain", "elevated", false, "challenge"],
  ["domain", "normal", false, "allow"],
  ["email", "highest", true, "allow"],
  ["ip", "highest", false, "allow"],
])("an allowed %s at level %s, by API %s: %s", (kind, riskLevel, byApi, decision) => {
  const facts = { ...signUp, riskLevel, byApi, listed: [{ list: "allow", kind, value: "x" }] };
  expect(decide(facts, DEFAULT_POLICY)).toMatchObject({ decision, suspicion: null });
});

test("a finding of a kind of abuse that is monitored is recorded, and stops nobody", () => {
  const policy = policyWith((draft) => (draft.non_payment_abuse.mode = "monitor"));
  const ruling = decide({ ...signUp, findings: [finding("strong", "linked_abuser")] }, policy);
  expect(ruling).toMatchObject({
    decision: "allow",
    policyDecision: "challenge",
    suspicion: { kind: "non_payment_abuse" },
  });
});

test("an allowed domain excuses a late score only where the address was shown to be theirs", () => {
  const late = {
    ...signUp,
    riskLevel: "highest",
    listed: [{ list: "allow", kind: "domain", value: "x" }],
  };
  expect(decideLate({ ...late, decision: "allow" }, DEFAULT_POLICY)).toMatchObject({
    pausesUsage: true,
  });
  expect(decideLate({ ...late, decision: "challenge" }, DEFAULT_POLICY)).toBeNull();
});

test("thresholds take the place of Radar's level, but never make a level of none", () => {
  const policy = policyWith(
    (draft) => (draft.multi_accounting.thresholds = { elevated: 20, highest: 90 }),
  );
  expect(decide(signUp, policy)).toMatchObject({
    decision: "challenge",
    explanation: expect.stringContaining("thresholds make elevated"),
  });
  expect(decide({ ...signUp, score: 80, riskLevel: "highest" }, policy).decision).toBe("challenge");
  expect(decide({ ...signUp, score: null, riskLevel: "highest" }, policy).decision).toBe("block");
  expect(
    decide({ ...signUp, score: 95, riskLevel: null, unscoredReason: "unknown_level" }, policy)
      .decision,
  ).toBe("allow");
});

test("any policy comes back from its form unchanged", () => {
  fc.assert(
    fc.property(anyPolicy, (policy) => {
      const fields = fieldsOf(policy);
      expect(readPolicyFields((path) => fields[path])).toEqual({ policy });
    }),
  );
});

test("a field that holds nonsense is refused by its own name", () => {
  const fields = fieldsOf(DEFAULT_POLICY);
  const nonsense = fc.constantFrom(
    "-1",
    "1e3",
    "1.000",
    "NaN",
    "1,5",
    "999999999999",
    "maybe",
    "0x10",
  );
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(fields)), nonsense, (spoilt, text) => {
      const { errors } = readPolicyFields((path) => (path === spoilt ? text : fields[path]));
      expect(Object.keys(errors)).toEqual([spoilt]);
    }),
  );
});

test("dots, tags and case never change a Gmail mailbox, and only tags and case are ignored at any other domain", () => {
  const name = fc.stringMatching(/^[a-z0-9]{2,12}$/);
  fc.assert(
    fc.property(name, name, fc.nat(), (user, tag, at) => {
      const cut = 1 + (at % (user.length - 1));
      const alias = `${user.slice(0, cut)}.${user.slice(cut).toUpperCase()}+${tag}`;
      expect(mailboxOf(`${alias}@GoogleMail.com`)).toBe(`${user}@gmail.com`);
      expect(mailboxOf(`${alias}@acme.example`)).toBe(
        `${alias.toLowerCase().replace(/\+.*/, "")}@acme.example`,
      );
    }),
  );
  fc.assert(
    fc.property(fc.emailAddress(), (email) => mailboxOf(mailboxOf(email)) === mailboxOf(email)),
  );
});

test.each([
  ["block", "email", "ada@gmail.com", { email: "A.da+2@gmail.com" }, true],
  ["allow", "email", "ada@gmail.com", { email: "A.da+2@gmail.com" }, false],
  ["allow", "email", "ada@gmail.com", { email: "Ada@Gmail.com" }, true],
  ["block", "domain", "example.com", { email: "x@eu.example.com" }, true],
  ["block", "domain", "example.com", { email: "x@notexample.com" }, false],
  ["block", "domain", "xn--bcher-kva.example", { email: "x@Bücher.example" }, true],
  ["block", "ip", "203.0.113.0/25", { ip: "203.0.113.127" }, true],
  ["block", "ip", "203.0.113.0/25", { ip: "203.0.113.128" }, false],
  ["block", "ip", "203.0.113.7", { ip: "::ffff:cb00:7107" }, true],
  ["block", "ip", "2001:db8::/32", { ip: "2001:DB8:1::5" }, true],
  ["block", "ip", "32.1.0.0/16", { ip: "2001:db8::5" }, false],
  ["block", "ip", "203.0.113.7", { ip: "2002:cb00:7107::1" }, true],
  ["block", "device", "abc", { deviceId: "abc" }, true],
])("a %s entry for the %s %s matches %j: %s", (list, kind, value, given, matches) => {
  const keys = keysOfAttempt({ email: "x@y.example", ip: null, deviceId: null, ...given });
  expect(keys.includes(keyOfEntry({ list, kind, value }))).toBe(matches);
});
