import { domainToASCII } from "node:url";

/** The domain in lower case and in ASCII, which is how lists hold it. */
export function domainOf(email: string): string {
  const typed = email
    .slice(email.lastIndexOf("@") + 1)
    .trim()
    .toLowerCase();
  return /^[a-z\d.-]*$/.test(typed) ? typed : domainToASCII(typed) || typed;
}

/** "a.b.example.com", "b.example.com" and "example.com". */
export function domainAndParents(domain: string): string[] {
  const labels = domain.split(".");
  return labels.slice(0, -1).map((_, index) => labels.slice(index).join("."));
}
