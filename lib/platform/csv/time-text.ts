/** Takes one written time apart. What depends on the rest of its column is left to times.ts. */
import { DAY, HOUR, MINUTE, SECOND } from "@/lib/platform/time";
import { isRounded } from "./cells";

export interface WrittenTime {
  year: number;
  month: number;
  day: number;
  /** Set where day and month may be either way round. The first number is then in `day`. */
  separator?: string;
  /** Milliseconds since midnight. Null for a date alone. */
  clock: number | null;
  /** Milliseconds ahead of UTC. Null if no zone is written. */
  offset: number | null;
}

/** A number is a Unix time in milliseconds. A problem completes "The time … ". */
export type Reading = WrittenTime | number | { problem: string };

const MAX_LENGTH = 100;
const UNREADABLE = {
  problem: "is not a date that can be read. Write it like 2026-12-21T09:30:00Z.",
};
const ROUNDED = {
  problem:
    "has lost its last digits in a spreadsheet. Export it again, with the column formatted as text.",
};

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const YEAR_FIRST = /^(\d{4})([-/.])(\d\d?|[a-z]{3,9})\2(\d\d?)(?!\d)(.*)$/i;
const BASIC = /^((?:19|20)\d\d)(\d\d)(\d\d)([T ].*|\d{4}|\d{6}Z?|)$/i;
/** In a time without a year, such as Dec 21 09:10:15, the hour must not pass for one. */
const THEN_YEAR = String.raw`(?!(?<= )\d\d:)(\d{4}|\d\d)(?!\d)(.*)$`;
const endingInYear = ({ source }: RegExp): RegExp => new RegExp(source + THEN_YEAR, "i");
const YEAR_LAST = endingInYear(/^(\d\d?)([-/.]) ?(\d\d?)\2 ?/);
const DAY_FIRST = endingInYear(/^(\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?([a-z]{3,9})\.?,?[-/ ]?/);
const MONTH_FIRST = endingInYear(/^([a-z]{3,9})\.?[-/ ](\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])/);

const CLOCK =
  /^(?:[T:]|,? (?:at )?)(\d\d?)(?:([:.]?)(\d\d)(?:\2(\d\d)(?:[.,](\d+))?)?)?(?: ?([ap])\.?m\.?)?(.*)$/i;
const ZONE =
  /^ ?(?:Z|UTC|GMT|\(UTC\))?(?: ?([+−-])(\d\d?)(?::?([0-5]\d))?(?: UTC| \(.*\)|\[.*\])?)?$/i;

/** Day 25569 of a spreadsheet is 1 January 1970. */
const SERIAL_1970 = 25569;
/** How many digits of a Unix time are whole milliseconds, by its length: s, ms, µs and ns. */
const UNIX_DIGITS: Partial<Record<number, number>> = {
  9: 12,
  10: 13,
  12: 12,
  13: 13,
  16: 13,
  19: 13,
};

function monthOf(text: string): number {
  if (/^\d/.test(text)) return Number(text);
  return 1 + MONTHS.findIndex((name) => name.startsWith(text.toLowerCase()));
}

function yearOf(text: string): number {
  const year = Number(text);
  return text.length > 2 ? year : year + (year < 70 ? 2000 : 1900);
}

function withClock(
  year: string,
  month: string,
  day: string,
  rest: string,
  separator?: string,
): Reading {
  const at = (clock: number | null, offset: number | null): WrittenTime => ({
    year: yearOf(year),
    month: monthOf(month),
    day: Number(day),
    separator,
    clock,
    offset,
  });
  if (monthOf(month) === 0) return UNREADABLE;
  if (/^(Z| UTC| GMT)?$/i.test(rest)) return at(null, rest ? 0 : null);

  const [, hours, mark, minutes, seconds = 0, fraction = "", half, zone = ""] =
    CLOCK.exec(rest) ?? [];
  // An hour alone is a time only as ISO 8601 writes it, or with AM or PM.
  if (!hours || (!minutes && !half && !/^T/i.test(rest))) return UNREADABLE;
  if (mark === "" && hours.length < 2) return UNREADABLE;
  const offset = ZONE.exec(zone);
  if (!offset) {
    if (!/^ [a-z]{2,5}$/i.test(zone)) return UNREADABLE;
    return {
      problem: "has a zone that can't be told from its name. Remove it, and use --time-zone.",
    };
  }
  const [, sign, aheadHours = 0, aheadMinutes = 0] = offset;
  const ahead = Number(aheadHours) * HOUR + Number(aheadMinutes) * MINUTE;

  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
  const minute = Number(minutes ?? 0);
  const millisecond = Number(fraction.slice(0, 3).padEnd(3, "0"));
  const clock = hour * HOUR + minute * MINUTE + Number(seconds) * SECOND + millisecond;
  const impossible = minute > 59 || Number(seconds) > 59 || clock > DAY || ahead > 14 * HOUR;
  if (impossible || (half && Number(hours) > 12)) return { problem: "is not a real time." };
  return at(clock, zone === "" ? null : sign === "+" ? ahead : -ahead);
}

function fromNumber(whole: string, fraction: string): Reading {
  const digits = UNIX_DIGITS[whole.length];
  if (digits) return Number((whole + fraction).padEnd(digits, "0").slice(0, digits));
  if (whole.length !== 5 || Number(whole) < SERIAL_1970) return UNREADABLE;
  // Fewer than eight decimals of a day can't hold milliseconds, so 09:29:59.712 means 09:30.
  const step = fraction.length < 8 ? SECOND : 1;
  const clock = fraction ? Math.round((Number(`0.${fraction}`) * DAY) / step) * step : null;
  const date = new Date((Number(whole) - SERIAL_1970) * DAY);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
  return { year, month, day, clock, offset: null };
}

function fromScientific(text: string): Reading {
  const [mantissa = "", exponent] = text.split(/E/i);
  const digits = mantissa.replace(/\D/, "");
  const length = Number(exponent) + 1;
  // Ten digits reach down to the second.
  if (digits.length < 10) return ROUNDED;
  if (!UNIX_DIGITS[length]) return UNREADABLE;
  return fromNumber(digits.padEnd(length, "0").slice(0, length), digits.slice(length));
}

export function readTimeText(cell: string): Reading {
  if (cell.length > MAX_LENGTH) return UNREADABLE;
  const text = cell.replace(/\s+/g, " ").replace(WEEKDAY, "");
  let parts: RegExpExecArray | null;
  const part = (index: number): string => parts?.[index] ?? "";

  if ((parts = YEAR_FIRST.exec(text))) return withClock(part(1), part(3), part(4), part(5));
  if ((parts = BASIC.exec(text))) {
    return withClock(part(1), part(2), part(3), part(4).replace(/^(?=\d)/, "T"));
  }
  if ((parts = /^(\d+)(?:[.,](\d+))?$/.exec(text))) return fromNumber(part(1), part(2));
  if ((parts = /^(\d{1,3}([,.' ])\d{3}(?:\2\d{3})+)(?:[.,](\d+))?$/.exec(text))) {
    return fromNumber(part(1).replace(/\D/g, ""), part(3));
  }
  if ((parts = YEAR_LAST.exec(text))) {
    return withClock(part(4), part(3), part(1), part(5), part(2));
  }
  if ((parts = DAY_FIRST.exec(text))) return withClock(part(3), part(2), part(1), part(4));
  if ((parts = MONTH_FIRST.exec(text))) return withClock(part(3), part(1), part(2), part(4));
  return isRounded(text) ? fromScientific(text) : UNREADABLE;
}
