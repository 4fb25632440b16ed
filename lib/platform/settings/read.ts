/** From variables to checked settings. */
import type { Mode } from "../modes";
import { UsageError } from "../usage-error";
import { conflicts } from "./conflicts";
import { isQuoted, readDelivered } from "./delivered";
import { findMisspelt, type Misspelt } from "./misspelt";
import { fileSettingOf, isSet, type Environment } from "./names";
import { modeOf, Settings } from "./schema";
import { smtpOf } from "./servers";

const KEY = "STRIPE_SECRET_KEY";

/** The settings that only someone with a Stripe account has a value for. */
const OF_AN_ACCOUNT = [
  "STRIPE_PUBLISHABLE_KEY",
  "STRIPE_WEBHOOK_SECRET",
  "STRIPE_CONTEXT",
  "STRIPE_PRICE_ID",
];

const PARTS = {
  SMTP: ["SMTP_HOST", "SMTP_PORT", "SMTP_SECURE"],
  DATABASE: ["DATABASE_HOST", "DATABASE_PORT", "DATABASE_NAME", "DATABASE_SSLMODE"],
};

/** They may be another program's, and Kubernetes sets SMTP_PORT for a service named smtp. */
const unusedParts = (values: Environment): string[] =>
  Object.entries(PARTS).flatMap(([server, parts]) =>
    values[`${server}_HOST`] && !values[`${server}_URL`] ? [] : parts,
  );

const didYouMean = ({ found, meant }: Misspelt): string =>
  `${found} is not a setting. Did you mean ${meant}?`;

const emptyKeyIn = (environment: Environment): string | undefined =>
  [KEY, fileSettingOf(KEY)].find((name) => environment[name] !== undefined);

/** Signs that a Stripe key was meant, where there is none. The demo must not start in its place. */
function signsOfKey(environment: Environment, values: Environment, misspelt: Misspelt[]): string[] {
  const signs = misspelt
    .filter(({ meant }) => meant.startsWith(KEY))
    .map((each) => `${didYouMean(each)} Rename it, or unset it for the demo.`);
  const empty = emptyKeyIn(environment);
  // A blank and no more is how one turns a key off. A pair of quotes is a template that got no value.
  const isMeant = (name: string): boolean =>
    isSet(environment, name) || OF_AN_ACCOUNT.some((other) => values[other]);
  return empty && isMeant(empty)
    ? [`${empty} is empty. Give it a value, or unset every STRIPE_ setting for the demo.`, ...signs]
    : signs;
}

/** What is allowed, but may well not be what was meant. */
function doubts(env: Settings, values: Environment): (string | false)[] {
  const smtp = smtpOf(env);
  return [
    ...(["SMTP", "DATABASE"] as const).flatMap((server) => {
      const url = env[`${server}_URL`];
      const ignored = [
        ...PARTS[server],
        url?.user && `${server}_USER`,
        url?.password && `${server}_PASSWORD`,
      ].filter((name) => name && values[name]);
      return Boolean(url) && ignored.length > 0 && `${server}_URL wins over ${ignored.join(", ")}.`;
    }),
    smtp?.scheme === "smtp" &&
      /^[^/?#]*:465\b/.test(smtp.address) &&
      "A mail server on port 465 expects TLS from the start. Use smtps://, or SMTP_SECURE=on.",
    isQuoted(env.AUTH_SECRET ?? "") &&
      "AUTH_SECRET has quotes around it, which count as a part of it. Keep them wherever it is set.",
  ];
}

function refuse(problems: string[]): void {
  if (problems.length > 0) throw new UsageError(problems.join("\n"));
}

/** Throws a UsageError that names each wrong setting and its fix. An empty setting is unset. */
export function readSettings(environment: Environment): {
  env: Settings;
  mode: Mode;
  warnings: string[];
} {
  const { values, fromFiles, problems } = readDelivered(environment);
  refuse(problems);
  const misspelt = findMisspelt(environment, values);
  if (!values[KEY]) refuse(signsOfKey(environment, values, misspelt));

  const unused = unusedParts(values);
  const parsed = Settings.safeParse(
    Object.fromEntries(Object.entries(values).filter(([name]) => !unused.includes(name))),
  );
  const hints = misspelt.map(didYouMean);
  if (!parsed.success) {
    const wrong = parsed.error.issues.map(({ path, message }) => {
      const name = path.join();
      return `${name} ${message}${fromFiles.includes(name) ? ` It was read from ${fileSettingOf(name)}.` : ""}`;
    });
    throw new UsageError([...wrong, ...hints].join("\n"));
  }
  const env = parsed.data;
  const mode = modeOf(env.STRIPE_SECRET_KEY);
  const wrong = conflicts(env, mode);
  if (wrong.length > 0) refuse([...wrong, ...hints]);

  const empty = mode === "demo" && emptyKeyIn(environment);
  const warnings = [
    ...hints,
    ...doubts(env, values),
    empty && `${empty} is empty, so this is the demo.`,
  ];
  return { env, mode, warnings: warnings.filter((warning) => typeof warning === "string") };
}
