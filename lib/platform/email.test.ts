import { domainToASCII } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cleanEmail, emailKey, mailableEmail } from "./email";
import { checkEmail, FORMS } from "./fields";

test.each([
  [" ÉVA@Example.com ", "éva@example.com"],
  ["e\u0301va@example.com", "éva@example.com"],
  ["lena@bücher.example", "lena@xn--bcher-kva.example"],
  ["lena@BU\u0308CHER.example", "lena@xn--bcher-kva.example"],
  ["lena@XN--BCHER-KVA.example", "lena@xn--bcher-kva.example"],
  ["max@STRAẞE.example", "max@xn--strae-oqa.example"],
  ["info@例え。テスト", "info@xn--r8jz45g.xn--zckzah"],
  ["me@i❤.example", "me@xn--i-7iq.example"],
  ["ａｄａ＋１＠ｅｘａｍｐｌｅ．ｃｏｍ\u3000", "ada+1@example.com"],
  ["ｶﾞｸ@example.com", "ガク@example.com"],
  ["\ufeff\u202aada@example.com\u202c\u00a0", "ada@example.com"],
  ["\u200b ada\u200d@exam\u00adple.com\u200e", "ada@example.com"],
  ["ada@example.com.", "ada@example.com"],
  ["o’brien@my\u2011firm.example", "o'brien@my-firm.example"],
  ["a.da+1@gmail.com", "a.da+1@gmail.com"],
])("%j is the address %s", (typed, key) => {
  expect([checkEmail(typed), emailKey(typed)]).toEqual([null, key]);
});

test.each([
  ["mıke@example.com", "mike@example.com"],
  ["MİKE@example.com", "mike@example.com"],
  ["mike@gıthub.example", "mike@github.example"],
  ["\u212aim@example.com", "kim@example.com"],
  ["ſam@example.com", "sam@example.com"],
  ["weiß@example.com", "weiss@example.com"],
  ["max@straße.example", "max@strasse.example"],
  ["max@οδός.example", "max@οδόσ.example"],
  ["ﬁona@example.com", "fiona@example.com"],
  ["ada²@example.com", "ada2@example.com"],
  ["josé@example.com", "jose@example.com"],
  ["\u0430da@example.com", "ada@example.com"],
  ["ada@\u0435xample.com", "ada@example.com"],
  ["ali@نامه\u200cای.example", "ali@نامهای.example"],
  ["raj@क्\u200dष.example", "raj@क्ष.example"],
  ["ada@①.②", "ada@1.0.0.2"],
])("%s and %s are two mailboxes", (one, other) => {
  expect([checkEmail(one), checkEmail(other)]).toEqual([null, null]);
  expect(emailKey(one)).not.toBe(emailKey(other));
  expect(mailableEmail(one)).not.toBe(mailableEmail(other));
});

test.each([
  "ada@bü.example/x",
  "ada@bü.example:25",
  "ada@bü%41.example",
  "ada@bü\ncher.example",
  "ada@example.com..",
  "ada\u00a0lovelace@example.com",
  "ada@a.example，bo@b.example",
  "\u200b@example.com",
])("%j is refused, and not read as some other address", (typed) => {
  expect(checkEmail(typed)).toBe("email_invalid");
});

test("a login takes an address that only an earlier sign-up form took", () => {
  const typed = "\u3164@example.com";
  expect([FORMS.signup.email(typed), FORMS.login.email(typed)]).toEqual(["email_invalid", null]);
});

test("what is stored keeps its case and its script, and mail goes to the name in DNS", () => {
  const typed = " Ｌena@Bu\u0308cher.example.\u200b";
  expect(cleanEmail(typed)).toBe("Lena@Bücher.example");
  expect(mailableEmail(typed)).toBe("Lena@xn--bcher-kva.example");
});

const word = fc.string({
  unit: fc.constantFrom(..."abkz09éüñåжλ例ガ한"),
  minLength: 1,
  maxLength: 8,
});
const address = fc.tuple(word, word).map(([name, label]) => `${name}@${label}.example`);

const wide = (text) => text.replace(/[!-~]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0));
const mark = fc.constantFrom("", "", ..."\u00ad\u200b\u200c\u200d\u200e\u202c\u2060\ufe0f\ufeff");
const retyping = fc.constantFrom(
  (text) => text,
  (text) => text.toUpperCase(),
  (text) => text.normalize("NFD"),
  (text) => text.toUpperCase().normalize("NFD"),
  wide,
);

test("every spelling of an address has the key that Node's own IDNA gives it", () => {
  const changes = fc.infiniteStream(fc.tuple(retyping, mark));
  const end = fc.constantFrom("", " ", ".", "。", "\r\n");
  fc.assert(
    fc.property(address, fc.boolean(), changes, end, (email, inPunycode, each, ending) => {
      const key = email.replace(/[^@]+$/, domainToASCII);
      const letters = Array.from(inPunycode ? key : email, (letter) => {
        const [retype, invisible] = each.next().value;
        return invisible + retype(letter);
      });
      const typed = letters.join("") + ending;
      expect([checkEmail(typed), emailKey(typed)]).toEqual([null, key]);
    }),
  );
});

test("two addresses never share a key", () => {
  const tricky = fc.string({
    unit: fc.constantFrom(..."iıİsſßk\u212aσςeé"),
    minLength: 1,
    maxLength: 2,
  });
  fc.assert(
    fc.property(tricky, tricky, (one, other) => {
      expect(emailKey(`${one}@example.com`) === emailKey(`${other}@example.com`)).toBe(
        one === other,
      );
    }),
  );
});

test("whatever passes is one address, with one key as it is typed, stored and mailed", () => {
  const odd = fc.oneof(
    fc.string({ unit: "binary", maxLength: 1 }),
    fc.integer({ min: 0, max: 0x33ff }).map((point) => String.fromCodePoint(point)),
    fc.constantFrom(..."\u0301\u0307\u030c\u094d\u093c\u200c\u200d\u212a\u212bJIẞΣنه.-@。＠⑴⒈"),
    word,
  );
  const part = fc.string({ unit: odd, minLength: 1, maxLength: 4 });
  let passed = 0;
  fc.assert(
    fc.property(part, part, (name, label) => {
      const typed = `${name}@${label}.example`;
      const [key, stored, mailed] = [emailKey(typed), cleanEmail(typed), mailableEmail(typed)];
      expect(cleanEmail(stored)).toBe(stored);
      if (checkEmail(typed)) return;
      passed++;
      expect([stored, mailed, key].map(emailKey)).toEqual([key, key, key]);
      expect(mailed).toMatch(/^[^@\s\p{Cc}\p{Cs}"<>(),;:\\]+@[^@\s\p{Cc}\p{Cs}"<>(),;:\\]+$/u);
    }),
  );
  expect(passed).toBeGreaterThan(30);
});
