/** Stripe's sandbox values, and otherwise a simple model. None of it is how Radar really scores. */
import type { RiskLevel } from "@/lib/risk/vocabulary";
import type { Customer, PaymentMethod, RadarSession } from "./objects";
import type { Store } from "./store";
import { TEST_CARDS } from "./test-cards";

const SANDBOX_SCORES: Record<string, number> = {
  "normal_scoring_email@example.com": 20,
  "elevated_scoring_email@example.com": 65,
  "high_scoring_email@example.com": 80,
};

/** The score for one, two, three… accounts on a device, or devices on an account. */
const BY_ACCOUNTS_ON_DEVICE = [10, 35, 68, 85];
const BY_DEVICES_ON_ACCOUNT = [10, 20, 35, 68, 85];

export function levelOf(score: number): RiskLevel {
  return score >= 75 ? "highest" : score >= 65 ? "elevated" : "normal";
}

export interface Person {
  /** The Customer's id, or the email where there is no Customer. */
  key: string;
  email: string | null;
  session: RadarSession | null;
}

export function scorePerson(
  store: Store,
  event: "registration" | "login",
  { key, email, session }: Person,
): number {
  const device = session?._device ?? null;
  if (device) store.sql("insert or ignore into sightings values (?, ?)").run(key, device);
  // Ours: a +tag is ignored, so that each sandbox value can sign up more than once.
  const fixed = SANDBOX_SCORES[(email ?? "").toLowerCase().replace(/\+[^@]*/, "")];
  if (typeof fixed === "number") return fixed;
  const [scale, column, value] =
    event === "registration"
      ? [BY_ACCOUNTS_ON_DEVICE, "device", device]
      : [BY_DEVICES_ON_ACCOUNT, "customer", key];
  const seen =
    store.sql<{ n: number }>(`select count(*) as n from sightings where ${column} = ?`).get(value)
      ?.n ?? 0;
  const byReuse = scale[Math.min(Math.max(seen, 1), scale.length) - 1] ?? 0;
  return Math.max(byReuse, session?._score ?? 0);
}

export function scorePayment(
  customer: Customer | null,
  method: PaymentMethod,
  amount: number,
): RiskLevel {
  const byAmount = amount < 1_000 ? "low" : amount < 100_000 ? "normal" : "elevated";
  return customer?._level ?? TEST_CARDS[method._test]?.level ?? byAmount;
}
