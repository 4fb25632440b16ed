/** The parts of an address, the same in all of its spellings. */
import { emailKey } from "@/lib/platform/email";

/** Before the @, in lower case. */
export function nameOf(email: string): string {
  const key = emailKey(email);
  return key.slice(0, Math.max(key.lastIndexOf("@"), 0));
}

/** A name without its `+tag`. A name that begins with the plus is no tag. */
export const withoutTag = (name: string): string => name.replace(/(?<=.)\+.*/, "");

/** The domain in lower case and in ASCII, which is how lists hold it. */
export function domainOf(email: string): string {
  const key = emailKey(email);
  return key.slice(key.lastIndexOf("@") + 1);
}

/** "a.b.example.com", "b.example.com" and "example.com". */
export function domainAndParents(domain: string): string[] {
  const labels = domain.split(".");
  return labels.slice(0, -1).map((_, index) => labels.slice(index).join("."));
}
