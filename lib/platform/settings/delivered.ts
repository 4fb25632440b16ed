/** Takes settings as hosts deliver them: with quotes or a line's end left in, or in a mounted file. */
import { existsSync } from "node:fs";
import path from "node:path";
import { fileSettingOf, isPassword, SECRET_NAMES, type Environment } from "./names";
import { SETTING_NAMES } from "./schema";
import { readTextFile } from "./text-file";

export interface Delivered {
  /** Only the settings that are set. */
  values: Environment;
  /** Those of them that came from a file. */
  fromFiles: string[];
  problems: string[];
}

const QUOTES = ['""', "''", "``", "“”", "‘’"];

export const isQuoted = (value: string): boolean =>
  value.length > 1 && QUOTES.includes(`${value[0]}${value.at(-1)}`);

/** Without spaces, or the invisible marks that an editor or a web page adds, at either end. */
export const trimmed = (value: string): string =>
  /[^\s\p{Cf}](.*[^\s\p{Cf}])?/su.exec(value)?.[0] ?? "";

export function unquoted(value: string): string {
  let text = trimmed(value);
  while (isQuoted(text)) text = trimmed(text.slice(1, -1).replaceAll('\\"', '"'));
  return text;
}

function cleaned(name: string, value: string): string {
  // Sessions and second factors depend on this very text, so quotes that it has had must stay.
  if (name === "AUTH_SECRET") return unquoted(value) && value.trim();
  // Likewise, a folder that was once made with quotes in its name holds the data.
  if (name === "DATA_DIR" && existsSync(value.trim())) return value.trim();
  if (!isPassword(name)) return unquoted(value);
  const text = trimmed(value);
  if (isQuoted(text)) return text.slice(1, -1);
  // A person types this one, and may begin or end it with a space.
  return name === "ADMIN_PASSWORD" ? text && value.replace(/^\ufeff|[\r\n]/g, "") : text;
}

/** What stands there may be the secret itself, so it is shown only if it is plainly a path. */
function isPath(file: string): boolean {
  const folder = path.dirname(file);
  return /^\/(run|var|etc|mnt)\//.test(file) || (folder.length > 1 && existsSync(folder));
}

function readSecretFile(name: string, file: string): { text: string } | { problem: string } {
  const read = readTextFile(file);
  if ("problem" in read) return read;
  // A server that shares the file takes quotes as a part of the password.
  const text = isPassword(name) ? trimmed(read.text) : cleaned(name, read.text);
  return text ? { text } : { problem: "is empty" };
}

export function readDelivered(environment: Environment): Delivered {
  // A file's byte-order mark ends up in its first name.
  const tidied = Object.entries(environment).map(([name, value]) => [trimmed(name), value]);
  const given = { ...(Object.fromEntries(tidied) as Environment), ...environment };
  const { values, fromFiles, problems }: Delivered = { values: {}, fromFiles: [], problems: [] };
  for (const name of SETTING_NAMES) {
    const value = cleaned(name, given[name] ?? "");
    if (value) values[name] = value;
    const setting = fileSettingOf(name);
    const file = SECRET_NAMES.includes(name) && unquoted(given[setting] ?? "");
    if (!file) continue;
    const read = readSecretFile(name, file);
    if (value) {
      problems.push(`${name} and ${setting} are both set. Keep one of them.`);
    } else if ("problem" in read) {
      const which = isPath(file) ? file : "the one that it names";
      problems.push(
        `${setting} must be the path of a file that holds ${name}, but ${which} ${read.problem}.`,
      );
    } else {
      values[name] = read.text;
      fromFiles.push(name);
    }
  }
  return { values, fromFiles, problems };
}
