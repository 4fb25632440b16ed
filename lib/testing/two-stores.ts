import { onTestFinished } from "vitest";
import { openPostgres } from "@/db/postgres/open";
import { decideAttempt } from "@/lib/gate/api-attempt";
import { newId } from "@/lib/platform/ids";
import { install } from "./harness";

/** The same services, but each write stays open after its work, until `beforeCommit` has resolved. */
export function pausing(services, beforeCommit) {
  const write = (work, locks, options) =>
    services.db.write(
      async (tx) => {
        const result = await work(tx);
        await beforeCommit(tx);
        return result;
      },
      locks,
      options,
    );
  return { ...services, db: { ...services.db, write } };
}

/** An installation with two servers, which share nothing but PostgreSQL and what is outside. */
export async function withTwoStores(settings) {
  const t = await install(settings);
  const db = await openPostgres(t.schema.url);
  onTestFinished(() => db.close());
  const { operator } = await t.asOperator();
  return {
    ...t,
    servers: [t.services.db, db].map((db) => ({ ...t.services, db, operator })),
    /** Another app's attempt for this user. */
    attempt: (services, type, user, more) =>
      decideAttempt(services, {
        id: newId("att"),
        type,
        email: `${user}@example.com`,
        externalId: user,
        customer: null,
        deviceId: `device of ${user}`,
        ip: null,
        userAgent: null,
        radarSession: t.company.radarSession(user),
        ...more,
      }),
    user: (externalId) => t.rows("accounts").find((row) => row.externalId === externalId),
  };
}
