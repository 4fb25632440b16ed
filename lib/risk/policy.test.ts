import fc from "fast-check";
import { expect, test } from "vitest";
import { decide } from "./attempt-policy";
import { readSignal } from "./bands";
import { DEFAULT_POLICY } from "./policy";
import { restrictionAmount } from "./scan-policy";

test.each([
  [0, null, "normal"],
  [64.9, null, "normal"],
  [65, null, "elevated"],
  [74.9, undefined, "elevated"],
  [75, null, "highest"],
  [10, "highest", "highest"],
  [null, "low", "low"],
  [10, "not_assessed", null],
  [10, "brand_new", null],
  [null, null, null],
  [-1, null, null],
  [101, null, null],
  ["20", null, null],
])("score %j with level %j reads as %s", (score, level, expected) => {
  expect(readSignal({ score, level }).riskLevel).toBe(expected);
});

test("nothing but a real level or a real score reads as normal", () => {
  fc.assert(
    fc.property(fc.anything(), fc.anything(), (score, level) => {
      const genuine =
        level === "normal" ||
        (level == null && typeof score === "number" && score >= 0 && score < 65);
      return (readSignal({ score, level }).riskLevel === "normal") === genuine;
    }),
  );
});

test.each([
  // type, level, Radar Session, known device, decision, case, after the code
  ["registration", "low", "sent", false, "allow", false, null],
  ["registration", "normal", "sent", false, "allow", false, null],
  ["registration", "elevated", "sent", false, "challenge", true, null],
  ["registration", "highest", "sent", false, "block", true, null],
  ["registration", null, "sent", false, "allow", false, null],
  ["registration", "normal", "missing", false, "challenge", false, "limit"],
  ["registration", null, "refused", false, "challenge", false, "limit"],
  ["registration", "elevated", "missing", false, "challenge", true, "limit"],
  ["registration", "highest", "missing", false, "block", true, "limit"],
  ["login", "normal", "sent", false, "allow", false, null],
  ["login", "elevated", "sent", true, "challenge", true, null],
  ["login", "highest", "sent", true, "challenge", true, "end_other_sessions"],
  ["login", null, "sent", false, "allow", false, null],
  ["login", "normal", "missing", true, "allow", false, null],
  ["login", "normal", "missing", false, "challenge", false, null],
  ["login", null, "missing", false, "challenge", false, null],
  ["login", "elevated", "missing", true, "challenge", true, null],
])(
  "%s, %s, session %s, known device %s: %s",
  (type, riskLevel, radarSessionState, knownDevice, decision, opensCase, onPass) => {
    const facts = {
      type,
      riskLevel,
      radarSessionState,
      knownDevice,
      score: null,
      unscoredReason: riskLevel ? null : "timeout",
    };
    const ruling = decide({ ...facts, findings: [] }, DEFAULT_POLICY);
    expect({ ...ruling, opensCase: ruling.suspicion !== null }).toMatchObject({
      decision,
      opensCase,
      onPass,
    });
  },
);

test("a cap is the last paid invoice or 1.5 times the amount, and a prepayment twice the amount", () => {
  const { elevated, highest } = DEFAULT_POLICY.non_payment_abuse;
  const usd = (amount) => ({ amount, currency: "usd" });
  expect(restrictionAmount(elevated, usd(1001), null)).toBe(1502);
  expect(restrictionAmount(elevated, usd(1000), usd(9000))).toBe(9000);
  expect(restrictionAmount(elevated, usd(1000), { amount: 9000, currency: "jpy" })).toBe(1500);
  expect(restrictionAmount(highest, usd(1000), usd(9000))).toBe(2000);
});
