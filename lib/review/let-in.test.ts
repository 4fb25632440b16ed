import { expect, test } from "vitest";
import { getUnpassedCode } from "@/lib/dashboard/codes";
import { getEvaluation } from "@/lib/dashboard/evaluations";
import { enterCode, enterWithoutCode, resendCode, viewChallenge } from "@/lib/gate/challenge";
import { requestReset, resetPassword } from "@/lib/gate/password-reset";
import { DAY, MINUTE } from "@/lib/platform/time";
import { apiOf } from "@/lib/testing/api";
import { ELEVATED, install, PASSWORD, visitor } from "@/lib/testing/harness";
import { linkIn } from "@/lib/testing/smtp";
import { applyRetention } from "@/lib/worker/worker";
import { ban } from "./bans";
import { letInByHand } from "./let-in";
import { addTypedEntry } from "./lists";
import { erasePerson } from "./privacy";

const ADA = "ada@example.com";
const REFUSED = { at: "RCPT", reply: "550 5.1.1 No mailbox lovelace" };

async function withReviewer(settings) {
  const t = await install(settings);
  const reviewer = await t.asOperator("reviewer");
  const newest = () =>
    t
      .rows("attempts")
      .toSorted((a, b) => a.createdAt - b.createdAt)
      .at(-1);
  return {
    ...t,
    reviewer,
    newest,
    letIn: async (id = newest().id, reason = "Called us") =>
      (await letInByHand(reviewer, id, reason)).code ?? "done",
    goOn: async (on = visitor()) => (await enterWithoutCode(t.services, on)).code ?? "in",
    fates: async (id = newest().id) =>
      (await getEvaluation(reviewer, id)).code.attempt.codeMails?.map(({ state, words }) =>
        [state, words].filter(Boolean).join(": "),
      ),
  };
}

/** An account whose every login is challenged, with one that is waiting. */
async function withChallengedLogin() {
  const t = await withReviewer();
  await t.signUp(ELEVATED);
  await enterCode(t.services, await t.code(), visitor());
  await t.logIn(ELEVATED);
  return t;
}

test("each code's fate is on its attempt", async () => {
  const t = await withReviewer();
  await t.signUp(ELEVATED);
  expect(await t.fates()).toEqual(["queued"]);
  t.smtp.control.refuse = { at: "DATA", reply: "451 4.3.0 Later" };
  await t.work();
  expect(await t.fates()).toEqual(["undelivered: 451 4.3.0 Later"]);
  t.smtp.control.refuse = null;
  await t.retry();
  t.smtp.control.refuse = REFUSED;
  for (let n = 0; n < 5; n++) {
    await resendCode(t.services, visitor());
    await t.work();
  }
  expect(await t.fates()).toEqual([
    "sent",
    ...Array(3).fill(`refused: ${REFUSED.reply}`),
    "held_back: A code can be sent again 3 times.",
  ]);
});

test("a visitor who waits goes on, on their own device alone, with an unproven address and the usual limit", async () => {
  const t = await withReviewer();
  await t.signUp(ADA, { radarSession: "" });
  const { id, accountId } = t.newest();
  await t.signUp(ADA, { radarSession: "", on: visitor("stranger"), password: "a stranger's own" });
  expect([await t.goOn(), await t.letIn(id, " ")]).toEqual(["code_needed", "reason_needed"]);
  expect([await t.letIn(id), await t.letIn(id)]).toEqual(["done", "already_let_in"]);
  expect(t.rows("sessions").filter((session) => session.accountId)).toEqual([]);
  expect(await viewChallenge(t.services, visitor())).toMatchObject({ waived: true, open: true });
  expect([await t.goOn(visitor("stranger")), await t.goOn(), await t.goOn()]).toEqual([
    "code_needed",
    "in",
    "code_spent",
  ]);
  expect(t.rows("accounts")).toMatchObject([{ emailProvedAt: null, codeWaiver: null }]);
  expect(t.rows("restrictions")).toMatchObject([{ kind: "limited" }]);
  expect((await t.logIn(ADA)).value.next).toBe("account");
  expect(t.rows("audit").filter(({ action }) => action === "let_in")).toMatchObject([
    { actor: "reviewer@example.com", subject: id, accountId, after: { reason: "Called us" } },
  ]);
  expect([await t.letIn(id), await getUnpassedCode(t.reviewer, accountId)]).toEqual([
    "not_waivable",
    null,
  ]);
});

test("one who comes back later signs up with no code, though a limit held the last one back", async () => {
  const t = await withReviewer();
  for (let n = 0; n < 4; n++) await t.signUp(ELEVATED);
  t.advance(MINUTE);
  expect((await t.signUp(ELEVATED)).code).toBe("too_many_codes");
  expect(await t.fates()).toEqual([expect.stringMatching(/^held_back: Too many codes to this/)]);
  await t.retry(11);
  expect(await t.letIn()).toBe("done");
  expect((await t.signUp(ELEVATED)).value.next).toBe("account");
  expect(t.newest()).toMatchObject({
    decision: "review",
    explanation: expect.stringContaining("An operator let them in"),
  });
  expect([t.rows("accounts")[0].emailProvedAt, t.rows("cases")[0].status]).toEqual([null, "open"]);
});

test("at login it works once, with the password, on that device", async () => {
  const t = await withChallengedLogin();
  await t.retry(11);
  await t.letIn();
  t.advance(2 * DAY);
  const next = async (options) => {
    const result = await t.logIn(ELEVATED, options);
    return result.code ?? result.value.next;
  };
  expect([
    await next({ password: "a wrong guess" }),
    await next({ on: visitor("thief") }),
    await next(),
    await next(),
  ]).toEqual(["invalid_credentials", "verify", "account", "verify"]);
});

test.each([
  ["three days", (t) => t.advance(3 * DAY), "verify"],
  [
    "the code passing after all",
    async (t) => enterCode(t.services, await t.code(), visitor()),
    "verify",
  ],
  [
    "a password reset",
    async (t) => {
      await t.work();
      await requestReset(t.services, ELEVATED, visitor());
      await t.work();
      const token = new URL(linkIn(t.smtp.mails.at(-1))).searchParams.get("token");
      await resetPassword(t.services, token, PASSWORD, visitor());
    },
    "verify",
  ],
  [
    "a ban",
    (t) => t.services.db.write((tx) => ban(t.services, tx, t.newest().accountId, t.services.now())),
    "login_blocked",
  ],
  [
    "a block list entry",
    (t) => addTypedEntry(t.reviewer, (name) => ({ list: "block", value: ELEVATED })[name] ?? ""),
    "login_blocked",
  ],
])("it is of no use after %s", async (_name, happen, expected) => {
  const t = await withChallengedLogin();
  expect(await t.letIn()).toBe("done");
  await happen(t);
  const result = await t.logIn(ELEVATED);
  expect(result.code ?? result.value.next).toBe(expected);
});

test("an API caller is never told that a code passed, and lets the user's next attempt in", async () => {
  const t = await withReviewer();
  const api = await apiOf(t);
  const attempt = (device_id) => api.attempt("login", ELEVATED, { device_id });
  const { id } = await attempt("phone");
  expect(await t.fates(id)).toBeUndefined();
  t.smtp.control.refuse = REFUSED;
  await api.call(`POST /attempts/${id}/code`);
  await t.work();
  expect([await t.fates(id), await t.letIn(id)]).toEqual([[`refused: ${REFUSED.reply}`], "done"]);
  const checked = await api.call(`POST /attempts/${id}/code/check`, { code: "no code" });
  expect(checked.body.passed).toBe(false);
  const later = [await attempt("other"), await attempt("phone"), await attempt("phone")];
  expect(later.map(({ decision }) => decision)).toEqual(["challenge", "review", "challenge"]);
  expect(await t.letIn(later[1].id)).toBe("not_waivable");
});

test("erasure and retention both take the server's words, and erasure the waiver", async () => {
  const t = await withReviewer({ RETENTION_DAYS: "30" });
  t.smtp.control.refuse = REFUSED;
  await t.signUp(ADA, { radarSession: "" });
  await t.work();
  await t.letIn();
  const kept = () => JSON.stringify(["attempts", "accounts", "jobs", "audit"].map(t.rows));
  expect(kept()).toMatch(/"until".*Called us/);
  expect(kept()).toContain("lovelace");
  await erasePerson(await t.asOperator(), t.newest().accountId);
  expect(kept()).not.toMatch(/lovelace|"until"|Called us/);
  expect(await t.letIn()).toBe("not_waivable");

  await t.signUp(ELEVATED);
  await t.work();
  expect(kept()).toContain("lovelace");
  t.advance(31 * DAY);
  await applyRetention(t.services, new AbortController().signal);
  expect(kept()).not.toContain("lovelace");
});
