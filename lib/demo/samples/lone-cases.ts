/** People whose case is theirs alone: sharers, second accounts, and sign-ups that Radar doubts. */
import { several } from "@/lib/platform/random";
import { DAYS } from "./crowd";
import { at, type Review, type Scene } from "./past";
import type { People } from "./people";

interface Episode {
  email: string;
  scenes: Scene[];
  review: Review;
}

/** `daysAgo` is when its case opens. */
type Kind = (people: People, daysAgo: number) => Episode;

const sharer: Kind = (people, daysAgo) => {
  const email = people.teamEmail();
  const browsers = several(people.int(4, 6), () => people.browser());
  const scenes = browsers.map((browser, n) => {
    const before = (browsers.length - 1 - n) * 0.4 + people.between(0, 0.2);
    const givesUp = n > 2 && people.chance(0.4);
    return at(daysAgo + before, (past) =>
      past.visitApp(n === 0 ? "registration" : "login", email, browser, { givesUp }),
    );
  });
  const review: Review = people.chance(0.8)
    ? { verdict: "abuse", note: "A whole team on one seat. Asked them to upgrade." }
    : { verdict: "legitimate", note: "A consultant, at clients’ computers." };
  return { email, scenes, review };
};

/** Mostly honest, which makes the rule about aliases a noisy one. */
const secondAccount: Kind = (people, daysAgo) => {
  const [first, browser] = [people.privateEmail(), people.browser()];
  const email = first.replace("@", `+${people.pick(["work", "staging", "client", "side"])}@`);
  const earlier = Math.min(daysAgo + people.between(1, 20), DAYS);
  const scenes = [
    at(earlier, (past) => past.visitApp("registration", first, browser)),
    at(daysAgo, (past) => past.visitApp("registration", email, browser)),
  ];
  const review: Review = people.chance(0.8)
    ? { verdict: "legitimate", note: "One account for work, and one of their own." }
    : { verdict: "abuse", note: "Made when the first one’s credit ran out." };
  return { email, scenes, review };
};

const doubted: Kind = (people, daysAgo) => {
  const [email, browser, score] = [people.privateEmail(), people.browser(), people.few(65, 92)];
  const isHonest = people.chance(score < 75 ? 0.35 : 0.08);
  const manner = { score, givesUp: !isHonest && people.chance(0.6) };
  const scenes = [at(daysAgo, (past) => past.visitApp("registration", email, browser, manner))];
  const review: Review = isHonest
    ? { verdict: "legitimate", note: "Wrote to support, and is who they say." }
    : { verdict: "abuse", ban: true, note: null };
  return { email, scenes, review };
};

/** The reviewers are this far behind. */
const OPEN_FOR_DAYS = 4;

const KINDS: [Kind, resolved: number, open: number][] = [
  [sharer, 30, 5],
  [secondAccount, 57, 4],
  [doubted, 70, 4],
];

/** Evenly over the days, with some chance in it. */
const spread = (people: People, count: number, from: number, to: number): number[] =>
  several(count, (n) => from - ((from - to) * (n + people.between(0, 1))) / count);

export const resolvedLoneCases = (people: People): Scene[] =>
  KINDS.flatMap(([kind, count]) =>
    spread(people, count, DAYS - 3, 2).flatMap((daysAgo) => {
      const { email, scenes, review } = kind(people, daysAgo);
      const reviewedAt = daysAgo - people.between(0.05, 1.8);
      return [...scenes, at(reviewedAt, (past) => past.review(email, review))];
    }),
  );

export const openLoneCases = (people: People): Scene[] =>
  KINDS.flatMap(([kind, , count]) =>
    spread(people, count, OPEN_FOR_DAYS, 0.05).flatMap((daysAgo) => kind(people, daysAgo).scenes),
  );
