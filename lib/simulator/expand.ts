import { invalid } from "./errors";
import type { Store } from "./store";

const EXPANDABLE = new Set([
  "customer",
  "default_payment_method",
  "default_source",
  "latest_invoice",
  "payment_method",
  "product",
  "meter",
]);
const MAX_DEPTH = 4;

/** Replaces ids with their objects along each dotted path, as the `expand` parameter asks. */
export function expand(store: Store, body: object, paths: string[]): object {
  function descend(node: unknown, [field, ...rest]: string[], path: string): void {
    if (field === undefined || node === null || typeof node !== "object") return;
    if (Array.isArray(node)) return node.forEach((item) => descend(item, [field, ...rest], path));
    const fields = node as Record<string, unknown>;
    if (!(field in fields)) throw invalid("expand", `This property cannot be expanded (${path}).`);
    const value = fields[field];
    if (typeof value === "string") fields[field] = store.find(value) ?? value;
    descend(fields[field], rest, path);
  }

  // Parts of the object itself, which Stripe leaves out unless they are asked for.
  const includable = ("_includable" in body ? body._includable : {}) as Record<string, unknown>;
  for (const path of paths) {
    if (path in includable) {
      Object.assign(body, { [path]: includable[path] });
      continue;
    }
    const fields = path.split(".");
    if (fields.length > MAX_DEPTH || !EXPANDABLE.has(fields.at(-1) ?? "")) {
      throw invalid("expand", `This property cannot be expanded (${path}).`);
    }
    descend(body, fields, path);
  }
  return body;
}
