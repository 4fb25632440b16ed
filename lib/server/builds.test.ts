/** What keeps two builds alike, shown on one: scripts/portable-build.mjs leans on how Next works inside. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { stringify } from "node:querystring";
import { expect, onTestFinished, test } from "vitest";
import { packageRoot } from "@/lib/platform/package-root";
import { serve } from "@/lib/testing/command";
import { install } from "@/lib/testing/harness";
import { portable } from "@/scripts/portable-build.mjs";

const read = (...names) => readFileSync(path.join(packageRoot, ".next", ...names), "utf8");

test("each action's id comes from its file's place in the project and its name", () => {
  const actions = Object.entries(JSON.parse(read("server", "server-reference-manifest.json")).node);
  expect(actions.length).toBeGreaterThan(50);
  for (const [id, { filename, exportedName }] of actions)
    expect(id.slice(2), exportedName).toBe(
      createHash("sha1").update(`${filename}:${exportedName}`).digest("hex"),
    );
});

test("the forms that let a customer in keep the ids that released pages post", async () => {
  const server = await serve((await install()).settings);
  onTestFinished(() => server.stop());
  const pageAt = async (page) => (await fetch(server.url + page)).text();
  expect(await pageAt("/login")).toContain("60adf3789f041a02a2c9c5e231ab5b3820879b3877");
  expect(await pageAt("/signup")).toContain("60e4fcc34d0279f24e5b4c8a648c918b47e5298ea3");
  expect(read("server", "server-reference-manifest.json")).toContain(
    "602d8f96c24bd87c45fafdd518303c664b610368e0",
  );
});

test("no script holds the project's folder, or an id that webpack made from it", () => {
  const scripts = readdirSync(path.join(packageRoot, ".next", "static"), { recursive: true })
    .filter((file) => file.endsWith(".js"))
    .map((file) => [file.replaceAll(path.sep, "/"), read("static", file)]);
  const ofPages = scripts.filter(([file]) => file.startsWith("chunks/app/"));
  expect(ofPages.length).toBeGreaterThan(20);
  for (const [file, text] of ofPages) expect(text, file).toMatch(/\.s="entry-\w+"/);
  for (const [file, text] of scripts)
    expect(text.includes(`${packageRoot}/node_modules`), file).toBe(false);
});

test("a page's entry module has one id in any folder, and another page's has another", () => {
  function idAt(context, component) {
    const modules = JSON.stringify({ request: path.join(context, component), ids: ["*"] });
    const identifier = () =>
      `${context}/next-flight-client-entry-loader.js?${stringify({ modules })}!`;
    const hook = (value) => ({ tap: (_, listener) => listener(value) });
    const ids = [];
    const compilation = hook({
      hooks: { beforeModuleIds: hook([{ identifier }]) },
      chunkGraph: { setModuleId: (_, id) => ids.push(id) },
    });
    const [plugin] = portable({ module: { rules: [] }, plugins: [] }, { isServer: false }).plugins;
    plugin.apply({ context, hooks: { compilation } });
    return ids;
  }
  const here = idAt(path.resolve("/srv/gatehouse"), "form.tsx");
  expect(idAt(path.resolve("/home/zoë/my apps (old)"), "form.tsx")).toEqual(here);
  expect(idAt(path.resolve("/srv/gatehouse"), "table.tsx")).not.toEqual(here);
});
