import { once } from "node:events";
import { createServer } from "node:http";
import { betterAuth } from "better-auth";
import { createAuthClient } from "better-auth/client";
import { twoFactorClient } from "better-auth/client/plugins";
import { getMigrations } from "better-auth/db/migration";
import Database from "better-sqlite3";
import { onTestFinished } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { serveApi } from "@/lib/server/serve-api";
import { gatehouseClient } from "@/packages/client/better-auth/client";
import { gatehouse } from "@/packages/client/better-auth/index";
import { install, PASSWORD } from "./harness";

export const APP = "http://127.0.0.1:4000";

/**
 * A Better Auth app on SQLite, which reaches a sandbox Gatehouse over HTTP. `plugins` is given
 * Gatehouse's plugin and the installation. Set `link.answer` to stand between the two.
 */
export async function startBetterAuth({
  plugins = (ours) => [ours],
  options = {},
  scope = "all",
  ...settings
} = {}) {
  const t = await install();
  const link = { answer: null };
  const server = createServer((request, response) =>
    link.answer ? link.answer(request, response) : serveApi(t.services, request, response),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const database = new Database(":memory:");
  onTestFinished(() => void (server.close().closeAllConnections(), database.close()));

  const [warnings, attempts] = [[], []];
  const ours = gatehouse({
    url: `http://127.0.0.1:${server.address().port}`,
    key: (await createApiKey(t.services, "test", scope)).value,
    deadlineMs: 30_000,
    onWarning: (message) => warnings.push(message),
    onAttempt: (attempt) => attempts.push(attempt),
    ...options,
  });
  const config = {
    appName: "Notes",
    baseURL: APP,
    secret: "a secret that only these tests use",
    database,
    telemetry: { enabled: false },
    logger: { disabled: true },
    ...settings,
    // Better Auth turns these checks off when it finds itself in a test.
    advanced: { disableOriginCheck: false, disableCSRFCheck: false, ...settings.advanced },
    emailAndPassword: { enabled: true, ...settings.emailAndPassword },
    plugins: plugins(ours, t),
  };
  // The tables are made without Gatehouse's plugin, which must need none.
  const before = { ...config, plugins: config.plugins.filter((plugin) => plugin !== ours) };
  if (config.database) await (await getMigrations(before)).runMigrations();
  const auth = betterAuth(config);

  /** A browser with its own cookies, and Better Auth's real client. */
  function newBrowser(device = "laptop", clientOptions = {}) {
    const cookies = new Map();
    async function open(url, init = {}) {
      const headers = new Headers({ origin: APP, "x-forwarded-for": "203.0.113.7" });
      headers.set(
        "referer",
        init.method === "POST" ? `${APP}/login?next=1` : "https://elsewhere.example/",
      );
      headers.set("cookie", [...cookies].map((pair) => pair.join("=")).join("; "));
      new Headers(init.headers).forEach((value, name) => headers.set(name, value));
      const { method, body } = init;
      const response = await auth.handler(
        new Request(new URL(url, APP), { method, body, headers }),
      );
      for (const line of response.headers.getSetCookie()) {
        const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
        if (value) cookies.set(name, value);
        else cookies.delete(name);
      }
      return response;
    }
    const collect = async () => ({
      radar_session: t.company.radarSession(device),
      device_id: device,
    });
    const client = createAuthClient({
      baseURL: APP,
      fetchOptions: { customFetchImpl: open },
      plugins: [twoFactorClient(), gatehouseClient({ collect, ...clientOptions })],
    });
    return {
      client,
      cookies,
      open,
      signUp: (email, more) =>
        client.signUp.email({ email, password: PASSWORD, name: "Ada", ...more }),
      logIn: (email, more) => client.signIn.email({ email, password: PASSWORD, ...more }),
      enter: (code) => client.gatehouse.verifyCode({ code }),
      user: async () => (await client.getSession()).data?.user ?? null,
    };
  }

  return {
    ...t,
    auth,
    link,
    warnings,
    attempts,
    newBrowser,
    database,
    stored: (table) => database.prepare(`select * from "${table}"`).all(),
    /** Each attempt at Gatehouse, as "type decision outcome". */
    history: async () =>
      (await t.rows("attempts"))
        .sort((a, b) => a.createdAt - b.createdAt)
        .map(({ type, decision, outcome }) => `${type} ${decision} ${outcome}`),
  };
}
