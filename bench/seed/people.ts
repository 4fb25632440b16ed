/** Who is in the benchmarks' data. People are numbered in the order of their sign-ups. */
export const AWKWARD = { device: "the-farm", email: "person-0@example.com", ip: "198.51.100.1" };
export const USER_AGENT =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/142.0.0.0 Safari/537.36";

export const emailOf = (person: number): string => `person-${person}@example.com`;
export const deviceOf = (person: number): string => `dev_${person.toString(36).padStart(21, "0")}`;
export const ipOf = (person: number): string =>
  `100.${64 + (person >> 16)}.${(person >> 8) & 255}.${person & 255}`;

export interface Person {
  /** The account's. */
  id: string;
  customer: string;
}
