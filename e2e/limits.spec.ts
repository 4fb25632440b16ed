/** Each limit, at it and far past it, in a heap too small to hold what is refused. */
import { writeFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { signWebhook } from "@/lib/demo/simulator/webhooks";
import { messages } from "@/lib/platform/messages";
import { launch } from "@/lib/testing/command";
import { expect, test } from "./support/fixtures";
import { ADA, PASSWORD } from "./support/person";
import { postForm } from "./support/post-form";

const KB = 1024;
const MB = 1024 * KB;
const heapOf = (megabytes) => `--max-old-space-size=${megabytes}`;

test.use({ settings: { NODE_OPTIONS: heapOf(160) } });

const emailOf = (length) => `${"a".repeat(length - "@example.com".length)}@example.com`;

/** Sends up to 256 MB, and like a browser stops once it has an answer. */
function flood(url, headers, declared) {
  const piece = Buffer.alloc(64 * KB, "x");
  return new Promise((resolve, reject) => {
    let left = (256 * MB) / piece.length;
    const request = httpRequest(url, {
      method: "POST",
      agent: false,
      headers: {
        ...headers,
        Connection: "keep-alive",
        ...(declared && { "Content-Length": 256 * MB }),
      },
    });
    request.on("error", reject).on("response", (response) => {
      left = 0;
      text(response)
        .then((body) => resolve([response.statusCode, body]), reject)
        .finally(() => request.destroy());
    });
    const write = () => left-- > 0 && request.write(piece, () => setImmediate(write));
    write();
  });
}

test("the server takes bodies, emails and passwords up to their limits, and no more", async ({
  app,
  outside,
}) => {
  const key = {
    Authorization: `Bearer ${(await app.command("key", "create", "app")).stdout.trim()}`,
  };
  const post = async (route, headers, body) => {
    const response = await fetch(app.url + route, { method: "POST", headers, body });
    return [response.status, await response.text()];
  };
  const attempt = (email, size = 0) =>
    post("/api/v1/attempts", key, JSON.stringify({ type: "login", email }).padEnd(size));
  const webhook = (size) => {
    const body = JSON.stringify({ type: "invoice.created" }).padEnd(size);
    return post("/api/stripe/webhook", { "Stripe-Signature": signWebhook(body) }, body);
  };
  const form = (page, email, password, size) =>
    postForm(
      app,
      page,
      { email, password, radar_session: outside.company.radarSession(email.slice(0, 20)) },
      size,
    );
  const tooLarge = (limit) => [413, expect.stringMatching(limit)];

  await test.step("bodies far past the limit, of a declared length or none", async () => {
    for (const declared of [true, false])
      for (const [route, headers, limit] of [
        ["/signup", { "Content-Type": "multipart/form-data; boundary=edge" }, /64 KB/],
        ["/api/v1/attempts", key, /64 KB/],
        ["/api/stripe/webhook", {}, /2 MB|2048 KB/],
      ])
        expect(await flood(app.url + route, headers, declared), route).toEqual(tooLarge(limit));
  });

  await test.step("bodies to the byte", async () => {
    expect(await form("/signup", ADA, PASSWORD, 64 * KB)).toBe("/account");
    expect(await form("/login", ADA, PASSWORD, 64 * KB + 1)).toMatch(/^413 .*64 KB/);
    expect((await attempt(ADA, 64 * KB))[0]).toBe(201);
    expect(await attempt(ADA, 64 * KB + 1)).toEqual(tooLarge(/64 KB/));
    expect((await webhook(2 * MB))[0]).toBe(200);
    expect(await webhook(2 * MB + 1)).toEqual(tooLarge(/2 MB|2048 KB/));
  });

  await test.step("emails", async () => {
    expect(await form("/signup", emailOf(254), PASSWORD)).toBe("/account");
    expect((await attempt(emailOf(254)))[0]).toBe(201);
    for (const email of [emailOf(255), emailOf(60_000)]) {
      for (const page of ["/signup", "/login", "/forgot", "/admin/login"])
        expect(await form(page, email, PASSWORD), page).toContain(messages.email_too_long);
      expect(await attempt(email)).toEqual([400, expect.stringContaining("254")]);
    }
  });

  await test.step("passwords", async () => {
    const longest = "🔑".repeat(256);
    expect(await form("/signup", "bob@example.com", "x".repeat(7))).toContain(
      messages.password_too_short,
    );
    expect(await form("/signup", "bob@example.com", "kq7#vd2m")).toBe("/account");
    expect(await form("/signup", "eve@example.com", longest)).toBe("/account");
    expect(await form("/login", "eve@example.com", longest)).toBe("/account");
    // The last character counts too.
    expect(await form("/login", "eve@example.com", `${"🔑".repeat(255)}x`)).toContain(
      "do not match",
    );
    for (const password of [`${longest}x`, "x".repeat(60_000)])
      for (const page of ["/signup", "/login", "/admin/login"])
        expect(await form(page, "eve@example.com", password), page).toContain(
          messages.password_too_long,
        );
  });
});

/** Runs a command on a file with this content. */
function onFile({ folder, settings }, content, args, megabytes) {
  const file = path.join(folder, "input.csv");
  writeFileSync(file, content);
  return launch([...args, file], settings, { nodeArgs: [heapOf(megabytes)] }).done;
}

const refusal = (limit) => ({
  code: 1,
  stdout: "",
  stderr: expect.stringContaining(`limit of ${limit}`),
});

test("a list of 100,000 rows and 20 MB is imported, and of a larger one nothing", async ({
  outside,
}) => {
  const load = (content) => onFile(outside, content, ["lists", "import", "--list", "block"], 160);
  const list = (rows, width = 0) =>
    `value,note\n${Array.from({ length: rows }, (_, n) => `${`d${n}.example,`.padEnd(width, "n")}\n`).join("")}`;
  const fullest = list(100_000, 208).padEnd(20 * MB, "\n");
  expect(fullest.length).toBe(20 * MB);

  expect(await load(list(100_001))).toEqual(refusal("100,000"));
  expect(await load(list(1_000_000))).toEqual(refusal("100,000"));
  expect(await load(`${fullest}\n`)).toEqual(refusal("20 MB"));
  expect(await load(Buffer.alloc(200 * MB, fullest))).toEqual(refusal("20 MB"));
  expect(await load(fullest)).toMatchObject({
    code: 0,
    stdout: "The block list: 100000 added, 0 updated, 0 unchanged.\n",
  });
});

test("a replay of twice 5,000,000 rows is refused", async ({ outside }) => {
  const rows = `time,type,email\n${"x\n".repeat(10_000_000)}`;
  expect(await onFile(outside, rows, ["replay"], 512)).toEqual(refusal("5,000,000"));
});
