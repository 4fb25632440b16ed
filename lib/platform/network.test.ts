import { BlockList, isIP, SocketAddress } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  clientAddress,
  hasLogin,
  isTrusted,
  networkOf,
  normalAddress,
  parseRange,
} from "./network";

const proxies = ["10.0.0.0/8", "::1"].map(parseRange);

test.each([
  ["192.0.2.1", "198.51.100.1", "192.0.2.1"],
  ["10.0.0.1", "198.51.100.1, 203.0.113.7", "203.0.113.7"],
  ["10.0.0.1", "198.51.100.1, 203.0.113.7, 10.2.3.4", "203.0.113.7"],
  ["::ffff:10.0.0.1", "203.0.113.7:4711", "203.0.113.7"],
  ["::1", "[2001:DB8:0::1]:443", "2001:db8::1"],
  ["10.0.0.1", "198.51.100.1, nonsense", "10.0.0.1"],
  ["10.0.0.1", "", "10.0.0.1"],
])("from %s with X-Forwarded-For %j, the client is %s", (peer, header, client) => {
  expect(clientAddress(peer, header, proxies)).toBe(client);
});

test.each([
  ["https://me:secret@hooks.example.com/a", true],
  ["https://me:12/cd@hooks.example.com/a", true],
  ["https://me:#cd@hooks.example.com", true],
  ["https://hooks.example.com:8443/team@example.com", false],
  ["http://localhost:8080/team@example.com", false],
  ["http://n8n:5678/hook?to=team@example.com", false],
])("%s has a login: %s", (url, expected) => {
  expect(hasLogin(url)).toBe(expected);
});

test("an IPv6 network is its /64", () => {
  expect(networkOf("2001:db8:1:2::9")).toBe(networkOf("2001:db8:1:2:ffff::1"));
  expect(networkOf("2001:db8:1:2::9")).not.toBe(networkOf("2001:db8:1:3::9"));
  expect(networkOf("::ffff:203.0.113.7")).toBe("203.0.113.7");
});

test("every spelling of an IPv4 address is that address and its network", () => {
  fc.assert(
    fc.property(fc.ipV4(), (ip) => {
      const [a, b, c, d] = ip.split(".").map((byte) => Number(byte).toString(16).padStart(2, "0"));
      const hex = `${a}${b}:${c}${d}`;
      for (const spelling of [
        ip,
        ` ${ip}:443`,
        `::ffff:${ip}`,
        `[::FFFF:${hex}]:80`,
        `0:0:0:0:0:ffff:${hex}`,
        `64:ff9b::${hex}`,
      ])
        expect([normalAddress(spelling), networkOf(spelling)], spelling).toEqual([ip, ip]);
      expect(networkOf(`2002:${hex}::1`)).toBe(ip);
    }),
  );
  expect(networkOf("2001:0:4136:e378:8000:63bf:3fff:fdd2")).toBe("192.0.2.45");
});

test("an IPv6 network is the first 64 bits, however they are written", () => {
  const groups = fc.array(fc.nat(0xffff), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(fc.nat(0xfffe), groups, groups, (subnet, one, other) => {
      const spell = (net, host, width) =>
        [0x2001, 0xdb8, 0, net, ...host]
          .map((group) => group.toString(16).padStart(width, "0"))
          .join(":");
      const network = networkOf(spell(subnet, one, 1));
      expect(networkOf(`${spell(subnet, other, 4).toUpperCase()}%eth0`)).toBe(network);
      expect(networkOf(spell(subnet + 1, one, 1))).not.toBe(network);
    }),
  );
});

test("a zone is dropped, whatever it follows and however long it is", () => {
  for (const address of ["2001:db8::102:304", "2001:db8::1.2.3.4"])
    expect(normalAddress(`${address}%${"z".repeat(4000)}`)).toBe("2001:db8::102:304");
});

// In the next two, Node's own reading of addresses is the judge.
const familyOf = (ip) => `ipv${isIP(ip)}`;
function byNode(ip) {
  const { address } = new SocketAddress({ address: ip, family: familyOf(ip) });
  return new URL(`http://${isIP(address) === 6 ? `[${address}]` : address}`).host;
}

test("text is read as the address that it is, or as none", () => {
  const piece = fc.constantFrom(
    ..."::::....01f",
    "::ffff:",
    "010",
    "0x7f",
    "255",
    "256",
    "1.2.3.4",
    "db8",
    "１",
  );
  const text = fc.oneof(
    fc.ipV6(),
    fc.ipV4Extended(),
    fc.array(piece).map((all) => all.join("")),
  );
  fc.assert(
    fc.property(text, (written) => {
      fc.pre(!/^[\d.]+:\d+$|^0*64:ff9b:/.test(written));
      const read = normalAddress(written);
      expect(read !== null).toBe(isIP(written) !== 0);
      if (read === null) return;
      const isMapped = isIP(read) !== isIP(written);
      expect(byNode(isMapped ? `::ffff:${read}` : read)).toBe(byNode(written));
    }),
    { examples: [["::10.0.0.1"], ["::ffff:010.0.0.1"], ["::ffff:0x7f.0.0.1"]] },
  );
});

test("a range holds the addresses that it should", () => {
  const near = (ip, width) =>
    fc.tuple(ip, ip, fc.nat(width)).filter(([one, other]) => one !== other);
  const v4 = fc.tuple(fc.nat(3), fc.nat(255)).map(([a, b]) => `10.${a}.${b}.1`);
  const v6 = fc.tuple(fc.nat(3), fc.nat(0xffff)).map(([a, b]) => `fd00:${a}::${b.toString(16)}`);
  fc.assert(
    fc.property(fc.oneof(near(v4, 32), near(v6, 128)), ([base, ip, bits]) => {
      const list = new BlockList();
      list.addSubnet(base, bits, familyOf(base));
      expect(isTrusted(ip, [parseRange(`${base}/${bits}`)])).toBe(list.check(ip, familyOf(ip)));
    }),
  );
});

test("nothing that a visitor sends ahead of the proxies' entries changes who they are", () => {
  const visitor = fc.ipV4().filter((ip) => !ip.startsWith("10."));
  const forged = fc.array(fc.oneof(fc.ipV4(), fc.ipV6(), fc.string({ unit: "binary" })));
  const hops = fc.array(fc.constantFrom("10.0.0.2", "[::1]:80", "::ffff:10.9.9.9", "10.1.1.1:443"));
  fc.assert(
    fc.property(forged, visitor, hops, fc.constantFrom(",", ", "), (sent, ip, ours, comma) => {
      const header = [...sent, ip, ...ours].join(comma);
      expect(clientAddress("10.0.0.1", header, proxies)).toBe(ip);
      expect(clientAddress("192.0.2.1", header, proxies)).toBe("192.0.2.1");
    }),
  );
});
