import { once } from "node:events";
import { createServer } from "node:http";
import { gatehouse } from "gatehouse-client/web";
import { expect, onTestFinished, test, vi } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { serveApi } from "@/lib/server/serve-api";
import { ELEVATED, HIGHEST, install } from "@/lib/testing/harness";
import { asPasted } from "@/lib/testing/smtp";

const SECRET = "the secret of this app alone";
const APP = "https://app.example";

/** An app with the web adapter, in front of the real API. Set `fault` to answer in the API's place. */
async function protectedApp(options = {}) {
  const t = await install();
  const server = createServer((request, response) =>
    app.fault ? app.fault(response) : serveApi(t.services, request, response),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const settings = {
    url: `http://127.0.0.1:${server.address().port}`,
    key: (await createApiKey(t.services, "test", "decide")).value,
    secret: SECRET,
    logIn: (admission) => void app.admitted.push(admission),
    onWarning: (message) => app.warnings.push(message),
    ...options,
  };
  const app = { t, settings, gate: gatehouse(settings), admitted: [], warnings: [], fault: null };
  return app;
}

function browserAt({ gate, t }) {
  const jar = new Map([["gatehouse-signals", `radar_session=${t.company.radarSession("laptop")}`]]);
  const request = (path, { headers, ...init } = {}) => {
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    return new Request(APP + path, { ...init, headers: { cookie, ...headers } });
  };
  async function follow(response) {
    for (const line of response.headers.getSetCookie()) {
      const [name, value] = line.split(/[=;]/);
      if (value) jar.set(name, value);
      else jar.delete(name);
    }
    const location = response.headers.get("location");
    const next = location && (await gate.handle(request(location)));
    const text = await (next ?? response).text();
    browser.csrf = /name="csrf" value="(.+?)"/.exec(text)?.[1] ?? browser.csrf;
    return next || !location ? text : `at ${location}`;
  }
  const browser = {
    jar,
    csrf: "",
    enter: (email, { headers, ...more } = {}) =>
      gate
        .enter(request("/login", { headers }), {
          type: "registration",
          user: { id: 7, email },
          ...more,
        })
        .then(follow),
    post: (fields) => {
      const body = new URLSearchParams({ csrf: browser.csrf, ...fields });
      return gate.handle(request("/gatehouse/verify", { method: "POST", body })).then(follow);
    },
  };
  return browser;
}

async function challenged(options, login) {
  const app = await protectedApp(options);
  const browser = browserAt(app);
  const page = await browser.enter(ELEVATED, login);
  return Object.assign(app, { browser, page, code: await app.t.code() });
}

const other = (code) => String((Number(code) + 1) % 1e6).padStart(6, "0");

test("a code lets its browser in once, with data that spans cookies and can't be read there", async () => {
  const data = { hash: "hidden ".repeat(900) };
  const app = await challenged({ productName: "<Acme>" }, { data, returnTo: "/a?b=1" });
  const { browser, code } = app;
  expect(app.page).toContain("to &#60;Acme&#62;");
  const before = new Map(browser.jar);
  expect([...before.keys()].slice(1)).toEqual(
    [0, 1, 2].map((n) => `__Host-gatehouse-pending.${n}`),
  );
  expect(Buffer.from([...before.values()][1], "base64url").toString()).not.toContain("hidden");

  expect(await browser.post({ code: asPasted(code) })).toBe("at /a?b=1");
  expect(browser.jar.size).toBe(1);
  for (const pair of before) browser.jar.set(...pair);
  expect(await browser.post({ code })).toContain("Start again");
  expect(app.admitted).toMatchObject([
    { data, user: { id: 7, customer: expect.stringMatching(/^cus_/) } },
  ]);
});

test.each([
  ["ends the other sessions first", (app, id) => app.admitted.push(`ended ${id}`), ["ended 7"], []],
  [
    "warns if it can't end the other sessions",
    undefined,
    [],
    [expect.stringContaining("endSessions")],
  ],
  [
    "lets the user in if ending them fails",
    () => Promise.reject("down"),
    [],
    [expect.stringContaining("down")],
  ],
])("the code of a highest-risk login %s", async (_name, end, ended, warnings) => {
  const app = await protectedApp({ endSessions: end && ((id) => end(app, id)) });
  const browser = browserAt(app);
  await browser.enter(HIGHEST, { type: "login" });
  expect(app.admitted).toEqual([]);
  expect(await browser.post({ code: await app.t.code() })).toBe("at /");
  expect(app.admitted).toMatchObject([...ended, { end_other_sessions: true }]);
  expect(app.warnings).toEqual(warnings);
});

test("the right code is of no use without the cookie as it was written, and the form's token", async () => {
  const app = await challenged();
  const { browser, code } = app;
  const [name, sealed] = [...browser.jar][1];
  expect(await browser.post({ code, csrf: "guessed" })).toContain("Check your email");
  expect(await browser.post({ code, padding: "x".repeat(2000) })).toContain("Check your email");
  const flipped = sealed.slice(0, 40) + (sealed[40] === "A" ? "B" : "A") + sealed.slice(41);
  for (const forged of [flipped, sealed.slice(0, -8), "", "%%%"]) {
    browser.jar.set(name, forged);
    expect(await browser.post({ code })).toContain("Start again");
  }
  browser.jar.set(name, sealed);
  const stranger = browserAt({
    ...app,
    gate: gatehouse({ ...app.settings, secret: "x".repeat(32) }),
  });
  stranger.jar.set(name, sealed);
  expect(await stranger.post({ code, csrf: browser.csrf })).toContain("Start again");
  const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 3_600_000);
  const late = await browser.post({ code }).finally(() => clock.mockRestore());
  expect(late).toContain("Start again");
  expect(app.admitted).toEqual([]);
  expect(await browser.post({ code })).toBe("at /");
});

test("an outage lets a login in, but never a code", async () => {
  const app = await challenged();
  for (const fault of [
    (response) => response.destroy(),
    (response) => response.writeHead(429).end("{}"),
    (response) => response.end("<html>"),
  ]) {
    app.fault = fault;
    expect(await app.browser.post({ code: app.code })).toContain("couldn’t check the code");
    expect(await app.browser.post({ resend: "" })).toContain("couldn’t send a code");
  }
  expect(app.admitted).toEqual([]);
  app.fault = () => {};
  const impatient = browserAt({ ...app, gate: gatehouse({ ...app.settings, deadlineMs: 50 }) });
  expect(await impatient.enter(HIGHEST)).toBe("at /");
  expect(app.admitted).toMatchObject([{ failed_open: true, free_credit: "granted" }]);
  expect(app.warnings.at(-1)).toContain("unchecked");
  app.fault = null;
  expect(await app.browser.post({ code: app.code })).toBe("at /");
});

test("resends and tries run out, and neither is a way in", async () => {
  const app = await challenged();
  const pages = [];
  for (let sent = 0; sent < 4; sent++) pages.push(await app.browser.post({ resend: "" }));
  expect([pages[0], pages[3]]).toEqual([
    expect.stringContaining("a new code."),
    expect.stringContaining("any more codes"),
  ]);
  const code = await app.t.code();
  expect(await app.browser.post({ code: "12" })).toContain("six digits");
  for (let tried = 0; tried < 4; tried++)
    expect(await app.browser.post({ code: other(code) })).toContain("not right");
  expect(await app.browser.post({ code: other(code) })).toContain("Start again");
  expect(app.admitted).toEqual([]);
  expect(await app.t.rows("attempts")).toMatchObject([{ outcome: "failed" }]);
});

test("a sign-up that was stopped is not got round by logging in, and a known user's is a login", async () => {
  const app = await protectedApp();
  const browser = browserAt(app);
  expect(await browser.enter(HIGHEST)).toContain("can’t let you in");
  expect(await browser.enter(HIGHEST, { type: "login" })).toContain("can’t let you in");
  const user = { id: 8, email: "ada@example.com" };
  for (let visits = 0; visits < 2; visits++) await browser.enter(null, { user });
  expect(app.admitted.map(({ type }) => type)).toEqual(["registration", "login"]);
});

test.each([
  [undefined, "at /", "success"],
  ["block", "can’t let you in", "failed"],
])(
  "with withoutEmail: %s, a challenged user who has none sees %s",
  async (withoutEmail, seen, outcome) => {
    const app = await protectedApp({ withoutEmail });
    const browser = browserAt(app);
    browser.jar.clear();
    expect(await browser.enter(null)).toContain(seen);
    expect(await app.t.rows("attempts")).toMatchObject([{ decision: "challenge", outcome }]);
  },
);

test("nothing that a visitor sends leads off the site, or makes the call fail", async () => {
  const app = await protectedApp();
  const browser = browserAt(app);
  const targets = ["//evil.example", "/\\evil.example", "/.//evil.example", "/\t/evil.example"];
  for (const returnTo of [...targets, "https://evil.example", "javascript:alert(1)", ["/a"]])
    expect(await browser.enter("ada@example.com", { returnTo })).toBe("at /");
  browser.jar.set(
    "gatehouse-signals",
    `radar_session=%&device_id=${"x".repeat(70_000)}&fingerprint=%00`,
  );
  const headers = { "user-agent": "x".repeat(70_000) };
  expect(await browser.enter("ada@example.com", { headers })).toContain("Check your email");
  expect(app.warnings).toEqual([]);
});

test("a forwarded address counts only in the header that is named, and from the right", async () => {
  const app = await protectedApp();
  const headers = { "x-forwarded-for": "192.0.2.1, 198.51.100.2, 203.0.113.3" };
  const ipHeader = "X-Forwarded-For";
  const seen = [];
  for (const options of [{}, { ipHeader }, { ipHeader, proxies: 2 }, { ipHeader, proxies: 4 }]) {
    const gate = gatehouse({ ...app.settings, ...options });
    await browserAt({ ...app, gate }).enter("ada@example.com", { headers, ip: "10.0.0.9" });
    const { attempt } = app.admitted.at(-1);
    seen.push((await app.t.rows("attempts")).find(({ id }) => id === attempt).ip);
  }
  expect(seen).toEqual(["10.0.0.9", "203.0.113.3", "198.51.100.2", "10.0.0.9"]);
});

test("a session that can't be opened is reported as failed, and a wrong set-up is loud", async () => {
  const app = await protectedApp({ logIn: () => Promise.reject(new Error("The store is full.")) });
  await expect(browserAt(app).enter("ada@example.com")).rejects.toThrow("The store is full.");
  expect(await app.t.rows("attempts")).toMatchObject([{ outcome: "failed" }]);
  const gate = gatehouse({ ...app.settings, key: "gh_wrong" });
  await expect(browserAt({ ...app, gate }).enter(HIGHEST)).rejects.toMatchObject({ status: 401 });
  expect(() => gatehouse({ ...app.settings, secret: "short" })).toThrow(/secret must be/);
  expect(() => gatehouse({ ...app.settings, url: "" })).toThrow(/GATEHOUSE_URL/);
});
