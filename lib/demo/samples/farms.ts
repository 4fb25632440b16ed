/** The sample company's farms. The rules find their rings, and a reviewer has resolved all but the last few. */
import { ALPHANUMERIC, several } from "@/lib/platform/random";
import { at, type Review, type Scene } from "./past";
import type { Browser, People } from "./people";

interface Farm {
  /** What all of its addresses hold. */
  name: string;
  signUp: (n: number) => [email: string, browser: Browser];
  review: Review;
}

/** One browser, with its cookies cleared and a new proxy each time. */
function disguises(people: People): () => Browser {
  const { userAgent, fingerprint } = people.browser();
  return () => ({ ...people.browser(), userAgent, fingerprint });
}

function catchAll(people: People, domain: string): Farm {
  const disguise = disguises(people);
  const name = (): string => people.text(2, "kqxzjw") + people.text(people.int(6, 9), ALPHANUMERIC);
  return {
    name: domain,
    signUp: () => [`${name()}@${domain}`, disguise()],
    review: {
      verdict: "abuse",
      ban: true,
      blockDomains: true,
      note: "Random names at a domain with no website.",
    },
  };
}

function series(people: People, name: string): Farm {
  const [disguise, first] = [disguises(people), people.int(100, 800)];
  const domains = several(4, () => `${people.text(5)}mail.example`);
  return {
    name,
    signUp: (n) => [`${name}${first + n}@${domains[n % domains.length]}`, disguise()],
    review: { verdict: "abuse", ban: true, note: "One name, counting up." },
  };
}

function tags(people: People, name: string): Farm {
  const words = people.sample(["app", "api", "new", "test", "alt", "free", "two", "bot"], 8);
  return {
    name,
    signUp: (n) => [`${name}+${words[n]}@mail.example.com`, people.browser()],
    review: { verdict: "abuse", note: "One mailbox. No ban, since the first account is in use." },
  };
}

/** It only looks like a farm. */
function workshop(people: People, name: string): Farm {
  const disguise = disguises(people);
  const { ip } = disguise();
  return {
    name,
    signUp: (n) => [`${name}${n + 1}@inbox.example.org`, { ...disguise(), ip }],
    review: { verdict: "legitimate", note: "A training room. The teacher wrote to us." },
  };
}

type Plan = [daysAgo: number, accounts: number, kind: typeof series, name: string];

const RESOLVED: Plan[] = [
  [84, 38, catchAll, "quickbox.example"],
  [76, 17, series, "promo.hunter"],
  [67, 6, tags, "dealseeker"],
  [58, 92, catchAll, "mailforge.example"],
  [51, 9, workshop, "workshop.seat"],
  [44, 31, series, "gpu.credits"],
  [36, 54, catchAll, "nightowl.example"],
  [26, 74, catchAll, "relaypost.example"],
  [19, 23, series, "render.node"],
  [12, 96, catchAll, "dropzone.example"],
  [5, 28, series, "scrape.worker"],
];

const OPEN: Plan[] = [
  [2.7, 4, tags, "night.coder"],
  [0.9, 11, series, "batch.runner"],
];

function scenesOf(
  people: People,
  [daysAgo, accounts, kind, name]: Plan,
  isResolved: boolean,
): Scene[] {
  const farm = kind(people, name);
  const days = accounts / 60;
  const signUps = several(accounts, (n) => {
    const [email, browser] = farm.signUp(n);
    const manner = { score: people.int(20, 62), givesUp: people.chance(0.7) };
    return at(daysAgo - (days * (n + people.between(0, 0.9))) / accounts, (past) =>
      isResolved
        ? past.visitInBrief("registration", email, browser, manner)
        : past.visitApp("registration", email, browser, manner),
    );
  });
  if (!isResolved) return signUps;
  const reviewedAt = daysAgo - days - people.between(0.2, 1.2);
  return [...signUps, at(reviewedAt, (past) => past.review(farm.name, farm.review))];
}

export const resolvedFarms = (people: People): Scene[] =>
  RESOLVED.flatMap((plan) => scenesOf(people, plan, true));

export const openFarms = (people: People): Scene[] =>
  OPEN.flatMap((plan) => scenesOf(people, plan, false));
