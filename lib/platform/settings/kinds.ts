/** The kinds of value that settings have. A message completes the setting's name, and quotes no secret. */
import { z } from "zod";
import { parseRange } from "../network";

export const text = (valid: (value: string) => boolean, fix: string): z.ZodString =>
  z.string().refine(valid, fix);

export const WHOLE = /^\d+$/;
export const DECIMAL = /^(\d+|\d*\.\d+)$/;

export function number(
  form: RegExp,
  min: number,
  max: number,
  fix: string,
): z.ZodType<number, string> {
  const valid = (value: string): boolean => form.test(value) && +value >= min && +value <= max;
  return text(valid, fix).transform(Number);
}

export const isOn = (value: string): boolean => /^(on|true|t|yes|y|1|enabled?)$/i.test(value);
export const isOff = (value: string): boolean =>
  /^(off|false|f|no|n|0|disabled?|none)$/i.test(value);

export const onOrOff = text((value) => isOn(value) || isOff(value), "must be on or off.").transform(
  isOn,
);

/** For a number whose 0 turns something off. */
export const offIsZero = (kind: z.ZodType<number, string>): z.ZodType<number, string> =>
  z
    .string()
    .transform((value) => (isOff(value) ? "0" : value))
    .pipe(kind);

export const choice = <const Word extends string>(words: readonly Word[]): z.ZodType<Word> =>
  z
    .string()
    .toLowerCase()
    .pipe(z.enum(words, `must be ${words.join(" or ")}.`));

function isOrigin(value: string): boolean {
  const url = URL.parse(value);
  return url !== null && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`;
}

export const origin = (example: string): z.ZodType<string, string> =>
  text(
    isOrigin,
    `must be an http or https address with no path and no password, such as ${example}.`,
  ).transform((value) => new URL(value).origin);

/** Each entry may have quotes of its own. */
export const listOf = (value: string): string[] => value.split(/[\s,"']+/).filter(Boolean);

export const ranges = z.string().transform((value, context) =>
  listOf(isOff(value) ? "" : value).flatMap((entry, index) => {
    const range = parseRange(entry);
    if (range) return [range];
    const shown = /^[\d.:/]+$/.test(entry) ? `"${entry}"` : `entry ${index + 1}`;
    context.addIssue(`has ${shown}, which is no address or range like 10.0.0.0/8.`);
    return [];
  }),
);
