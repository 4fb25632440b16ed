import { disposableService } from "../disposable";
import { domainOf } from "../domains";
import type { Check, Facts } from "../facts";

export function disposableEmail({ email }: Facts): Check {
  if (!email) return { unknown: "no_email" };
  const service = disposableService(domainOf(email));
  if (!service) return "clean";
  return { summary: `${service} is a disposable mail service`, basis: [`disposable:${service}`] };
}
