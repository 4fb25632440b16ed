import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import ipaddr from "ipaddr.js";
import { describe, expect, it } from "vitest";
import { remembered } from "@/lib/platform/random";
import { DAY, END, HOUR, START } from "./calendar";
import { populate, type Act, type Actor } from "./index";

function digest(acts: Act[]): string {
  const hash = createHash("sha256");
  for (const act of acts) hash.update(JSON.stringify(act));
  return hash.digest("hex");
}

function groups<T>(items: T[], key: (item: T) => unknown): T[][] {
  const group = remembered<unknown, T[]>(() => []);
  for (const item of items) group(key(item)).push(item);
  return [...new Set(items.map(key))].map(group);
}

const distinct = <T>(items: T[], key: (item: T) => unknown): number => new Set(items.map(key)).size;

describe("the simulated population", () => {
  const { acts, people, locate } = populate(1);
  const signUps = acts.filter(({ type }) => type === "registration");
  const accounts = new Map<Actor, number>();
  for (const { type, actor } of acts) {
    if (type === "registration") accounts.set(actor, (accounts.get(actor) ?? 0) + 1);
  }
  const withRole = (role: Actor["role"]): Actor[] =>
    [...accounts.keys()].filter((actor) => actor.role === role);

  it("is the same for one seed, and differs for another", () => {
    const first = digest(acts);
    expect(digest(populate(1).acts)).toBe(first);
    expect(digest(populate(2).acts)).not.toBe(first);
  }, 180_000);

  it("has enough of everybody", () => {
    expect(people).toBeGreaterThanOrEqual(10_000);
    expect(acts.length).toBeGreaterThan(250_000);
    expect(acts.length).toBeLessThan(400_000);
    expect(withRole("honest").length / accounts.size).toBeGreaterThan(0.95);
    expect(
      withRole("farmer").filter((actor) => actor.reuses.length > 0).length,
    ).toBeGreaterThanOrEqual(200);
    expect(withRole("sharer").filter((actor) => actor.people >= 4).length).toBeGreaterThanOrEqual(
      150,
    );
  });

  it("gives a farmer three accounts or more, and a non-payer two", () => {
    expect(Math.min(...withRole("farmer").map((actor) => accounts.get(actor) ?? 0))).toBe(3);
    expect(Math.min(...withRole("non_payer").map((actor) => accounts.get(actor) ?? 0))).toBe(2);
  });

  it("is in order of time, within its 60 days", () => {
    expect(acts.find((act, index) => act.time < (acts[index - 1]?.time ?? START))).toBeUndefined();
    expect(acts.at(-1)?.time).toBeLessThan(END);
  });

  it("registers each email once, before anything else that it does", () => {
    const known = new Set<string>();
    const wrong = acts.find(({ type, email }) => {
      const seen = known.has(email);
      known.add(email);
      return seen === (type === "registration");
    });
    expect(wrong).toBeUndefined();
  });

  it("dates each shared account from one of its logins", () => {
    const dated = acts.filter((act) => act.type === "login" && act.time === act.actor.sharedSince);
    expect(dated).toHaveLength(withRole("sharer").length);
  });

  it("can place most addresses, but not all", () => {
    const placed = acts.filter(({ ip }) => locate(ip).place).length / acts.length;
    expect(placed).toBeGreaterThan(0.9);
    expect(placed).toBeLessThan(1);
  });

  it.each(["ipv4", "ipv6"])("uses public %s addresses, of the networks that own them", (family) => {
    const rows = readFileSync(`node_modules/@ip-location-db/asn/asn-${family}.csv`, "utf8")
      .trim()
      .split("\n");
    const number = (ip = ""): bigint =>
      BigInt(`0x${Buffer.from(ipaddr.parse(ip).toByteArray()).toString("hex")}`);
    const addresses = [...new Set(acts.map(({ ip }) => ip))].filter(
      (ip) => ipaddr.parse(ip).kind() === family,
    );
    expect(addresses.length).toBeGreaterThan(10_000);
    const wrong = addresses
      .filter((_, index) => index % 20 === 0)
      .find((ip) => {
        let [low, high] = [0, rows.length - 1];
        while (low < high) {
          const middle = Math.ceil((low + high) / 2);
          if (number(rows[middle]?.split(",")[0]) <= number(ip)) low = middle;
          else high = middle - 1;
        }
        const [, last, asn] = rows[low]?.split(",") ?? [];
        return (
          number(last) < number(ip) ||
          Number(asn) !== locate(ip).asn ||
          ipaddr.parse(ip).range() !== "unicast"
        );
      });
    expect(wrong).toBeUndefined();
  });

  it("gives everybody a well-formed address, and no two actors one mailbox", () => {
    expect(
      signUps.find(({ email }) => !/^\w+([.+-]\w+)*@([a-z0-9-]+\.)+[a-z]+$/.test(email)),
    ).toBeUndefined();
    const mailboxes = groups(signUps, ({ email }) =>
      email.replace(/\+.*@/, "@").replaceAll(".", ""),
    );
    expect(mailboxes.find((same) => distinct(same, ({ actor }) => actor) > 1)).toBeUndefined();
  });

  it("has a few fingerprints for most iPhones, and one of their own for most computers", () => {
    const early = signUps.filter(
      ({ actor, time }) => !actor.crowd && actor.role === "honest" && time < START + 30 * DAY,
    );
    const sizes = (agent: RegExp): number[] =>
      groups(
        early.filter((act) => act.fingerprint && agent.test(act.userAgent)),
        (act) => act.fingerprint,
      )
        .map(({ length }) => length)
        .sort((a, b) => b - a);
    const total = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);
    const [iPhones, computers] = [sizes(/iPhone/), sizes(/Windows|Macintosh|X11/)];
    expect(total(iPhones.slice(0, 5)) / total(iPhones)).toBeGreaterThan(0.5);
    const alone = computers.filter((count) => count === 1).length / total(computers);
    expect(alone).toBeGreaterThan(0.5);
    expect(alone).toBeLessThan(0.8);
    expect(early.filter((act) => !act.fingerprint).length / early.length).toBeCloseTo(0.04, 1);
  });

  it("has only farmers drive a browser by program", () => {
    const driven = acts.filter(({ fingerprint }) => fingerprint?.endsWith(";webdriver"));
    expect(new Set(driven.map(({ actor }) => actor.role))).toEqual(new Set(["farmer"]));
  });

  it("has farms of 20 to 1,700 accounts, with a new device id for each", () => {
    const opened = signUps.filter(({ actor }) => actor.farm);
    expect(opened.length).toBeGreaterThan(5000);
    expect(distinct(opened, ({ deviceId }) => deviceId)).toBe(opened.length);
    const sizes = groups(opened, ({ actor }) => actor).map(({ length }) => length);
    expect(sizes.filter((size) => size < 20 || size > 1700)).toEqual([]);
  });

  it("lets a farm without a trace repeat no fingerprint, address or private domain", () => {
    const opened = signUps.filter(({ actor }) => actor.farm && !actor.trace);
    expect(distinct(opened, ({ actor }) => actor)).toBe(2);
    expect(distinct(opened, ({ fingerprint }) => fingerprint)).toBe(opened.length);
    expect(distinct(opened, ({ ip }) => ip)).toBe(opened.length);
    expect(opened.find(({ email }) => email.endsWith(".example"))).toBeUndefined();
  });

  it("has 300 honest people or more in each kind of crowd", () => {
    const kinds = groups(
      withRole("honest").filter(({ crowd }) => crowd),
      ({ kind }) => kind,
    );
    expect(kinds).toHaveLength(14);
    expect(Math.min(...kinds.map(({ length }) => length))).toBeGreaterThanOrEqual(300);
  });

  it("has a launch at about twenty times the usual rate", () => {
    const honest = signUps.filter(({ actor }) => actor.role === "honest");
    const hours = groups(honest, ({ time }) => Math.floor(time / HOUR))
      .map(({ length }) => length)
      .sort((a, b) => b - a);
    expect((hours[3] ?? 0) / (hours[Math.floor(hours.length / 2)] ?? 1)).toBeGreaterThan(18);
  });

  it("shows a copied device id in every household that shares it", () => {
    const copying = acts.filter(({ actor }) => actor.kind === "copied device id");
    for (const group of groups(copying, ({ actor }) => actor)) {
      const copied = group.filter(({ deviceId }) => deviceId === group[0]?.deviceId);
      expect(distinct(copied, ({ ip }) => ip)).toBeGreaterThanOrEqual(group[0]?.actor.people ?? 4);
    }
  });
});
