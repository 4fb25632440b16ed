/** Reads the cells of a file of attempts or users, and notes each one that it refuses. */
import { isAbsent, isRounded, spellings } from "@/lib/platform/csv/cells";
import { shown, type Problems } from "@/lib/platform/csv/file-error";
import { checkEmail } from "@/lib/platform/fields";
import { normalAddress } from "@/lib/platform/network";
import { remembering } from "@/lib/platform/remembering";
import type { AttemptType, Verdict } from "@/lib/risk/vocabulary";

const typeOf = spellings<AttemptType>({ registration: ["signup", "register"], login: ["signin"] });

const labelOf = spellings<Verdict>({
  abuse: ["true", "t", "yes", "y", "fraud", "fraudulent", "abuser", "abusive", "bad"],
  legitimate: ["false", "f", "no", "n", "honest", "legit", "genuine", "good", "ok"],
});

/** Each reader gives undefined for text that it refuses. */
type Reader<Value> = (text: string) => Value | undefined;

const numberOf: Reader<number> = (text) =>
  /^\+?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i.test(text)
    ? Number(text.replace(",", "."))
    : undefined;

const readScore: Reader<number> = (text) => {
  const score = numberOf(text);
  return score !== undefined && score <= 100 ? score : undefined;
};

// Numbers are not spellings, which ignore signs and dots: -1 must not pass for 1.
const readLabel: Reader<Verdict> = (text) => {
  const number = numberOf(text);
  return number === 1 ? "abuse" : number === 0 ? "legitimate" : labelOf(text);
};

/** pandas writes the id 1001 as 1001.0 once its column has an empty cell. The API would never send that. */
const readId: Reader<string> = (text) =>
  isRounded(text) ? undefined : text.replace(/^(\d+)\.0$/, "$1");

const readDevice: Reader<string | null> = (text) => {
  // Phones give this id to everyone who opts out of tracking.
  if (text === "00000000-0000-0000-0000-000000000000") return null;
  return readId(text);
};

const rounded = (things: string): string =>
  `has lost its last digits in a spreadsheet, so different ${things} would look like one. ` +
  "Export it again, with the column formatted as text.";

const REFUSALS: Partial<Record<keyof Values, string>> = {
  type: "is neither registration nor login.",
  email: "is not an email address of at most 254 characters.",
  ip: "is not an IP address.",
  device_id: rounded("devices"),
  fingerprint: rounded("browsers"),
  external_id: rounded("users"),
  customer: "is not a Stripe Customer's id, such as cus_123.",
  score: "is not a number from 0 to 100.",
  label: "is neither abuse nor legitimate.",
};

interface Values {
  type: AttemptType;
  email: string;
  ip: string;
  user_agent: string;
  device_id: string | null;
  fingerprint: string | null;
  external_id: string;
  customer: string;
  score: number;
  label: Verdict;
}

export class Cells {
  readonly readers: { [Name in keyof Values]: Reader<Values[Name]> } = {
    type: typeOf,
    email: remembering((text) => (checkEmail(text) ? undefined : text)),
    ip: remembering((text) => normalAddress(text) ?? undefined),
    user_agent: (text) => text,
    device_id: readDevice,
    fingerprint: readDevice,
    external_id: readId,
    customer: (text) => (/^cus_\w+$/.test(text) ? text : undefined),
    score: readScore,
    label: readLabel,
  };

  constructor(private readonly problems: Problems) {}

  required<Name extends keyof Values>(name: Name, text: string, line: number): Values[Name] | null {
    const value = text === "" ? undefined : this.readers[name](text);
    if (value !== undefined) return value;
    const problem = text ? `${shown(text)} ${REFUSALS[name]}` : "is missing.";
    this.problems.add(line, `The ${name} ${problem}`);
    return null;
  }

  optional<Name extends keyof Values>(name: Name, text: string, line: number): Values[Name] | null {
    return isAbsent(text) ? null : this.required(name, text, line);
  }
}
