import { describe, expect, test } from "vitest";
import { createLocator } from "@/lib/evidence/location/locator";
import { parseConfig } from "@/lib/platform/config";
import { DAY, HOUR, MINUTE } from "@/lib/platform/time";
import { shapes } from "@/lib/testing/farms";
import { AT, judging, LAPTOP, PHONE } from "@/lib/testing/judge";
import { DEFAULT_POLICY } from "../policy";

const ADA = "ada@example.com";
const LINUX = "Mozilla/5.0 (X11; Linux x86_64; rv:146.0) Gecko/20100101 Firefox/146.0";
const UPDATED = LAPTOP.replace("142", "143");
const [COMCAST, TELEKOM] = ["73.15.0.1", "46.82.251.41"];

test("one person on laptop, phone and tablet, each on its own network, is left alone", async () => {
  const { logIn } = judging();
  for (let n = 0; n < 30; n++) {
    const on = { deviceId: `d${n % 3}`, ip: `198.51.100.${n}`, userAgent: n % 3 ? PHONE : LAPTOP };
    expect((await logIn(ADA, on)).found).toEqual([]);
  }
});

test("four devices on four networks go to review, and six are challenged", async () => {
  const { logIn } = judging();
  const judged = [];
  for (let n = 0; n < 6; n++)
    judged.push(await logIn(ADA, { deviceId: `d${n}`, ip: `198.51.100.${n}`, after: HOUR }));
  expect(judged.map(({ decision }) => decision)).toEqual([
    "allow",
    "allow",
    "allow",
    "review",
    "review",
    "challenge",
  ]);
  expect(judged.at(-1).findings.map(({ summary }) => summary)).toEqual([
    "6 devices in 6 households in 72 hours; the limit is 3",
    "6 devices in 7 days; the limit is 5",
  ]);
  expect((await logIn(ADA, { deviceId: "d0", after: 8 * DAY })).found).toEqual([]);
});

test("a team behind one address shows once its computers come back", async () => {
  const { logIn } = judging();
  const decisions = [];
  for (let n = 0; n < 8; n++)
    decisions.push((await logIn(ADA, { deviceId: `desk${n % 4}`, after: HOUR })).decision);
  expect([decisions[3], decisions[7]]).toEqual(["allow", "review"]);
});

test("a browser that clears its cookies at every visit counts once", async () => {
  const { logIn } = judging();
  let last;
  for (let n = 0; n < 12; n++) {
    last = await logIn(ADA, {
      deviceId: `cookie${n}`,
      after: 5 * HOUR,
      userAgent: LAPTOP.replace("142", `${140 + n}`),
    });
    expect(last.decision).toBe("allow");
  }
  expect(last.findings[0].summary).toBe(
    "12 devices in 7 days; the limit is 5, but they look like 1 browser with cookies cleared",
  );
});

test.each([
  [
    "Melbourne, then Linköping 20 minutes later",
    AT.melbourne,
    AT.linkoping,
    20 * MINUTE,
    "phone",
    true,
  ],
  ["the same, with no device given", AT.melbourne, AT.linkoping, 20 * MINUTE, null, true],
  ["the same, on one device", AT.melbourne, AT.linkoping, 20 * MINUTE, "laptop", false],
  ["Melbourne, then Singapore 9 hours later", AT.melbourne, AT.singapore, 9 * HOUR, "phone", false],
  ["Melbourne, then Singapore 2 hours later", AT.melbourne, AT.singapore, 2 * HOUR, "phone", true],
  [
    "Linköping, then a VPN in London on the same device",
    AT.linkoping,
    AT.londonVpn,
    MINUTE,
    "laptop",
    false,
  ],
  ["a VPN in London, then Linköping", AT.londonVpn, AT.linkoping, MINUTE, "phone", false],
  [
    "San Diego, then a carrier within its wide radius",
    AT.sanDiego,
    AT.usCarrier,
    MINUTE,
    "phone",
    false,
  ],
  ["San Diego, then Seattle", AT.sanDiego, AT.seattle, MINUTE, "phone", true],
  ["Melbourne, then an address with no place", AT.melbourne, "203.0.113.7", MINUTE, "phone", false],
])("%s", async (_story, from, to, after, deviceId, impossible) => {
  const { logIn } = judging();
  await logIn(ADA, { deviceId: "laptop", ip: from });
  expect((await logIn(ADA, { deviceId, ip: to, after })).found).toEqual(
    impossible ? ["impossible_travel moderate"] : [],
  );
});

test("a VPN login in between hides no journey, and the sentence has its numbers", async () => {
  const { logIn } = judging();
  await logIn(ADA, { deviceId: "b", ip: AT.londonVpn });
  await logIn(ADA, { deviceId: "a", ip: AT.melbourne });
  await logIn(ADA, { deviceId: "a", ip: AT.londonVpn });
  const { findings } = await logIn(ADA, { deviceId: "b", ip: AT.linkoping, after: 19 * MINUTE });
  expect(findings[0].summary).toMatch(
    /^Melbourne, then Linköping 20 minutes later: at least 15,\d{3} km/,
  );
});

test("two devices that have shared a network have one owner", async () => {
  const { logIn } = judging();
  for (const deviceId of ["laptop", "phone"]) await logIn(ADA, { deviceId, ip: AT.seattle });
  expect((await logIn(ADA, { deviceId: "laptop", ip: AT.singapore })).found).toEqual([]);
});

test.each([
  [AT.sanDiego, "impossible_travel weak"],
  [AT.melbourne, "impossible_travel moderate"],
])("a laptop in Seattle, and then a phone at %s, is %s", async (ip, found) => {
  const { logIn } = judging();
  await logIn(ADA, { deviceId: "laptop", ip: AT.seattle });
  expect((await logIn(ADA, { deviceId: "phone", ip, userAgent: PHONE })).found).toEqual([found]);
});

describe("with the shipped provider data", () => {
  const logins = async (times, on) => {
    const { logIn } = judging(DEFAULT_POLICY, createLocator(parseConfig({})));
    const decisions = [];
    for (let n = 0; n < times; n++)
      decisions.push((await logIn("ada@example.com", { after: 3 * HOUR, ...on(n) })).decision);
    return decisions;
  };

  test.each([
    ["different providers", shapes(1).household],
    ["one provider", (n) => `73.15.${n}.1`],
  ])(
    "one device id in ten households at %s, with ten fingerprints, gets a case",
    async (_at, ipOf) => {
      const decisions = await logins(10, (n) => ({
        deviceId: "copied",
        ip: ipOf(n),
        fingerprint: `browser ${n}`,
      }));
      expect(decisions.findIndex((decision) => decision !== "allow")).toBe(2);
    },
  );

  test.each([LAPTOP, LINUX])("four computers in one office get a case: %s", async (userAgent) => {
    const decisions = await logins(4, (n) => ({
      deviceId: `desk ${n}`,
      userAgent: `${userAgent} ${["Edg", "OPR", "Vivaldi", "Brave"][n]}/1`,
      fingerprint: `browser ${n}`,
    }));
    expect(decisions).toEqual(["allow", "allow", "allow", "review"]);
  });

  test("two computers that update their browsers on changing addresses are still two", async () => {
    const decisions = await logins(4, (n) => ({
      deviceId: `computer ${n % 2}`,
      userAgent: n < 2 ? LAPTOP : UPDATED,
      fingerprint: `browser ${n}`,
      ip: `73.15.${n}.1`,
    }));
    expect(new Set(decisions)).toEqual(new Set(["allow"]));
  });

  test.each([
    [LAPTOP, "ada's"],
    [LAPTOP, null],
    [PHONE, "ada's"],
  ])(
    "one person in private windows on changing addresses gets none: %s, %s",
    async (userAgent, fingerprint) => {
      const decisions = await logins(60, (n) => ({
        deviceId: `window ${n}`,
        ip: `73.15.${n}.1`,
        userAgent,
        fingerprint,
      }));
      expect(new Set(decisions)).toEqual(new Set(["allow"]));
    },
  );

  test.each([
    ["one provider get no case", "73.15.2.1", "allow"],
    ["two providers get a case", TELEKOM, "review"],
  ])("three computers on three addresses at %s", async (_what, third, decision) => {
    const decisions = await logins(3, (n) => ({
      deviceId: `computer ${n}`,
      userAgent: [LAPTOP, LINUX, `${LAPTOP} Edg/1`][n],
      fingerprint: `browser ${n}`,
      ip: n < 2 ? `73.15.${n}.1` : third,
    }));
    expect(decisions).toEqual(["allow", "allow", decision]);
  });

  test("an update abroad doesn't make three computers four", async () => {
    const decisions = await logins(4, (n) => ({
      deviceId: `computer ${n % 3}`,
      userAgent: n < 3 ? LAPTOP : UPDATED,
      fingerprint: `browser ${n}`,
      ip: n < 3 ? COMCAST : TELEKOM,
    }));
    expect(new Set(decisions)).toEqual(new Set(["allow"]));
  });

  test("a traveller's browser that makes its fingerprint up at every start is one", async () => {
    const { household } = shapes(1);
    const decisions = await logins(12, (n) => ({
      deviceId: "brave",
      fingerprint: `random ${n}`,
      ip: n < 2 ? COMCAST : household(n),
    }));
    expect(new Set(decisions)).toEqual(new Set(["allow"]));
  });

  test.each([
    ["a case once one goes to another provider", TELEKOM, "review"],
    ["none while they stay together", COMCAST, "allow"],
  ])("four computers that take turns over ten days get %s", async (_what, ip, decision) => {
    const decisions = await logins(5, (n) => ({
      after: 2.5 * DAY,
      deviceId: `desk ${Math.min(n, 3)}`,
      fingerprint: `browser ${Math.min(n, 3)}`,
      userAgent: `${LAPTOP} ${["Edg", "OPR", "Vivaldi", "Brave", "Brave"][n]}/1`,
      ip: n < 4 ? COMCAST : ip,
    }));
    expect(decisions).toEqual(["allow", "allow", "allow", "allow", decision]);
  });
});
