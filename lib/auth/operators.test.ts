import { expect, test } from "vitest";
import { install, PASSWORD, visitor } from "@/lib/testing/harness";
import { addOperator, ensureFirstOperator, logInOperator } from "./operators";
import { findMember, findOperatorBySession } from "./sessions";

const ROOT = { email: "root@example.com", password: PASSWORD };

test("the first operator's password is made up, works, and is told once", async () => {
  const t = await install();
  const login = await ensureFirstOperator(t.services);
  const { value: token } = await logInOperator(t.services, login, visitor());
  expect(await findOperatorBySession(t.services, token)).toMatchObject({ role: "admin" });
  expect(await findMember(t.services, token)).toBeNull();
  expect(await ensureFirstOperator(t.services)).toEqual({ email: login.email, password: null });
  expect([t.requests, t.rows("attempts")]).toEqual([[], []]);
});

test("a new password ends the sessions, keeps the role, and survives a restart", async () => {
  const t = await install({ ADMIN_EMAIL: ROOT.email, ADMIN_PASSWORD: ROOT.password });
  expect(await ensureFirstOperator(t.services)).toEqual({ email: ROOT.email, password: null });
  const { value: token } = await logInOperator(t.services, ROOT, visitor());
  expect(await addOperator(t.services, { ...ROOT, password: "a new password" })).toEqual({
    role: "admin",
    added: false,
  });
  await ensureFirstOperator(t.services);
  expect(await findOperatorBySession(t.services, token)).toBeNull();
  expect(await logInOperator(t.services, ROOT, visitor())).toMatchObject({
    code: "invalid_credentials",
  });
});

test("the only admin can't be made a reviewer", async () => {
  const t = await install();
  await addOperator(t.services, ROOT);
  await expect(addOperator(t.services, ROOT, "reviewer")).rejects.toThrow(/only admin/);
});

test("a customer's password opens no operator's session, and guessing is throttled", async () => {
  const t = await install();
  await t.signUp(ROOT.email);
  const codes = [];
  for (let n = 0; n < 11; n++) codes.push((await logInOperator(t.services, ROOT, visitor())).code);
  expect(codes).toEqual([...Array(10).fill("invalid_credentials"), "too_many_logins"]);
});

test("live mode takes no common ADMIN_PASSWORD", async () => {
  const t = await install({ live: true, ADMIN_PASSWORD: "password123" });
  await expect(ensureFirstOperator(t.services)).rejects.toThrow(/ADMIN_PASSWORD is too easy/);
});
