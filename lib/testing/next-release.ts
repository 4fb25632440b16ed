/** Makes up the migrations of releases to come. */
import { migrationFiles, readMigrations } from "@/db/migration-files";

/** This release's migrations, and then one for each list of statements, named next_1, next_2 and so on. */
export const withNext = (store, ...added) =>
  readMigrations(store, [
    ...migrationFiles(store),
    ...added.map((sql, index) => ({ name: `next_${index + 1}`, sql })),
  ]);
