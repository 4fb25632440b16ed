import { disposableService } from "../mail/disposable";
import { domainOf } from "../mail/domains";
import { defineRule } from "../rule";

export default defineRule({
  abuse: "multi_accounting",
  about: "An address at a throwaway mail service, or at a domain that uses the mail server of one.",
  occasions: ["registration"],
  strength: "weak",
  withholds: true,
  sign: "address",
  limits: {},
  check({ email, mailService }) {
    if (!email) return { unknown: "no_email" };
    const domain = domainOf(email);
    const service = disposableService(domain);
    if (service)
      return {
        summary: `${service} is a disposable mail service`,
        basis: [`disposable:${service}`],
      };
    if (!mailService) return "clean";
    return {
      summary: `${domain} uses the mail server of ${mailService}, a disposable mail service`,
      basis: [`disposable:${mailService}`],
    };
  },
});
