/** The environment and `.env`. This is the only code that touches process.env. */
import { lstatSync } from "node:fs";
import { parseEnv } from "node:util";
import { UsageError } from "../usage-error";
import { fileSettingOf, isGiven, isSet, SECRET_NAMES, type Environment } from "./names";
import { STRIPE_KEY } from "./schema";
import { readTextFile } from "./text-file";

/**
 * NAME=value, over several lines if a quote closes at the end of one. Node 20's own reader loses the
 * setting after an indented comment or a line of spaces, so it is handed one value at a time.
 */
const ASSIGNMENT =
  /^[^\S\n]*(?:export +)?([\w.-]+)[^\S\n]*=([^\S\n]*(?:(["'`])(?:(?!\3)[^])*\3(?=[^\S\n]*(?:#|$)))?[^\n]*)/gm;

/** Node would cut these short at a # or a quote, which is a part of them. */
const FREE_TEXT = /_PASSWORD$|^(SMTP|DATABASE)_URL$|^(AUTH|OIDC)_\w+_SECRET$|^MAIL_FROM$/;

function valueOf(name: string, written: string): string {
  // Any quotes stay in this, and are taken off like those that a host leaves in.
  const whole =
    /^(["'`]).*?\1(?=\s*(#|$))/s.exec(written)?.[0] ?? written.replace(/(^|\s)#.*/, "").trim();
  if (FREE_TEXT.test(name)) return whole;
  const { VALUE: value = "" } = parseEnv(`VALUE=${written}\n`);
  // Node drops a value that was pasted behind a template's empty quotes.
  return value.trim() === "" && /^[^#]*\w/.test(whole) ? whole : value;
}

/** A secret on a line that sets nothing, as in `STRIPE_SECRET_KEY: …`, must not pass for an unset one. */
function refuseLostSecrets(file: string, text: string, environment: Environment): void {
  // A value's later lines stay, since a quote that was left open swallows them.
  const lines = text.replace(ASSIGNMENT, (found) => found.replace(/[^\n]*/, "")).split("\n");
  for (const [index, line] of lines.entries()) {
    if (/^\s*(#|;|\/\/)/.test(line)) continue;
    const words = line.split(/[^\w-]+/);
    const name = words.some((word) => STRIPE_KEY.test(word))
      ? "STRIPE_SECRET_KEY"
      : SECRET_NAMES.find((secret) => words.some((word) => word.startsWith(secret)));
    if (name && !isGiven(environment, name))
      throw new UsageError(`Line ${index + 1} of ${file} sets nothing. Write it as ${name}=…`);
  }
}

/** The environment, and below it the `.env` of the working folder. */
export function readEnvironment(file = ".env", above: Environment = process.env): Environment {
  // lstat, since a link to a file that was not mounted is no missing .env.
  if (!lstatSync(file, { throwIfNoEntry: false })) return { ...above };
  const read = readTextFile(file);
  if ("problem" in read) throw new UsageError(`The settings file ${file} ${read.problem}.`);
  const below: Environment = Object.fromEntries(
    [...read.text.matchAll(ASSIGNMENT)].map(([, name = "", written = ""]) => [
      name,
      valueOf(name, written.trim()),
    ]),
  );
  // NAME and NAME_FILE are one setting, so either wins over both.
  for (const forms of SECRET_NAMES.map((name) => [name, fileSettingOf(name)]))
    if (forms.some((form) => isSet(above, form))) for (const form of forms) delete below[form];
  const environment = { ...below, ...above };
  refuseLostSecrets(file, read.text, environment);
  return environment;
}

/** Next and React choose their builds by the environment, as they load. */
export function prepareNextEnvironment(build: "production" | "development"): void {
  Object.assign(process.env, { NODE_ENV: build, NEXT_TELEMETRY_DISABLED: "1" });
  // Auth.js reads these for itself, and fails on one with quotes. Our address is APP_URL alone.
  Object.assign(process.env, { AUTH_URL: "", NEXTAUTH_URL: "", AUTH_REDIRECT_PROXY_URL: "" });
}
