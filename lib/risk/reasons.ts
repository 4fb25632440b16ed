/** What a case can rest on, by one kind of name: a rule, or a level of one of Radar's signals. */
import { SCORED_LEVELS, SIGNALS, type ScoredLevel, type Signal } from "./vocabulary";

export const levelReason = (signal: Signal, level: ScoredLevel): string => `${signal}:${level}`;

/** The gravest of each signal first. */
export const LEVEL_REASONS = SIGNALS.flatMap((signal) =>
  SCORED_LEVELS.toReversed().map((level) => ({ id: levelReason(signal, level), signal, level })),
);

/** Null for a rule. */
export const levelIn = (reason: string): { signal: Signal; level: ScoredLevel } | null =>
  LEVEL_REASONS.find(({ id }) => id === reason) ?? null;
