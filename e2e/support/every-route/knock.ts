/** Calls a route as a browser or a program would, and tells a refusal from an answer. */
import flight from "next/dist/compiled/react-server-dom-webpack/client.edge.js";
import { BODIES, fill, valuesFor } from "./inputs";

/** Tells Next that the browser has the page's layouts already, so that their checks don't run. */
function afterAClick(source) {
  const folders = source
    .replace(/\/\[.*|\/page$/, "")
    .split("/")
    .slice(1);
  const tree = ["", ...folders].reduceRight(
    (children, folder) => [folder, { children }],
    ["elsewhere", {}],
  );
  return { RSC: "1", "Next-Router-State-Tree": encodeURIComponent(JSON.stringify(tree)) };
}

export async function knock(origin, route, caller, fields) {
  const headers = { Origin: origin, "User-Agent": "Mozilla/5.0 Firefox/140.0", ...caller };
  let url = fill(route.url, fields);
  let body;
  if (route.action) {
    const form = new FormData();
    for (const [name, value] of Object.entries(fields)) form.set(name, value);
    // Twice, it suits both (form) and (previous, form).
    body = await flight.encodeReply(valuesFor(fields)[route.name] ?? [form, form]);
    headers["Next-Action"] = route.action;
  } else if (route.method !== "GET") {
    body = JSON.stringify(BODIES[route.name] ?? {});
  } else if (!url.startsWith("/api/")) {
    url += `?q=victim&token=${fields.token}`;
  }
  if (route.alone) Object.assign(headers, afterAClick(route.source));
  const send = (to) =>
    fetch(origin + to, { method: route.method, headers, body, redirect: "manual" });
  let response = await send(url);
  // Next first sends such a request to an address that caches can tell from the page's.
  if (response.headers.get("location")?.includes("_rsc"))
    response = await send(response.headers.get("location"));
  return { status: response.status, headers: response.headers, text: await response.text() };
}

export function isRefusal(route, { status, headers, text }) {
  const sentTo =
    headers.get("x-action-redirect") ??
    headers.get("location") ??
    // After an action the page is rendered too, and its refusal is not the action's.
    (route.action ? "" : /NEXT_REDIRECT;\w+;([^;]+)/.exec(text)?.[1]);
  if (/^(\/admin)?\/login(;|$)/.test(sentTo ?? "")) return true;
  if (route.action)
    return (
      (status === 404 && !headers.has("x-nextjs-action-not-found")) ||
      /"(error|code)":"(admins_only|pay_link_spent)"/.test(text)
    );
  return (
    [401, 403, 404, 405].includes(status) ||
    /NEXT_HTTP_ERROR_FALLBACK;40[134]|Only an admin can see|"code":"bad_signature"/.test(text)
  );
}
