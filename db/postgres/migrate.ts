import type pg from "pg";
import { WHOLE_STORE } from "../locks";
import { FIRST_SHARED, readMigrations, type Migration } from "../migration-files";
import { begin } from "./locking";
import { applyOnline, type Say } from "./migrating/online";
import { allAtOnce } from "./migrating/steps";
import { inTurn } from "./migrating/turn";
import { checkVersion, makeVersions, VERSIONS } from "./migrating/versions";
import { keepTablesPrivate } from "./private-tables";
import { inSession } from "./session";
import { NO_TIMEOUTS } from "./tuning";

/** No server is running on an empty database, or on one from before releases could share it. So this is all or none. */
async function migrateAlone(client: pg.Client, migrations: Migration[]): Promise<void> {
  await client.query(`${NO_TIMEOUTS}; ${begin(WHOLE_STORE)}`);
  const applied = await checkVersion(client, migrations.length);
  if (applied < FIRST_SHARED.postgres) {
    await makeVersions(client);
    for (const [index, { statements, needs }] of migrations.slice(applied).entries()) {
      await client.query(statements.map(allAtOnce).join(";\n"));
      await client.query(`insert into ${VERSIONS} (version, needs) values ($1, $2)`, [
        applied + index + 1,
        needs,
      ]);
    }
    await keepTablesPrivate(client, [VERSIONS]);
  }
  await client.query("commit");
}

const toStderr: Say = (news) => void process.stderr.write(`${news}\n`);

/** Applies the migrations that the database lacks. Of servers that start together one does, and the others wait. */
export function migrate(
  url: string,
  migrations = readMigrations("postgres"),
  say = toStderr,
): Promise<void> {
  return inSession(url, async (client) => {
    const applied = (): Promise<number> => checkVersion(client, migrations.length);
    if ((await applied()) < FIRST_SHARED.postgres) await migrateAlone(client, migrations);
    if ((await applied()) >= migrations.length) return;
    const onWait = (): void => say("Waiting for another process to migrate the database.");
    await inTurn(url, onWait, async () => {
      await makeVersions(client);
      const first = await applied();
      for (const [index, migration] of migrations.slice(first).entries())
        await applyOnline(client, migration, first + index + 1, say);
    });
  });
}
