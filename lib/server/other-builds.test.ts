import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { RELOADED_HEADER } from "@/lib/platform/reloaded";
import { besideOtherBuilds } from "./other-builds";

const SCRIPT = "/_next/static/chunks/app/[id]/page-old.js";
const OLD = { name: "old", actions: new Set(["60aa"]), assets: new Set([SCRIPT]) };
const NEW = { name: "new", actions: new Set(["60bb"]), assets: new Set() };

/** Gives each request to the next of these builds, whose app says what it was sent. */
async function balance(...builds) {
  const handlers = builds.map((build) =>
    besideOtherBuilds(
      async (request, response) => {
        const [body, kept] = [await text(request), request.headers[RELOADED_HEADER]];
        response.end(JSON.stringify({ build: build.name, body, kept }));
      },
      build,
      "https://gatehouse.example",
    ),
  );
  let requests = 0;
  const server = createServer((...both) => handlers[requests++ % handlers.length](...both));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return (url, init) => fetch(`http://127.0.0.1:${server.address().port}${url}`, init);
}

const PAGE = { Accept: "text/html" };

function posting(fields, headers = PAGE) {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  return { method: "POST", redirect: "manual", headers, body };
}

test("a script is asked for until a server has it, but not for ever", async () => {
  const found = await (await balance(NEW, NEW, NEW, OLD))(encodeURI(SCRIPT));
  expect(await found.json()).toMatchObject({ build: "old" });
  const alone = await balance(NEW);
  for (const query of ["", "?try=-100", "?try=x", "?try=99"])
    expect(await (await alone(SCRIPT + query)).json()).toMatchObject({ build: "new" });
});

test("a form of this build reaches it whole, as does a body that is no form", async () => {
  const send = await balance(NEW);
  const long = "x".repeat(60_000);
  const form = await send("/login", posting({ "$ACTION_1:0": '{"id":"60bb"}', long }));
  expect((await form.json()).body).toContain(long);
  const other = await send("/login", { method: "POST", headers: PAGE, body: long.repeat(5) });
  expect((await other.json()).body).toBe(long.repeat(5));
});

test("a form of another build is sent back to its page, which alone gets what was typed, and no secret", async () => {
  const send = await balance(NEW);
  const typed = { email: "zoë; a=b@example.com", password: "hunter2", code: "recovery" };
  const reply = await send(
    "/admin/login?next=%2Fadmin",
    posting({ $ACTION_ID_60aa: "", ...typed }),
  );
  expect([reply.status, reply.headers.get("location")]).toEqual([
    303,
    "/admin/login?next=%2Fadmin",
  ]);
  const [cookie] = reply.headers.get("set-cookie").split(";");
  expect(cookie).toMatch(/^__Host-gatehouse\.reloaded=/);

  const headers = { ...PAGE, cookie, [RELOADED_HEADER]: "email=forged" };
  expect((await (await send("/signup", { headers })).json()).kept).toBeUndefined();
  const page = await send("/admin/login", { headers });
  expect(page.headers.get("set-cookie")).toContain("Max-Age=0");
  expect(Object.fromEntries(new URLSearchParams((await page.json()).kept))).toEqual({
    page: "/admin/login",
    unsent: "yes",
    email: typed.email,
  });
});

test("the way back stays on this site", async () => {
  const send = await balance(NEW);
  const reply = await send("//elsewhere.example/a;push", posting({}, { "Next-Action": "60aa" }));
  expect(reply.headers.get("x-action-redirect")).toBe("/elsewhere.example/a%3Bpush;replace");
});
