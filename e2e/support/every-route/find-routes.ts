/** Every page, route and server action, from the build's manifests and the API's own description. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { packageRoot } from "@/lib/platform/package-root";

const manifest = (name) =>
  JSON.parse(readFileSync(path.join(packageRoot, ".next", "server", `${name}-manifest.json`)));

const urlOf = (entry) => entry.replace(/\/\([^/]+\)|\/(page|route)$/g, "") || "/";

export async function findRoutes(origin) {
  const byUrl = (method, url, more) => ({ name: `${method} ${url}`, method, url, ...more });
  const inNext = Object.keys(manifest("app-paths")).flatMap((entry) => {
    const source = `app${entry}`;
    // A page is rendered with its layouts on a visit, and alone after a click.
    if (entry.endsWith("/page"))
      return [false, true].map((alone) => byUrl("GET", urlOf(entry), { source, alone }));
    // The manifest doesn't say which methods a route has. The others answer 405.
    return ["GET", "POST", "PUT", "PATCH", "DELETE"].map((method) =>
      byUrl(method, urlOf(entry), { source }),
    );
  });
  const { paths } = await (await fetch(`${origin}/api/v1/openapi.json`)).json();
  const inApi = Object.entries({ ...paths, "/api/v1/openapi.json": { get: {} } }).flatMap(
    ([url, methods]) => Object.keys(methods).map((method) => byUrl(method.toUpperCase(), url)),
  );
  const actions = Object.entries(manifest("server-reference").node).map(([action, entry]) => ({
    name: `${path.posix.dirname(entry.filename)} ${entry.exportedName}`,
    method: "POST",
    url: urlOf(Object.keys(entry.workers).at(-1).slice("app".length)),
    source: entry.filename,
    action,
  }));
  return [...inNext, ...inApi, ...actions];
}
