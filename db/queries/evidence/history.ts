/** What the rules are told of the past. Each query walks one index, and stops at a fixed number of rows. */
import { and, desc, eq, gt, inArray, isNotNull, lt, or, sql } from "drizzle-orm";
import type { Reader } from "@/db/connection";
import { prepared } from "@/db/prepared";
import { attempts, cases, links, rings } from "@/db/schema";
import { SEEN_AT_MOST, type DeviceUse, type Visit } from "@/lib/risk/facts";
import {
  CARDS_AT_MOST,
  VISITS_AT_MOST,
  VISITS_FOR,
  type History,
  type Locator,
} from "@/lib/risk/history";
import { signUpOf } from "@/lib/risk/sign-ups";
import { findErased } from "./erased-keys";
import { findMailService } from "./mail-domains";
import { listTies, othersWithKey, readProof } from "./ties";

const account = sql.placeholder("accountId");
const before = sql.placeholder("before");

const own = (kind: "card" | "device"): ReturnType<typeof and> =>
  and(eq(links.accountId, account), eq(links.kind, kind), lt(links.createdAt, before));

const cards = prepared((db: Reader) =>
  db
    .select({ key: links.key, at: links.createdAt })
    .from(links)
    .where(own("card"))
    .orderBy(desc(links.createdAt))
    .limit(CARDS_AT_MOST)
    .prepare(),
);

const sighting = {
  attemptId: attempts.id,
  at: attempts.createdAt,
  ip: attempts.ip,
  userAgent: attempts.userAgent,
  fingerprint: attempts.fingerprint,
};

const signUps = prepared((db: Reader) =>
  db
    .select({
      ...sighting,
      accountId: links.accountId,
      email: attempts.email,
      deviceId: attempts.deviceId,
    })
    .from(links)
    .innerJoin(attempts, eq(attempts.id, links.attemptId))
    .where(othersWithKey)
    .orderBy(desc(links.createdAt))
    .limit(SEEN_AT_MOST)
    .prepare(),
);

const devices = prepared((db: Reader) =>
  db
    .select({ ...sighting, deviceId: links.key, firstAt: links.createdAt })
    .from(links)
    .innerJoin(
      attempts,
      sql`${attempts.id} = (select seen.id from ${attempts} seen where seen.account_id = ${links.accountId}
        and seen.device_id = ${links.key} and seen.decision is not null and seen.created_at < ${before}
        order by seen.created_at desc limit 1)`,
    )
    .where(own("device"))
    .orderBy(desc(links.createdAt))
    .limit(SEEN_AT_MOST)
    .prepare(),
);

// A stranger can begin a sign-up at our form with anyone's email. It counts once it has succeeded.
const isTheOwners = or(
  eq(attempts.type, "login"),
  eq(attempts.byApi, true),
  and(eq(attempts.outcome, "success"), lt(attempts.outcomeAt, before)),
);

const visits = prepared((db: Reader) => {
  // Bounded before it is sifted, since anyone can add wrong passwords to it.
  const latest = db
    .select({ id: attempts.id })
    .from(attempts)
    .where(
      and(
        eq(attempts.accountId, account),
        lt(attempts.createdAt, before),
        gt(attempts.createdAt, sql.placeholder("since")),
      ),
    )
    .orderBy(desc(attempts.createdAt))
    .limit(3 * VISITS_AT_MOST);
  return db
    .select({ ...sighting, deviceId: attempts.deviceId })
    .from(attempts)
    .where(and(inArray(attempts.id, latest), isNotNull(attempts.decision), isTheOwners))
    .orderBy(desc(attempts.createdAt))
    .limit(VISITS_AT_MOST)
    .prepare();
});

const verdicts = prepared((db: Reader) =>
  db
    .select({ basis: cases.basis })
    .from(cases)
    .where(
      and(
        eq(cases.accountId, account),
        eq(cases.verdict, "legitimate"),
        lt(cases.resolvedAt, before),
      ),
    )
    .orderBy(desc(cases.createdAt))
    .limit(SEEN_AT_MOST)
    .prepare(),
);

const CLEARED_RINGS_AT_MOST = 500;

const clearedRings = prepared((db: Reader) =>
  db
    .select({ ties: rings.ties })
    .from(rings)
    .where(and(isNotNull(rings.clearedAt), lt(rings.clearedAt, before)))
    .orderBy(desc(rings.clearedAt))
    .limit(CLEARED_RINGS_AT_MOST)
    .prepare(),
);

const NOW = Number.MAX_SAFE_INTEGER;

type Device = Omit<DeviceUse, "origin"> & { ip: string | null };

/** Each device's last sighting. */
export const listDevicesOf = async (
  db: Reader,
  accountId: string,
  before = NOW,
): Promise<Device[]> => devices(db).execute({ accountId, before });

/** What a reviewer has found legitimate on this account. */
export async function listCleared(
  db: Reader,
  accountId: string,
  before = NOW,
): Promise<Set<string>> {
  return new Set((await verdicts(db).execute({ accountId, before })).flatMap(({ basis }) => basis));
}

/** The history as it stood just before a time, or else as it stands. */
export function storedHistory(
  db: Reader,
  { secret, locator }: { secret: string; locator: Locator },
  before = NOW,
): History {
  const located = <Row extends { ip: string | null }>(row: Row): Row & Pick<Visit, "origin"> =>
    Object.assign(row, { origin: row.ip ? locator.originOf(row.ip) : null });
  return {
    tiesOf: (accountId, kind, key) => listTies(db, accountId, { kind, key }, before),
    hasProved: async (accountId, mailbox) =>
      (await readProof(db, accountId, mailbox, before)) === "proved",
    signUpsIn: async (accountId, group) =>
      (await signUps(db).execute({ accountId, ...group, before })).map((row) =>
        signUpOf(row.accountId, row.email, located(row)),
      ),
    cardsOf: async (accountId) => cards(db).execute({ accountId, before }),
    devicesOf: async (accountId) => (await listDevicesOf(db, accountId, before)).map(located),
    visitsOf: async (accountId, now) =>
      (await visits(db).execute({ accountId, before, since: now - VISITS_FOR })).map(located),
    clearedOn: (accountId) => listCleared(db, accountId, before),
    clearedRings: async () =>
      (await clearedRings(db).execute({ before })).flatMap(({ ties }) =>
        ties.map(({ key }) => key),
      ),
    erasedAmong: (keys) => findErased(db, secret, keys, before),
    mailServiceOf: (domain) => findMailService(db, domain, before),
  };
}
