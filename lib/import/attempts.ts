/** Stores users' rows as attempts that succeeded, with the links that the rules find them by. */
import type { Tx } from "@/db/connection";
import { insertAll } from "@/db/prepared";
import { addLinks, type Link } from "@/db/queries/accounts/links";
import {
  addImportedAttempts,
  hasSignUp,
  listSightings,
  type PastAttempt,
  type Sighting,
} from "@/db/queries/attempts/imported";
import { FORGOTTEN_LINKS } from "@/db/queries/upkeep/retention";
import { only } from "@/db/rows";
import type { FileRow } from "@/lib/evidence/replay/row";
import { readFingerprint } from "@/lib/gate/fingerprint";
import { allInTransaction } from "@/lib/platform/all-in-transaction";
import { cleanEmail } from "@/lib/platform/email";
import { newId } from "@/lib/platform/ids";
import { keysOf, ownKeysOf, type Key } from "@/lib/risk/history";
import type { Services } from "@/lib/services";
import type { Placed } from "./accounts";
import type { User } from "./users";

/** As the API keeps it. */
const USER_AGENT_AT_MOST = 512;

/** What an account has stored already, or is about to. */
class Known {
  readonly #byTime = new Map<number, Sighting[]>();
  hasSignUp = false;

  add(sighting: Sighting): void {
    const { createdAt, type } = sighting;
    this.#byTime.set(createdAt, [...(this.#byTime.get(createdAt) ?? []), sighting]);
    this.hasSignUp ||= type === "registration";
  }

  /** Whether an attempt of the same moment says all that this one does. */
  has({ createdAt, type, deviceId, ip }: Sighting): boolean {
    const covers = (other: Sighting): boolean =>
      other.type === type &&
      (deviceId ?? other.deviceId) === other.deviceId &&
      (ip ?? other.ip) === other.ip;
    return this.#byTime.get(createdAt)?.some(covers) ?? false;
  }
}

async function learnStored(
  tx: Tx,
  { accountId, user: { rows } }: Placed<User>,
  known: Known,
): Promise<void> {
  const [sightings, signedUp] = await allInTransaction([
    listSightings(tx, accountId, only(rows).time, only(rows.slice(-1)).time),
    rows.some(({ listsUser }) => listsUser) ? hasSignUp(tx, accountId) : Promise.resolve(false),
  ]);
  for (const sighting of sightings) known.add(sighting);
  known.hasSignUp ||= signedUp;
}

/** Its account is not known until its commit. */
function attemptOf({ config }: Services, row: FileRow, isOld: boolean): PastAttempt {
  const { type, deviceId, score, time } = row;
  const email = row.email && cleanEmail(row.email);
  return {
    id: newId("att"),
    accountId: "",
    type,
    email,
    deviceId,
    ip: isOld ? null : row.ip,
    userAgent: isOld ? null : (row.userAgent?.slice(0, USER_AGENT_AT_MOST) ?? null),
    fingerprint: isOld ? null : readFingerprint(config, row.fingerprint),
    score,
    createdAt: time,
    outcomeAt: row.undated ? null : time,
  };
}

function keysOfPast({ locator }: Services, attempt: PastAttempt, isOld: boolean): Key[] {
  const {
    accountId,
    type: occasion,
    email,
    createdAt: at,
    deviceId,
    ip,
    userAgent,
    fingerprint,
  } = attempt;
  const subject = { accountId, occasion, email, at, deviceId, ip, userAgent, fingerprint };
  const isUndated = attempt.outcomeAt === null;
  const keys = occasion === "login" || isUndated ? ownKeysOf(subject) : keysOf(subject, locator);
  return isOld ? keys.filter(({ kind }) => !FORGOTTEN_LINKS.includes(kind)) : keys;
}

export interface Drafted extends User {
  /** One for each row. */
  drafts: { attempt: PastAttempt; keys: Key[]; listsUser?: boolean }[];
}

/** Does all that needs no database. Rows from before `keptFrom` are drafted as retention would leave them. */
export function* drafting(
  services: Services,
  users: Iterable<User>,
  keptFrom: number,
): Generator<Drafted> {
  for (const { email, externalId, customer, line, rows } of users) {
    const drafts = rows.map((row) => {
      const isOld = row.time < keptFrom;
      const attempt = attemptOf(services, row, isOld);
      return { attempt, keys: keysOfPast(services, attempt, isOld), listsUser: row.listsUser };
    });
    yield { email, externalId, customer, line, rows, drafts };
  }
}

/** Returns how many rows were new. */
export async function storeAttempts(tx: Tx, placed: Placed<Drafted>[]): Promise<number> {
  const knownOf = new Map<string, Known>();
  const users = placed.map((each) => {
    const known = knownOf.get(each.accountId) ?? new Known();
    knownOf.set(each.accountId, known);
    return { each, known };
  });
  await allInTransaction(
    users
      .filter(({ each }) => each.wasStored)
      .map(({ each, known }) => learnStored(tx, each, known)),
  );

  const attempts: PastAttempt[] = [];
  const links: Link[] = [];
  for (const { each, known } of users) {
    const { accountId, user } = each;
    const linked = new Set<string>();
    for (const { attempt, keys, listsUser } of user.drafts) {
      if (listsUser ? known.hasSignUp : known.has(attempt)) continue;
      attempt.accountId = accountId;
      known.add(attempt);
      attempts.push(attempt);
      for (const { kind, key } of keys) {
        const name = `${kind} ${key}`;
        if (linked.has(name)) continue;
        linked.add(name);
        links.push({ kind, key, accountId, attemptId: attempt.id, createdAt: attempt.createdAt });
      }
    }
  }
  await allInTransaction([
    insertAll(tx, addImportedAttempts, attempts),
    insertAll(tx, addLinks, links),
  ]);
  return attempts.length;
}
