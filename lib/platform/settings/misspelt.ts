/** Variables that are no setting, but were meant as one. Unnoticed, each would leave its setting unset. */
import { trimmed, unquoted } from "./delivered";
import { ALL_NAMES, type Environment } from "./names";
import { STRIPE_KEY } from "./schema";

export interface Misspelt {
  found: string;
  meant: string;
}

/** Whether so many slips of typing turn one into the other: a letter added, left out, changed or swapped. */
function isWithin(slips: number, one: string, other: string): boolean {
  if (one === other) return true;
  if (slips === 0 || Math.abs(one.length - other.length) > slips) return false;
  if (one[0] === other[0]) return isWithin(slips, one.slice(1), other.slice(1));
  const isSwap = one[0] === other[1] && one[1] === other[0];
  return (
    isWithin(slips - 1, one.slice(1), other) ||
    isWithin(slips - 1, one, other.slice(1)) ||
    isWithin(slips - 1, one.slice(1), other.slice(1)) ||
    (isSwap && isWithin(slips - 1, one.slice(2), other.slice(2)))
  );
}

const lettersOf = (name: string): string => name.toUpperCase().replace(/[^A-Z\d]/g, "");

/** A short name is one slip away from many that other programs use. */
const slipsIn = ({ length }: string): number => (length >= 14 ? 2 : length >= 7 ? 1 : 0);

/** Other services' keys begin with sk_test_ too, so the name has to speak of Stripe, or of nobody. */
function isStripeKey(name: string, value: string): boolean {
  const letters = lettersOf(name);
  const words = name.split(/[\W_]/).map(lettersOf);
  const ofStripe = letters.includes("STRIPE") || words.some((word) => isWithin(1, word, "STRIPE"));
  if (STRIPE_KEY.test(value)) return ofStripe || /^(SECRET|API)KEY$/.test(letters);
  const isOther = /PUB|WEBHOOK|SIGNING/.test(letters) || /^(pk|whsec)_/.test(value);
  return letters.includes("STRIPE") && /SECRET|KEY/.test(letters) && !isOther;
}

function meantBy(name: string, value: string): string | undefined {
  const letters = lettersOf(name);
  const near = ALL_NAMES.find((known) =>
    isWithin(slipsIn(lettersOf(known)), letters, lettersOf(known)),
  );
  if (near || !isStripeKey(name, value)) return near;
  return /FILE|PATH/.test(letters) ? "STRIPE_SECRET_KEY_FILE" : "STRIPE_SECRET_KEY";
}

/** `values` are the settings that are set, and beside which nothing counts as misspelt. */
export function findMisspelt(environment: Environment, values: Environment): Misspelt[] {
  return Object.entries(environment).flatMap(([name, written = ""]) => {
    const value = unquoted(written);
    const meant = value && !ALL_NAMES.includes(trimmed(name)) && meantBy(name, value);
    if (!meant || values[meant.replace(/_FILE$/, "")]) return [];
    // A broken line can put a secret into the name.
    return [{ found: trimmed(name).replace(/[sr]k[a-z]*_(test|live|org)_.*|\s.*/s, "…"), meant }];
  });
}
