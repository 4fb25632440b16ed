import type { Found, Tie, Visit } from "./facts";

export const within = <Item extends { at: number }>(
  items: Item[],
  now: Visit,
  ms: number,
): Item[] => items.filter(({ at }) => at > now.at - ms);

export const attemptsOf = (items: { attemptId: string | null }[]): string[] =>
  items.flatMap(({ attemptId }) => attemptId ?? []);

/** The parts of a finding that rests on other accounts. */
export function restingOn(tiedBy: string, ties: Tie[]): Omit<Found, "summary"> {
  const accounts = [...new Set(ties.map(({ accountId }) => accountId))];
  return {
    accounts,
    attempts: [...new Set(attemptsOf(ties))],
    basis: accounts.map((id) => `${tiedBy}:${id}`),
  };
}
