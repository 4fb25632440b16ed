import { describe, expect, test } from "vitest";
import { createLocator } from "@/lib/evidence/location/locator";
import { parseConfig } from "@/lib/platform/config";
import { DAY, HOUR } from "@/lib/platform/time";
import { shapes } from "@/lib/testing/farms";
import { judging, LAPTOP, PHONE } from "@/lib/testing/judge";
import { DEFAULT_POLICY } from "../policy";

const byDefault = () => judging(DEFAULT_POLICY, createLocator(parseConfig({})));

async function signUpAll({ signUp }, rows) {
  const judged = [];
  for (const { email, ...more } of rows) judged.push({ email, ...(await signUp(email, more)) });
  return judged;
}

const emailsOf = (judged, test) => judged.filter(test).map(({ email }) => email);
const isGranted = ({ freeCredit }) => freeCredit === "granted";
const isNoticed = ({ freeCredit, decision }) => freeCredit !== "granted" || decision !== "allow";

describe.each([1, 2, 3, 4, 5])("with seed %i", (seed) => {
  const { farms, crowds } = shapes(seed);

  test.each(Object.keys(farms))(
    "a farm of %s is one ring, and few get the credit",
    async (name) => {
      const replay = byDefault();
      const judged = await signUpAll(replay, farms[name]);
      expect(emailsOf(judged, isGranted).length).toBeLessThanOrEqual(
        Math.max(5, judged.length / 20),
      );
      expect(emailsOf(judged, ({ decision }) => decision === "block")).toEqual([]);
      const [ring, ...others] = replay.rings.all();
      expect(others).toEqual([]);
      expect(ring.accounts.length).toBeGreaterThanOrEqual(0.95 * judged.length);
    },
  );

  test.each(Object.keys(crowds))("%s notices nothing", async (name) => {
    const replay = byDefault();
    expect(emailsOf(await signUpAll(replay, crowds[name]), isNoticed)).toEqual([]);
    expect(replay.rings.all()).toEqual([]);
  });

  test("all at once, each farm is a ring of its own, and no crowd is in any", async () => {
    const rows = Object.entries({ ...farms, ...crowds }).flatMap(([name, signUps]) =>
      signUps.map((row, n) => ({
        ...row,
        name,
        time: Date.UTC(2026, 0, 1) + (name in crowds ? DAY : 0) + n * row.after,
      })),
    );
    const replay = byDefault();
    await signUpAll(
      replay,
      rows.sort((a, b) => a.time - b.time),
    );
    const nameOf = new Map(rows.map(({ email, name }) => [email, name]));
    const names = replay.rings
      .all()
      .map(({ accounts }) => [...new Set(accounts.map((id) => nameOf.get(id)))].join(" and "));
    expect(names.sort()).toEqual(Object.keys(farms).sort());
  });
});

test("namesakes who number themselves by their year of birth are no series", async () => {
  const { household } = shapes(1);
  const rows = [1984, 1985, 1986, 1987, 1988, 1990, 1991].map((year) => ({
    email: `john.smith${year}@gmail.com`,
    ip: household(),
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isNoticed)).toEqual([]);
});

test("a fingerprint that many strangers have ties nobody", async () => {
  const { crowds } = shapes(1);
  const rows = crowds["a launch day"].map((row) => ({
    ...row,
    userAgent: LAPTOP,
    fingerprint: "a popular laptop",
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isNoticed)).toEqual([]);
});

test("one shared computer doesn't chain a campus together", async () => {
  const { signUp, logIn, rings } = byDefault();
  const judged = [];
  for (let n = 0; n < 60; n++) {
    const email = `s${7000100 + n}@northfield.example`;
    const on = n % 4 === 3 ? { deviceId: "library" } : { fingerprint: `laptop ${n}` };
    judged.push({ email, ...(await signUp(email, { ...on, after: 6 * HOUR })) });
    judged.push({ email, ...(await logIn(email, { deviceId: "library" })) });
  }
  expect([emailsOf(judged, isNoticed), rings.all()]).toEqual([[], []]);
});

test.each([
  ["have phones of their own", ["ann@gmail.com", "bo@gmail.com", "cy@gmail.com"], true, "granted"],
  [
    "have one surname",
    ["ann.blanc@free.fr", "leon.blanc@outlook.com", "zoeblanc@gmail.com"],
    false,
    "granted",
  ],
  [
    "show nothing of a family",
    ["ann@gmail.com", "bo@gmail.com", "cy@gmail.com"],
    false,
    "withheld",
  ],
])(
  "of three on one computer who %s, the third's credit is as it should be, with no case",
  async (_how, emails, phones, freeCredit) => {
    const { signUp, logIn } = byDefault();
    let last;
    for (const email of emails) {
      last = await signUp(email, { deviceId: "home", after: DAY });
      if (phones) await logIn(email, { userAgent: PHONE });
    }
    expect(last).toMatchObject({ decision: "allow", freeCredit, opensCase: false });
  },
);

test("an account that is still used after a week doesn't count against the third on its computer", async () => {
  const { signUp, logIn } = byDefault();
  for (const email of ["ann@gmail.com", "bo@gmail.com"]) await signUp(email, { deviceId: "home" });
  await logIn("ann@gmail.com", { deviceId: "home", after: 8 * DAY });
  const later = [
    await signUp("cy@gmail.com", { deviceId: "home" }),
    await signUp("di@gmail.com", { deviceId: "home" }),
  ];
  expect(later.map(({ freeCredit }) => freeCredit)).toEqual(["granted", "withheld"]);
});

const LINUX = "Mozilla/5.0 (X11; Linux x86_64; rv:146.0) Gecko/20100101 Firefox/146.0";
const UPDATED = LAPTOP.replace("142", "143");
const strangers = (size, more) =>
  shapes(1)
    .crowds["a launch day"].slice(0, size)
    .map(({ email }, n) => ({ email, after: 2 * HOUR, fingerprint: `browser ${n}`, ...more(n) }));

test("a reading room's two computers open no case, and cost only their fifth users the credit", async () => {
  const rows = strangers(10, (n) => ({
    deviceId: `computer ${n % 2}`,
    fingerprint: "image",
    after: DAY,
  }));
  const judged = await signUpAll(byDefault(), rows);
  expect(judged.map(isGranted)).toEqual([...Array(8).fill(true), false, false]);
  expect(emailsOf(judged, ({ opensCase }) => opensCase)).toEqual([]);
});

test.each([
  ["four a day", 6 * HOUR, 4, 4],
  ["one a day", DAY, 5, 8],
])("one computer that keeps no cookies, at %s", async (_pace, after, granted, withoutCase) => {
  const rows = strangers(12, () => ({ fingerprint: "one computer", after }));
  const judge = byDefault();
  const judged = await signUpAll(judge, rows);
  expect(emailsOf(judged, isGranted)).toHaveLength(granted);
  expect(judged.findIndex(({ opensCase }) => opensCase)).toBe(withoutCase);
  expect(judge.rings.all().map(({ accounts }) => accounts.length)).toEqual([12]);
});

describe("ordinary addresses and changing browsers from one host", () => {
  const [CONTABO, M247] = ["161.97", "146.70"];
  const from = (range, size, agents) =>
    strangers(size, (n) => ({
      after: HOUR / 2,
      ip: `${range}.${100 + n}.9`,
      userAgent: agents[n % agents.length],
    }));

  test.each([
    ["lose the credit after five", CONTABO, [LAPTOP, LINUX], 5],
    ["keep it if some are on phones", CONTABO, [LAPTOP, PHONE, LINUX], 60],
    ["lose it where VPNs run too, at this pace", M247, [LAPTOP, LINUX], 5],
    [
      "keep it where VPNs run, after a single phone",
      M247,
      [PHONE, ...Array(20).fill([LAPTOP, LINUX]).flat()],
      60,
    ],
  ])("%s, and make no ring and no case", async (_what, range, agents, granted) => {
    const judge = byDefault();
    const judged = await signUpAll(judge, from(range, 60, agents));
    expect(emailsOf(judged, isGranted)).toHaveLength(granted);
    expect([emailsOf(judged, ({ opensCase }) => opensCase), judge.rings.all()]).toEqual([[], []]);
  });

  test("keep it at four a day where VPNs run, but not at another host", async () => {
    const granted = async (range) => {
      const rows = from(range, 30, [LAPTOP, LINUX]).map((row) => ({ ...row, after: 6 * HOUR }));
      return emailsOf(await signUpAll(byDefault(), rows), isGranted).length;
    };
    expect([await granted(M247), await granted(CONTABO)]).toEqual([30, 5]);
  });

  test("keep it beside a farm of disposable addresses at their VPN's host", async () => {
    const rows = from(M247, 40, [LAPTOP, LINUX]).map((row, n) =>
      n % 4 === 0 ? row : { ...row, email: row.email.replace(/@.*/, "@mailinator.com") },
    );
    const judged = await signUpAll(byDefault(), rows);
    expect(emailsOf(judged, isGranted)).toHaveLength(10);
  });

  test("lose it after five where VPNs run too, if every name ends in a long number", async () => {
    const rows = from(M247, 20, [LAPTOP, PHONE, LINUX]).map((row, n) => ({
      ...row,
      email: row.email.replace(/\d*@/, `${731_000 + 4099 * n}@`),
    }));
    expect(emailsOf(await signUpAll(byDefault(), rows), isGranted)).toHaveLength(5);
  });

  test("keep it on a site where nobody signs up on a phone", async () => {
    const { household } = shapes(1);
    const rows = strangers(80, (n) => ({
      email: `${"abcdefghij"[n % 10]}.${["smith", "novak", "rossi", "weber", "silva", "brown", "kumar", "okoye"][Math.floor(n / 10)]}@gmail.com`,
      ip: n < 60 ? household(n) : `${CONTABO}.${100 + n}.9`,
      userAgent: n % 2 ? LAPTOP : LINUX,
    }));
    expect(emailsOf(await signUpAll(byDefault(), rows), isNoticed)).toEqual([]);
  });
});

test("a series with an unusual name stays one when some of it comes through VPNs", async () => {
  const { household } = shapes(1);
  const rows = strangers(30, (n) => ({
    email: `rigobertoops${n + 3}@gmail.com`,
    ip: n % 3 === 2 ? `146.70.${100 + n}.9` : household(n),
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isGranted)).toHaveLength(3);
});

test("a class with made login names, at a domain that doesn't look like a school's, is left alone", async () => {
  const names = "ge47kuv qi46pfo if87gcs ep98trz wx29ikm pk96fqw cc23pit nd36ffm".split(" ");
  const rows = strangers(12, (n) => ({
    ...(n % 3 < 2 && { email: `${names.pop()}@tum.example` }),
    after: HOUR / 60,
    fingerprint: "the lab's image",
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isNoticed)).toEqual([]);
});

test("two addresses at an unlisted mail provider don't make a home's farm an office", async () => {
  const rows = strangers(20, (n) => ({
    ...(n === 1 && { email: "thuy@cable.example" }),
    ...(n === 11 && { email: "sergi@cable.example" }),
    fingerprint: "one laptop",
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isGranted)).toHaveLength(4);
});

test("a reading room's identical computers make no ring of their first users", async () => {
  const rows = strangers(9, (n) => ({
    ip: "73.15.0.1",
    userAgent: LAPTOP,
    fingerprint: "the library's image",
    deviceId: `seat ${Math.floor(n / 2) % 3}`,
    after: DAY,
  }));
  const judge = byDefault();
  const judged = await signUpAll(judge, rows);
  expect([emailsOf(judged.slice(3), isNoticed), judge.rings.all()]).toEqual([[], []]);
});

test("a disposable address loses its credit, and opens no case", async () => {
  expect(await byDefault().signUp("ada@mailinator.com")).toMatchObject({
    decision: "allow",
    freeCredit: "withheld",
    opensCase: false,
  });
});

test("weak findings of three kinds add up, and those of two don't", async () => {
  const server = { ip: "159.65.3.4" };
  expect((await byDefault().signUp("xkqzjvwpt@gmail.com", server)).decision).toBe("allow");
  expect(
    await byDefault().signUp("xkqzjvwpt@gmail.com", { ...server, fingerprint: "3fa4;webdriver" }),
  ).toMatchObject({
    decision: "review",
    freeCredit: "withheld",
    found: [
      "weak_signs moderate",
      "generated_addresses weak",
      "automated_client weak",
      "anonymous_network weak",
    ],
  });
});

test("a caller's own fingerprint may hold semicolons", async () => {
  const rows = shapes(1).crowds["an event"].map((row, n) => ({
    ...row,
    userAgent: LAPTOP,
    fingerprint: `chrome;win;${n}`,
  }));
  const judged = await signUpAll(byDefault(), rows);
  expect(new Set(judged.flatMap(({ found }) => found))).toEqual(new Set(["network_burst weak"]));
});

test.each([
  [
    "one block",
    (n) => `73.15.9.${n + 1}`,
    20,
    HOUR / 60,
    "21 sign-ups from 73.15.9.0/24 in 60 minutes; the limit is 20",
  ],
  [
    "one provider",
    (n) => `73.15.${n}.1`,
    40,
    HOUR / 60,
    /^41 sign-ups from Comcast.* in 60 minutes; the limit is 40$/,
  ],
  [
    "one host, slowly",
    (n) => `159.65.${n}.1`,
    10,
    12 * HOUR,
    /^11 sign-ups from DigitalOcean.* in 7 days; the limit is 10$/,
  ],
])("a burst is counted by %s", async (_by, ipOf, limit, after, summary) => {
  const rows = Array.from({ length: limit + 1 }, (_, n) => ({
    email: `${n}@example.com`,
    ip: ipOf(n),
    after,
    userAgent: PHONE,
  }));
  const bursts = (await signUpAll(byDefault(), rows)).flatMap(({ findings }) =>
    findings.filter(({ rule }) => rule === "network_burst"),
  );
  expect(bursts).toHaveLength(1);
  expect(bursts[0].summary).toMatch(summary);
});

test.each([
  ["keeps to one carrier is a farm's", 0, 5],
  ["is seen elsewhere too is many people's", 3, 24],
])("a Mac's Safari that %s", async (_what, everyNth, granted) => {
  const { household } = shapes(1);
  const rows = strangers(24, (n) => ({
    fingerprint: "a Mac",
    userAgent:
      "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/26.2 Safari/605.1.15",
    ip: everyNth && n % everyNth === 0 ? household(n) : `172.56.${16 + 8 * n}.9`,
  }));
  expect(emailsOf(await signUpAll(byDefault(), rows), isGranted)).toHaveLength(granted);
});

describe("a farm whose browser is updated", () => {
  const { household } = shapes(1);
  const updatedAt = (update, more, flags = "") =>
    strangers(24, (n) => ({
      ...(n < update
        ? { fingerprint: `old${flags}`, userAgent: LAPTOP }
        : { fingerprint: `new${flags}`, userAgent: UPDATED }),
      ...more(n),
    }));
  const onCarrier = (n) => ({ ip: `172.56.${16 + 8 * n}.9` });
  const onServers = (n) => ({ ip: `161.97.${100 + n}.9`, after: DAY });
  const atGmail = (row) => ({ ...row, email: row.email.replace(/@.*/, "@gmail.com") });

  test.each([
    ["on a carrier's changing addresses", updatedAt(12, onCarrier), 12],
    ["on servers", updatedAt(12, onServers), 12],
    [
      "under a program",
      updatedAt(12, (n) => ({ ip: household(n) }), ";webdriver").map(atGmail),
      12,
    ],
    ["before it was noticed", updatedAt(4, onCarrier), 4],
  ])("%s gains one account, and stays one ring", async (_where, rows, update) => {
    const judge = byDefault();
    const judged = await signUpAll(judge, rows);
    expect(emailsOf(judged.slice(update), isGranted)).toHaveLength(1);
    expect(judge.rings.all()).toHaveLength(1);
  });

  test.each([
    ["a stranger with a newer browser", 1, {}],
    ["a couple who come a week later", 2, { 12: { after: 7 * DAY } }],
    [
      "colleagues",
      6,
      Object.fromEntries(
        ["ana", "ben", "cem", "dev", "eva", "fay"].map((name, n) => [
          12 + n,
          { email: `${name}@firm.example` },
        ]),
      ),
    ],
  ])("is not taken for %s", async (_who, people, changes) => {
    const rows = updatedAt(12, (n) => ({ ...onCarrier(n), ...changes[n] })).slice(0, 12 + people);
    const judged = await signUpAll(byDefault(), rows);
    expect(emailsOf(judged.slice(12), isGranted)).toHaveLength(people);
  });
});
