import fc from "fast-check";
import { expect, test } from "vitest";
import { readEntryValue } from "./entry";

test.each([
  [" Ada+1@Müller.DE ", "email", "ada+1@müller.de"],
  ["dev_ops@example.com", "email", "dev_ops@example.com"],
  ["@Example.com", "domain", "example.com"],
  ["*.example.co.uk.", "domain", "example.co.uk"],
  ["\u200bａｄａ＠example。com", "email", "ada@example.com"],
  ["\u202a＠Mu\u0308ller。de\u202c", "domain", "xn--mller-kva.de"],
  ["Müller.de", "domain", "xn--mller-kva.de"],
  ["пример.рф", "domain", "xn--e1afmkfd.xn--p1ai"],
  ["163.com", "domain", "163.com"],
  ["duckdns.org", "domain", "duckdns.org"],
  ["spam.example", "domain", "spam.example"],
  ["10.1.2.3/8", "ip", "10.0.0.0/8"],
  ["203.0.113.255/27", "ip", "203.0.113.224/27"],
  ["203.0.113.7/32", "ip", "203.0.113.7"],
  ["::ffff:203.0.113.7", "ip", "203.0.113.7"],
  ["::ffff:10.0.0.0/104", "ip", "10.0.0.0/8"],
  ["2001:DB8:0:0::1/128", "ip", "2001:db8::1"],
  ["2001:db8:1:2::9/48", "ip", "2001:db8:1::/48"],
  ["dev_0AbC", "device", "dev_0AbC"],
])("%j is the %s %s", (text, kind, value) => {
  expect(readEntryValue(text, null)).toEqual({ kind, value });
  expect(readEntryValue(text, kind)).toEqual({ kind, value });
});

test.each([
  [" ", null, "is missing"],
  ["ada@", null, "not an email"],
  ["com", null, "public suffix"],
  ["*.co.uk", "domain", "public suffix"],
  ["https://example.com/x", "domain", "not a domain"],
  ["10.0.0.1", "domain", "not a domain"],
  ["300.1.1.1", "domain", "not a domain"],
  ["300.1.1.1", null, "not an IP"],
  ["10.0.0.0/33", null, "not an IP"],
  ["10.0.0.x", null, "not an IP"],
  ["2001:db8::g", null, "not an IP"],
  ["0.0.0.0/0", null, "every address"],
  ["john.smith", null, "Give its kind"],
  ["3f2b8c1e-77aa", null, "Give its kind"],
  ["a\tb", "device", "control character"],
  ["1.23E+15", "device", "spreadsheet"],
  ["x".repeat(256), "device", "255 characters"],
])("%j as %s is refused", (text, kind, cause) => {
  expect(readEntryValue(text, kind)).toEqual({ problem: expect.stringContaining(cause) });
});

test("a value that has been read reads as itself", () => {
  const range = fc
    .tuple(fc.oneof(fc.ipV4(), fc.ipV6()), fc.nat(128))
    .map((parts) => parts.join("/"));
  const texts = fc.oneof(fc.emailAddress(), fc.domain(), range, fc.string({ unit: "grapheme" }));
  fc.assert(
    fc.property(texts, fc.constantFrom(null, "domain", "device"), (text, kind) => {
      const entry = readEntryValue(text, kind);
      if ("value" in entry) expect(readEntryValue(entry.value, entry.kind)).toEqual(entry);
    }),
  );
});
