/** The people whose stories are told by hand. A visitor can log in as those who came through our own form. */
import { createHash } from "node:crypto";
import { several } from "@/lib/platform/random";
import { STORIES } from "@/lib/services/demo";
import { at, type Past, type Scene } from "./past";
import { device } from "./people";

const office = (): Scene[] =>
  several(12, (n) => {
    const [email, desk] = [`desk-${n + 1}@${STORIES.office}`, device(200 + n, "198.51.100.10")];
    return [
      at(12.2 - n / 400, (past) => past.visitApp("registration", email, desk)),
      at(11 - 0.9 * n, (past) => past.visitApp("login", email, desk)),
    ];
  }).flat();

/** A laptop and a phone, on a new network at every stop. */
const traveller = (): Scene[] => [
  at(20.4, (past) => past.visitApp("registration", STORIES.traveller, device(40))),
  ...several(6, (stop) =>
    at(7.7 - stop * 1.3, (past) =>
      past.visitApp(
        "login",
        STORIES.traveller,
        device(stop % 2 ? 42 : 40, `192.0.2.${30 + stop * 30}`),
      ),
    ),
  ),
];

function customers(): Scene[] {
  const [studio, bakery] = ["studio@example.com", "bakery@example.com"];
  return [
    at(26.3, async (past) => {
      await past.visit("registration", studio, device(2));
      await past.startPlan(studio, "pm_card_mastercard");
    }),
    ...several(6, (n) => at(25 - 4 * n, (past) => past.spend(studio, 210 + 45 * n))),
    at(3.4, (past) => past.visit("login", studio, device(2), { password: "a mistyped password" })),
    at(3.399, (past) => past.visit("login", studio, device(2))),
    at(0.02, async (past) => {
      await past.visit("registration", bakery, device(1));
      await past.startPlan(bakery, "pm_card_visa");
      await past.spend(bakery, 740);
    }),
  ];
}

const trialFarm = (): Scene[] =>
  several(6, (n) =>
    at(1.6 - n / 50, (past) =>
      past.visit("registration", `${STORIES.farm}${n + 1}@example.com`, device(10)),
    ),
  );

/** Each account has a new device and address, and a made-up name at a made-up subdomain. Each spends what it is given. */
const ring = (): Scene[] =>
  several(14, (n) => {
    const noise = createHash("sha256").update(`ring ${n}`).digest("base64");
    const letters = noise.toLowerCase().replace(/[^a-z\d]/g, "");
    const email = `k${letters.slice(0, 8)}@q${letters.slice(8, 11)}7x.${STORIES.ring}`;
    return at(9 - 2.3 * Math.sqrt(n), async (past) => {
      await past.visit("registration", email, device(300 + n, `192.0.2.${10 + 17 * n}`));
      await past.spend(email, 100);
    });
  });

/** Four devices. Whoever tries the demo brings the fifth. */
const sharedAccount = (): Scene[] => [
  at(15.1, (past) => past.visit("registration", STORIES.shared, device(20))),
  ...[21, 22, 20, 21, 23, 22].map((n, visit) =>
    at(4.2 - visit * 0.7, (past) => past.visit("login", STORIES.shared, device(n))),
  ),
];

/** The plan begins over a month ago, so that its first invoice has failed by now. */
function nonPayer(): Scene[] {
  const begin = async (past: Past, email: string): Promise<void> => {
    await past.visit("registration", email, device(30));
    await past.startPlan(email, "pm_card_radarBlock", STORIES.nonPayer);
  };
  return [
    at(35.2, (past) => begin(past, STORIES.nonPayer)),
    at(13, async (past) => {
      await past.visit("login", STORIES.nonPayer, device(30));
      for (let n = 0; n < 4; n++) await past.spend(STORIES.nonPayer, 9000);
    }),
    at(0.8, (past) => begin(past, STORIES.returner)),
  ];
}

const coupons = (): Scene[] => [
  ...several(4, (n) =>
    at(24.3 - n / 40, (past) =>
      past.visitApp("registration", `coupon-${n + 1}@mailinator.com`, device(50), {
        givesUp: n === 2,
      }),
    ),
  ),
  at(23.2, (past) =>
    past.review("coupon-", {
      verdict: "abuse",
      ban: true,
      note: "One browser, throwaway addresses.",
    }),
  ),
];

const household = (): Scene[] => [
  ...["parent", "teenager", "lodger"].map((name, n) =>
    at(28.4 - 5 * n, (past) =>
      past.visitApp("registration", `household-${name}@example.com`, device(60)),
    ),
  ),
  at(17.5, (past) =>
    past.review("household-", { verdict: "legitimate", note: "A family computer." }),
  ),
];

export const stories = (): Scene[] =>
  [
    office,
    traveller,
    customers,
    trialFarm,
    ring,
    sharedAccount,
    nonPayer,
    coupons,
    household,
  ].flatMap((story) => story());
