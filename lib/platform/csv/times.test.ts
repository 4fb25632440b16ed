import fc from "fast-check";
import { expect, test } from "vitest";
import { UsageError } from "@/lib/platform/usage-error";
import { Problems } from "./file-error";
import { TimeColumn } from "./times";

function read(texts, options = {}, dateMeans = "start") {
  const times = [];
  const problems = new Problems();
  const set = (index, time) => (times[index] = new Date(time).toISOString());
  const column = new TimeColumn({ name: "time", dateMeans, set }, options, problems);
  texts.forEach((text, index) => column.read(index, text, index + 2));
  column.finish();
  if (problems.any) throw problems.toError();
  return times;
}

test.each([
  "2026-12-21T09:30:00Z",
  "2026-12-21t09:30z",
  "2026-12-21 09:30:00.000400",
  "2026-12-21 10:30:00+01",
  "2026-12-21T15:00:00+05:30",
  "2026-12-21 04:30:00 -0500",
  "2026-12-21 09:30:00 UTC",
  "20261221T093000Z",
  "20261221093000",
  "1797845400",
  "1797845400.0",
  "1797845400000",
  "1797845400000000",
  "1,797,845,400",
  "1.797845400E+09",
  "12/21/2026 9:30 AM",
  "12/21/26, 9:30\u202fam",
  "21/12/2026 09:30:00",
  "21.12.2026 09:30",
  "21.12.2026 9.30.00",
  "2026/12/21 9:30",
  "21-Dec-2026 09:30",
  "21-Dec-26 09:30 GMT",
  "Dec 21, 2026 9:30 AM",
  "December 21st, 2026 at 9:30 a.m.",
  "Mon, 21 Dec 2026 09:30:00 GMT",
  "Mon Dec 21 2026 10:30:00 GMT+0100 (Central European Standard Time)",
  "21/Dec/2026:09:30:00 +0000",
  "21/Dec/26:09:30:00",
  "46377.39583",
  "46377,3958333333",
])("%s is half past nine", (text) => {
  expect(read([text])).toEqual(["2026-12-21T09:30:00.000Z"]);
});

test.each([
  ["2026-12-21", "2026-12-21T00:00:00.000Z"],
  ["20261221", "2026-12-21T00:00:00.000Z"],
  ["46377.396", "2026-12-21T09:30:14.000Z"],
  ["1797845400,25", "2026-12-21T09:30:00.250Z"],
  ["12/21/2026 12:05 AM", "2026-12-21T00:05:00.000Z"],
  ["12/21/2026 12:05 PM", "2026-12-21T12:05:00.000Z"],
  ["12/21/99 3 PM", "1999-12-21T15:00:00.000Z"],
  ["03/03/2026", "2026-03-03T00:00:00.000Z"],
  ["03.04.2026", "2026-04-03T00:00:00.000Z"],
  ["2028-02-29T24:00", "2028-03-01T00:00:00.000Z"],
])("%s is %s", (text, time) => {
  expect(read([text])).toEqual([time]);
});

test.each([
  ["1.77E+12", "lost its last digits"],
  ["2026-02-29", "not a real date"],
  ["2026-13-01", "not a real date"],
  ["31/04/2026", "not a real date"],
  ["13/13/2026", "not a real date"],
  ["2026-12-21 25:00", "not a real time"],
  ["12/21/2026 13:00 PM", "not a real time"],
  ["0099-01-01", "before 1970"],
  ["2026-12-21 09:30 CST", "--time-zone"],
  ["09:30", "not a date"],
  ["Dec 21 09:10:15", "not a date"],
  ["21.12. 09:10:15", "not a date"],
  ["2026", "not a date"],
  ["21 Foo 2026", "not a date"],
  ["", "is missing"],
])("%j is refused", (text, cause) => {
  expect(() => read([text])).toThrow(new RegExp(`^Line 2: .*${cause}`));
});

test("one row, or the flag, settles the order for all", () => {
  expect(read(["03/04/2026", "21/12/2026"])[0]).toMatch("2026-04-03");
  expect(read(["03/04/2026", "12/21/2026"])[0]).toMatch("2026-03-04");
  expect(read(["03.04.2026"], { dateOrder: "mdy" })[0]).toMatch("2026-03-04");
});

test("an order that is unknown or contradicted names the flag", () => {
  expect(() => read(["2026-01-01", "03/04/2026"])).toThrow(UsageError);
  expect(() => read(["2026-01-01", "03/04/2026"])).toThrow(
    /^Line 3: .*"03\/04\/2026".*--date-order dmy\|mdy/,
  );
  expect(() => read(["21/12/2026", "12/22/2026"])).toThrow(
    /^Line 3: .*"12\/22\/2026".*line 2.*--date-order dmy\|mdy/,
  );
  expect(() => read(["21/12/2026"], { dateOrder: "mdy" })).toThrow(/^Line 2: .*--date-order mdy/);
});

test.each([
  ["2026-07-01 12:00", "2026-07-01T16:00"],
  ["2026-12-21 12:00", "2026-12-21T17:00"],
  ["2026-03-08 02:30", "2026-03-08T07:30"],
  ["2026-03-08 03:30", "2026-03-08T07:30"],
  ["2026-11-01 01:30", "2026-11-01T05:30"],
  ["2026-11-01 02:30", "2026-11-01T07:30"],
  ["2026-12-21 12:00 UTC", "2026-12-21T12:00"],
  ["1797845400", "2026-12-21T09:30"],
])("in New York, %s is %s", (text, time) => {
  expect(read([text], { timeZone: "America/New_York" })[0]).toMatch(time);
});

test("a date alone can mean the end of its day, in the zone", () => {
  expect(
    read(["2026-12-21", "46377", "2026-12-21 00:00"], { timeZone: "Asia/Kolkata" }, "end"),
  ).toEqual(["2026-12-21T18:29:59.999Z", "2026-12-21T18:29:59.999Z", "2026-12-20T18:30:00.000Z"]);
});

test("an unknown zone is a wrong call", () => {
  expect(() => read([], { timeZone: "Mars/Olympus" })).toThrow(UsageError);
});

/** The time, or null where it is refused with its line. */
function readOne(text, options) {
  try {
    return Date.parse(read([text], options)[0]);
  } catch (error) {
    expect(error.message).toMatch(/^Line 2: /);
    return null;
  }
}

// Intl writes the times of these three, so the cases come from no knowledge of the reader.
const instant = fc
  .integer({ min: Date.UTC(1973, 0) / 1000, max: Date.UTC(2069, 0) / 1000 })
  .map((seconds) => seconds * 1000);
const LOCALES =
  "en-US en-GB en-AU en-CA en-IN de fr es it nl pt-BR pl fi da sv cs hu ru tr ja ko zh".split(" ");
const formats = new Map();
function formatOf(locale, options) {
  const key = JSON.stringify([locale, options]);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, options));
  return formats.get(key);
}
const CLOCK = { hour: "numeric", minute: "2-digit", second: "2-digit", day: "numeric" };
const month = fc.constantFrom("numeric", "2-digit", "short", "long");

test("a time as any locale writes it is read rightly, or refused", () => {
  const style = fc.record({
    month,
    weekday: fc.constantFrom(undefined, "short"),
    timeZoneName: fc.constantFrom(undefined, "short", "longOffset"),
  });
  fc.assert(
    fc.property(instant, fc.constantFrom(...LOCALES), style, (time, locale, options) => {
      const timeZone = options.timeZoneName ? "America/St_Johns" : "UTC";
      const format = formatOf(locale, { ...CLOCK, ...options, year: "numeric", timeZone });
      const first = format.formatToParts(time).find(({ type }) => /^(day|month)$/.test(type));
      const dateOrder = first.type === "day" ? "dmy" : "mdy";
      expect([time, null], format.format(time)).toContain(
        readOne(format.format(time), { dateOrder }),
      );
    }),
  );
});

test("a time without a year is given none", () => {
  fc.assert(
    fc.property(
      instant,
      fc.constantFrom(...LOCALES),
      month,
      fc.boolean(),
      (time, locale, month, bare) => {
        const text = formatOf(locale, { ...CLOCK, month, timeZone: "UTC" }).format(time);
        const written = bare ? text.replaceAll(",", "") : text;
        expect(readOne(written, { dateOrder: "dmy" }), written).toBeNull();
      },
    ),
  );
});

test("a zone's clock showed what was written, at the time that is read", () => {
  const zone = fc.constantFrom(
    "Europe/Dublin",
    "America/Sao_Paulo",
    "Australia/Lord_Howe",
    "Pacific/Apia",
    "Africa/Casablanca",
    "Asia/Kathmandu",
  );
  fc.assert(
    fc.property(instant, zone, (time, timeZone) => {
      const { format } = formatOf("sv", { dateStyle: "short", timeStyle: "medium", timeZone });
      expect(format(readOne(format(time), { timeZone }))).toBe(format(time));
    }),
  );
});

test("any cell is a time from 1970 on, or is refused with its line", () => {
  const piece = fc.oneof(
    fc.constantFrom(
      ..."-/.,: TZ+E",
      "Dec",
      "Mon ",
      "pm",
      "UTC",
      "2026",
      "9999",
      "1797845400",
      "46377",
    ),
    fc.nat(60).map(String),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14 }), (pieces) => {
      expect(readOne(pieces.join(""), { dateOrder: "mdy" }) ?? 0).toBeGreaterThanOrEqual(0);
    }),
  );
});
