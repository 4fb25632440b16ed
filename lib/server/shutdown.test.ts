import { expect, onTestFinished, test } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { withCustomer } from "@/lib/testing/billing";
import { serve } from "@/lib/testing/command";

async function start(settings = {}) {
  const t = await withCustomer();
  const server = await serve({ ...t.settings, ...settings });
  onTestFinished(() => server.stop("SIGKILL"));
  const { value: key } = await createApiKey(t.services, "app", "decide");
  const before = t.requestsTo("customer_evaluations").length;
  return {
    t,
    server,
    logIn: (email, signal) =>
      fetch(`${server.url}/api/v1/attempts`, {
        method: "POST",
        headers: { Authorization: `Bearer ${key}` },
        body: JSON.stringify({ type: "login", email }),
        signal,
      }),
    stripeIsAsked: (times) =>
      expect
        .poll(() => t.requestsTo("customer_evaluations").length - before, { interval: 10 })
        .toBe(times),
  };
}

test("SIGTERM lets the job and the requests in hand finish, even one whose client has left", async () => {
  const { t, server, logIn, stripeIsAsked } = await start();
  t.simulator.setFaults([
    { match: "left%40example.com", delayMs: 2000 },
    { match: "customer_evaluations", delayMs: 1200 },
  ]);
  await t.logIn("ada@example.com", { password: "a wrong guess" });
  await stripeIsAsked(1);
  const leaving = new AbortController();
  const replies = [logIn("stays@example.com"), logIn("left@example.com", leaving.signal)];
  await stripeIsAsked(3);
  leaving.abort();
  await expect(replies[1]).rejects.toThrow("aborted");

  const { code, stderr } = await server.stop();
  expect([code, (await replies[0]).status]).toEqual([0, 201]);
  expect(stderr).not.toContain('"error"');
  expect(t.rows("attempts").map(({ riskLevel }) => riskLevel)).toEqual(Array(4).fill("normal"));
});

test("a stopping server is unready, serves through its delay, and hands back a job that hangs", async () => {
  const { t, server, logIn, stripeIsAsked } = await start({ SHUTDOWN_DELAY_SECONDS: "5" });
  t.simulator.setFaults([{ match: "customer_evaluations", delayMs: 3_600_000, times: 1 }]);
  await t.logIn("ada@example.com", { password: "a wrong guess" });
  await stripeIsAsked(1);
  const hanging = () => t.rows("jobs").find(({ kind }) => kind === "evaluate_late");
  expect(hanging().dueAt).toBeGreaterThan(Date.now());

  const stopped = server.stop();
  const health = () => fetch(`${server.url}/api/health`);
  await expect.poll(async () => (await health()).status).toBe(503);
  expect((await (await health()).json()).warnings).toEqual(["This server is stopping."]);
  const reply = await logIn("late@example.com");
  expect([reply.status, reply.headers.get("connection")]).toEqual([201, "close"]);

  expect((await stopped).code).toBe(0);
  expect(hanging()).toMatchObject({ state: "pending", leaseToken: null, lastError: null });
  expect(hanging().dueAt).toBeLessThanOrEqual(Date.now());
});
