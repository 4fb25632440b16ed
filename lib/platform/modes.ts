/** The words that settings choose between. */

export type Mode = "demo" | "sandbox" | "live";

/** The two generations of each of Radar's APIs, the older first. */
export const ACCOUNT_API_NAMES = ["customer_evaluations", "account_evaluations"] as const;
export type AccountApiName = (typeof ACCOUNT_API_NAMES)[number];

export const BILLING_API_NAMES = ["payment_evaluations", "billing_evaluations"] as const;
export type BillingApiName = (typeof BILLING_API_NAMES)[number];

/** How much history the demo's sample company has. */
export const HISTORY_SIZES = ["full", "small"] as const;
export type HistorySize = (typeof HISTORY_SIZES)[number];
