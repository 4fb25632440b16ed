/** The tarball, unpacked into an app that has nothing else. */
import { execFile } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { EdgeRuntime } from "next/dist/compiled/edge-runtime";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { createApiKey } from "@/lib/auth/api-keys";
import { packageRoot } from "@/lib/platform/package-root";
import { serveApi } from "@/lib/server/serve-api";
import { ELEVATED, install } from "@/lib/testing/harness";

const TARBALL = path.join(packageRoot, "dist", "gatehouse-client.tgz");
const app = mkdtempSync(path.join(tmpdir(), "gatehouse-app-"));
const installed = path.join(app, "node_modules", "gatehouse-client");
const read = (file) => readFileSync(path.join(installed, file), "utf8");
const run = (program, ...args) =>
  promisify(execFile)(program, args, { cwd: app }).then(
    ({ stdout }) => stdout,
    ({ stdout, stderr }) => stdout + stderr,
  );

beforeAll(async () => {
  mkdirSync(installed, { recursive: true });
  await run("tar", "-xzf", TARBALL, "-C", installed, "--strip-components=1");
});
afterAll(() => rmSync(app, { recursive: true, force: true }));

test("its tarball is under 100 kB, it needs no other package, and has each entry point in both forms", () => {
  const { dependencies, peerDependencies, peerDependenciesMeta, exports } = JSON.parse(
    read("package.json"),
  );
  expect(statSync(TARBALL).size).toBeLessThan(100_000);
  expect(dependencies).toBeUndefined();
  expect(
    Object.keys(peerDependencies).filter((name) => !peerDependenciesMeta[name]?.optional),
  ).toEqual([]);
  const files = Object.entries(exports)
    .filter(([name]) => name !== "./package.json")
    .flatMap(([, forms]) => [forms.import, forms.require])
    .flatMap((file) => [file, file.replace(/js$/, "d.ts")]);
  expect(files.filter((file) => !existsSync(path.join(installed, file)))).toEqual([]);
  const licence = path.join(packageRoot, "node_modules/@thumbmarkjs/thumbmarkjs/LICENSE");
  expect(read("browser.js")).toContain(readFileSync(licence, "utf8"));
});

test.each([
  ["module", "await import"],
  ["commonjs", "require"],
])("it loads as %s", async (type, load) => {
  const names = [
    ["", "Gatehouse"],
    ["/browser", "collect"],
    ["/web", "gatehouse"],
    ["/express", "gatehouse"],
  ];
  const kinds = names.map(
    ([entry, name]) => `typeof (${load}("gatehouse-client${entry}")).${name}`,
  );
  const flags = ["--no-experimental-require-module", `--input-type=${type}`];
  expect(await run(process.execPath, ...flags, "-e", `console.log(${kinds})`)).toBe(
    "function function function function\n",
  );
});

test("unpacked it stays small, and CommonJS shares its classes and reaches the browser's module", async () => {
  const sizes = readdirSync(installed, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => statSync(path.join(entry.parentPath, entry.name)).size);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(145_000);
  const use = `try { require("gatehouse-client/express").gatehouse({ url: "" }) }
catch (error) { console.log(error instanceof require("gatehouse-client").GatehouseError) }
require("gatehouse-client/browser").collect({ publishableKey: "", fingerprint: false, deadlineMs: 1 })
  .then((signals) => console.log(Object.keys(signals).join()))`;
  expect(await run(process.execPath, "--no-experimental-require-module", "-e", use)).toBe(
    "true\nradar_session,device_id\n",
  );
});

test("both forms have types", async () => {
  const use = `import { Gatehouse } from "gatehouse-client";
import { gatehouse } from "gatehouse-client/web";
// @ts-expect-error
new Gatehouse({ url: 1, key: "" });
// @ts-expect-error
gatehouse({ secret: "", logIn: ({ user }) => void user.missing });`;
  for (const file of ["use.mts", "use.cts"]) writeFileSync(path.join(app, file), use);
  const tsc = path.join(packageRoot, "node_modules/typescript/bin/tsc");
  const flags = "--noEmit --strict --skipDefaultLibCheck --module node16 --target es2022".split(
    " ",
  );
  expect(await run(process.execPath, tsc, ...flags, "use.mts", "use.cts")).toBe("");
});

test("a challenge runs to its end in the edge runtime, which has none of Node's modules", async () => {
  const t = await install();
  const server = createServer((request, response) => serveApi(t.services, request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  const settings = {
    url: `http://127.0.0.1:${server.address().port}`,
    key: (await createApiKey(t.services, "test", "decide")).value,
    secret: "the secret of this app alone",
  };
  const contents = `import { gatehouse } from "gatehouse-client/web";
const gate = gatehouse({ ...${JSON.stringify(settings)}, logIn: ({ user }) => new Response(user.customer) });
const url = "https://app.example/gatehouse/verify";
let headers, csrf;
globalThis.begin = async (email) => {
  const response = await gate.enter(new Request(url), { type: "registration", user: { id: 1, email } });
  headers = { cookie: response.headers.getSetCookie()[0].split(";")[0] };
  csrf = /name="csrf" value="(.+?)"/.exec(await (await gate.handle(new Request(url, { headers }))).text())[1];
};
globalThis.verify = async (code) => {
  const body = new URLSearchParams({ csrf, code }).toString();
  return (await gate.handle(new Request(url, { method: "POST", headers, body }))).text();
};`;
  const bundled = await build({ stdin: { contents, resolveDir: app }, bundle: true, write: false });
  const edge = new EdgeRuntime({ initialCode: bundled.outputFiles[0].text });
  expect(edge.evaluate("[typeof process, typeof require, typeof Buffer].join()")).toBe(
    "undefined,undefined,undefined",
  );
  await edge.evaluate(`begin("${ELEVATED}")`);
  expect(await edge.evaluate(`verify("${await t.code()}")`)).toMatch(/^cus_/);
});
