/** During an upgrade, pages of one build reach servers of another. This answers what Next could only refuse. */
import { readdirSync, readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import path from "node:path";
import { unescape } from "node:querystring";
import { cookieName, isSecure } from "@/lib/auth/visitor";
import { CODE_PAGE, RELOADED_COOKIE, RELOADED_HEADER } from "@/lib/platform/reloaded";
import type { Handler } from "./handler";

export interface Build {
  actions: Set<string>;
  /** By their paths in a URL, decoded. */
  assets: Set<string>;
}

const ASSETS = "/_next/static/";
/** Browsers follow 20 redirects. */
const ASSET_TRIES = 15;
/** The limit of a form's body. */
const FORM_BYTES = 64 * 1024;

export function readBuild(folder: string): Build {
  const manifest = path.join(folder, "server", "server-reference-manifest.json");
  const { node } = JSON.parse(readFileSync(manifest, "utf8")) as { node: object };
  const files = readdirSync(path.join(folder, "static"), { recursive: true, encoding: "utf8" });
  return {
    actions: new Set(Object.keys(node)),
    assets: new Set(files.map((file) => ASSETS + file.replaceAll(path.sep, "/"))),
  };
}

/** Where to ask again for a file that this build lacks. The balancer may then pick a server that has it. */
function nextTry({ assets }: Build, { pathname, searchParams }: URL): string | null {
  const tries = Number(searchParams.get("try") ?? 1);
  const isMissing = pathname.startsWith(ASSETS) && !assets.has(unescape(pathname));
  return isMissing && tries >= 1 && tries < ASSET_TRIES ? `${pathname}?try=${tries + 1}` : null;
}

/** Copies the body as the parser hands it in, which leaves it for Next to read. Null if it is no whole form. */
async function peekAtForm(request: IncomingMessage): Promise<FormData | null> {
  const chunks: Buffer[] = [];
  let size = 0;
  const push = request.push.bind(request);
  const isWhole = await new Promise<boolean>((resolve) => {
    request.once("close", () => resolve(false));
    request.push = (chunk: Buffer | null) => {
      if (chunk) chunks.push(chunk);
      size += chunk?.length ?? 0;
      if (!chunk || size > FORM_BYTES) {
        request.push = push;
        resolve(!chunk);
      }
      push(chunk);
      // Nothing reads it yet, so the parser must not wait.
      return true;
    };
  });
  if (!isWhole) return null;
  const headers = { "Content-Type": request.headers["content-type"] ?? "" };
  return new Response(Buffer.concat(chunks), { headers }).formData().catch(() => null);
}

/** Without JavaScript, React names a form's action in a field's name, or in its JSON. */
const actionsIn = (form: FormData): string[] =>
  [...form].flatMap(
    ([name, value]) =>
      /^\$ACTION_ID_(\w+)$/.exec(name)?.[1] ??
      (/^\$ACTION_\w+:0$/.test(name) && typeof value === "string"
        ? (/"id":"(\w+)"/.exec(value)?.[1] ?? [])
        : []),
  );

function keptOf(form: FormData | null, page: string): string {
  const kept = new URLSearchParams({ page, unsent: "yes" });
  for (const [field, value] of form ?? []) {
    // With JavaScript, React numbers the fields.
    const name = field.replace(/^_?\d+_/, "");
    if (typeof value === "string" && (name === "email" || (name === "code" && page === CODE_PAGE)))
      kept.set(name, value.slice(0, 254));
  }
  return kept.toString();
}

export function besideOtherBuilds(app: Handler, build: Build, appUrl: string): Handler {
  const prefix = `${cookieName(appUrl, RELOADED_COOKIE)}=`;
  const cookie = (value: string, seconds: number): string =>
    `${prefix}${value}; Path=/; Max-Age=${seconds}; SameSite=Lax${isSecure(appUrl) ? "; Secure" : ""}`;

  function handOverKept({ headers }: IncomingMessage, response: ServerResponse, url: URL): void {
    const sent = headers.cookie?.split(/;\s*/).find((each) => each.startsWith(prefix));
    const kept = sent?.slice(prefix.length);
    if (new URLSearchParams(kept).get("page") !== url.pathname) return;
    headers[RELOADED_HEADER] = kept;
    response.appendHeader("Set-Cookie", cookie("", 0));
  }

  function reload(response: ServerResponse, url: URL, form: FormData | null): void {
    // Two slashes would name another site, and a semicolon would end the address.
    const page = (url.pathname + url.search).replace(/^\/+/, "/").replaceAll(";", "%3B");
    response.appendHeader("Set-Cookie", cookie(keptOf(form, url.pathname), 60));
    response.setHeader("Cache-Control", "no-store");
    // Next's script loads the page afresh when an action's redirect comes without the page's data.
    if (response.req.headers["next-action"])
      response.writeHead(200, { "X-Action-Redirect": `${page};replace` }).end();
    else response.writeHead(303, { Location: page }).end();
  }

  return async (request, response) => {
    const { method, headers } = request;
    delete headers[RELOADED_HEADER];
    const url = URL.parse(`http://localhost${request.url ?? "/"}`);
    if (!url || url.pathname.startsWith("/api/")) return app(request, response);
    const wantsPage = headers.accept?.includes("text/html");

    if (method === "GET") {
      const again = nextTry(build, url);
      if (again)
        return void response.writeHead(307, { Location: again, "Cache-Control": "no-store" }).end();
      if (wantsPage) handOverKept(request, response, url);
    } else if (method === "POST") {
      const action = headers["next-action"]?.toString();
      if (action ? !build.actions.has(action) : wantsPage) {
        const form = await peekAtForm(request);
        // It was too large, and has been refused.
        if (response.headersSent) return;
        if (action || (form && actionsIn(form).some((id) => !build.actions.has(id))))
          return reload(response, url, form);
      }
    }
    return app(request, response);
  };
}
