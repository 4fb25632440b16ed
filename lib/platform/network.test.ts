import fc from "fast-check";
import { expect, test } from "vitest";
import { clientAddress, hasLogin, networkOf, normalAddress, parseRange } from "./network";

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
