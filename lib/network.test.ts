import { expect, test } from "vitest";
import { clientAddress, networkOf, parseRange } from "./network";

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

test("an IPv6 network is its /64", () => {
  expect(networkOf("2001:db8:1:2::9")).toBe(networkOf("2001:db8:1:2:ffff::1"));
  expect(networkOf("2001:db8:1:2::9")).not.toBe(networkOf("2001:db8:1:3::9"));
  expect(networkOf("::ffff:203.0.113.7")).toBe("203.0.113.7");
});
