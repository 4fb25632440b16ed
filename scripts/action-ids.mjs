// A webpack loader, which runs after Next's compiler. That compiler makes a server action's id from
// its file's absolute path, so a build in another folder would refuse this one's forms.
import { createHash } from "node:crypto";
import path from "node:path";

/** The comment in which Next's compiler lists a file's actions, by id. */
const ACTIONS = /\/\* __next_internal_action_entry_do_not_use__ (\{.*\}) \*\//;

/**
 * Gives each action an id that only its name, its arguments and its file's place in the project decide.
 * @this {{ rootContext: string, resourcePath: string }}
 * @param {string} code
 * @returns {string}
 */
export default function renameActions(code) {
  const file = path.relative(this.rootContext, this.resourcePath).replaceAll(path.sep, "/");
  /** @type {Record<string, { name: string }>} */
  const actions = JSON.parse(ACTIONS.exec(code)?.[1] ?? "{}");
  let renamed = code;
  for (const [id, { name }] of Object.entries(actions)) {
    const hash = createHash("sha1").update(`${file}:${name}`).digest("hex");
    // The first byte tells the browser which arguments to send.
    renamed = renamed.replaceAll(id, id.slice(0, 2) + hash);
  }
  return renamed;
}
