import { expect, test } from "vitest";
import { checkCode, checkEmail, checkNewPassword } from "./fields";

test.each([
  "ada@example.com",
  " Ada@Example.com ",
  "o'brien+a.b@mail.example.co.uk",
  "josé@exämple.de",
])("%s is an email", (email) => expect(checkEmail(email)).toBeNull());

test.each([
  "ada",
  "ada@example",
  "a@b.com,c@d.com",
  "a@b.com\nBcc: c@d.com",
  "<b>@example.com",
  "a..b@example.com",
  "a\0@example.com",
])("%j is no email", (email) => expect(checkEmail(email)).toBe("email_invalid"));

test("the limits hold at their edges", () => {
  const email = (length) => `${"a".repeat(length - 12)}@example.com`;
  expect([254, 255].map((n) => checkEmail(email(n)))).toEqual([null, "email_too_long"]);
  expect([7, 8, 256, 257].map((n) => checkNewPassword("🔑".repeat(n)))).toEqual([
    "password_too_short",
    null,
    null,
    "password_too_long",
  ]);
  expect(["123 456", "12345", "1234567"].map(checkCode)).toEqual([
    null,
    "code_invalid",
    "code_invalid",
  ]);
});
