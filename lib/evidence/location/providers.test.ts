import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { parseConfig } from "@/lib/platform/config";
import { networkOf } from "@/lib/platform/network";
import { ACCESS_PROVIDERS, HOSTS, RELAYS, VPN_HOSTS } from "./known-providers";
import { createLocator } from "./locator";
import { kindOf } from "./providers";
import { shippedProviders } from "./shipped";

// The build reads the package's files of numbers. These spell the same addresses out.
const rowsOf = (name) =>
  readFileSync(createRequire(import.meta.url).resolve(`@ip-location-db/asn/${name}`), "utf8")
    .trimEnd()
    .split("\n");
const rows = [...rowsOf("asn-ipv4.csv"), ...rowsOf("asn-ipv6.csv")];
const parse = (row) => {
  const [first, last, number, ...name] = row.split(",");
  const quoted = name.join(",");
  return { first, last, number: +number, name: quoted.replace(/^"|"$/g, "").replaceAll('""', '"') };
};

test("the shipped file knows both ends of the source's ranges", () => {
  const sample = rows
    .filter((_, index) => index % 97 === 0)
    .map(parse)
    // Tunnels count as their owner's IPv4 address, and nothing is told apart within a /64.
    .filter(
      ({ first, last }) =>
        !first.includes(":") || (networkOf(first) === `${first}/64` && /(:ffff){4}$/.test(last)),
    )
    .filter(({ first }) => !/^2001::|^2002:/.test(first));
  expect(sample.length).toBeGreaterThan(5000);
  for (const { first, last, number } of sample)
    for (const ip of [first, last])
      expect(shippedProviders().find(networkOf(ip))?.number, ip).toBe(number);
});

test("each well-known number is listed once, under its name in the data", () => {
  const names = new Map(rows.map(parse).map(({ number, name }) => [number, name.toLowerCase()]));
  const listed = [HOSTS, RELAYS, ACCESS_PROVIDERS]
    .flatMap(Object.entries)
    .flatMap(([name, numbers]) => numbers.map((number) => ({ name, number })));
  expect(
    listed.filter(({ name, number }) => !names.get(number)?.includes(name.toLowerCase())),
  ).toEqual([]);
  expect(new Set(listed.map(({ number }) => number)).size).toBe(listed.length);
});

const HOST = { hosting: true, anonymizer: "a hosting provider" };
const RELAY = { hosting: false, anonymizer: "a proxy" };
const PEOPLE = { hosting: false, anonymizer: null };
const NOBODY = { ...PEOPLE, provider: null, providerName: null };

test.each([
  ["5.9.10.11", { ...HOST, provider: 24940, providerName: "Hetzner Online GmbH" }],
  ["2a01:4f8:10a:1::2", { ...HOST, provider: 24940 }],
  ["::ffff:5.9.10.11", { ...HOST, provider: 24940 }],
  ["2002:509:a0b::1", { ...HOST, provider: 24940 }],
  ["54.160.1.1", { ...HOST, providerName: "Amazon.com, Inc." }],
  ["104.28.200.1", { ...RELAY, provider: 13335 }],
  ["172.224.226.1", { ...RELAY, provider: 36183 }],
  ["165.225.8.1", { ...RELAY, provider: 22616 }],
  ["73.15.1.1", { ...PEOPLE, provider: 7922 }],
  ["136.32.1.1", { ...PEOPLE, providerName: "Google Fiber Inc." }],
  ["98.97.10.1", { ...PEOPLE, provider: 14593 }],
  ["171.64.1.1", { ...PEOPLE, providerName: "Stanford University" }],
  ...["0.0.0.0", "10.1.2.3", "127.0.0.1", "203.0.113.7", "255.255.255.255"].map((ip) => [
    ip,
    NOBODY,
  ]),
  ...["::1", "2001:db8::1", "fe80::1", "ffff::", "no address"].map((ip) => [ip, NOBODY]),
])("with no setting, %s is known", (ip, origin) => {
  expect(createLocator(parseConfig({})).originOf(ip)).toMatchObject(origin);
});

test.each([
  ["Shock Hosting LLC", "hosting"],
  ["BlueVPS OU", "hosting"],
  ["Kaopu Cloud HK Limited", "hosting"],
  ["Joe's Datacenter, LLC", "hosting"],
  ["Cloudflare Sydney, LLC", "relay"],
  ["Vodafone Data", "other"],
  ["White Cloud Communications US, LLC", "other"],
  ["St. Cloud State University", "other"],
  ["CHINANET Jiangx province IDC network", "other"],
  ["Hostos Community College", "other"],
  ["Wasserversorgung Bayerischer Wald", "other"],
  [null, "other"],
])("a provider that is not listed and is named %s is %s", (name, kind) => {
  expect(kindOf({ number: 64_500, name })).toBe(kind);
});

test("each host of VPNs is a known host", () => {
  expect(VPN_HOSTS.filter((name) => !HOSTS[name])).toEqual([]);
});
