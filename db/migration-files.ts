/**
 * A store's schema is the number of migrations that it has had, and a release's is the number that it has.
 * docs/development.md says how a migration keeps the release before it working.
 */
import { readFileSync } from "node:fs";
import path from "node:path";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { packageRoot } from "@/lib/platform/package-root";

export type Store = "sqlite" | "postgres";

export interface Migration {
  name: string;
  /** Without the lines that are comments. */
  statements: string[];
  /** The oldest schema whose release still works once this has been applied. */
  needs: number;
}

/** Releases with an older schema share a database with no other release. */
export const FIRST_SHARED: Record<Store, number> = { sqlite: 19, postgres: 15 };

const FOLDERS: Record<Store, string> = {
  sqlite: "db/migrations",
  postgres: "db/postgres/migrations",
};

/** Names the migration, itself or an earlier one, that a release must have to work after this one. */
export const MARK = /^-- needs: *(\S*)/m;

export interface MigrationFile {
  name: string;
  /** The text between its breakpoints. */
  sql: string[];
}

export function migrationFiles(store: Store): MigrationFile[] {
  const migrationsFolder = path.join(packageRoot, FOLDERS[store]);
  const journal = readFileSync(path.join(migrationsFolder, "meta", "_journal.json"), "utf8");
  const { entries } = JSON.parse(journal) as { entries: { tag: string }[] };
  const files = readMigrationFiles({ migrationsFolder });
  return entries.map(({ tag }, index) => ({ name: tag, sql: files[index]?.sql ?? [] }));
}

export function readMigrations(store: Store, files = migrationFiles(store)): Migration[] {
  let needs = FIRST_SHARED[store];
  return files.map(({ name, sql }, index) => {
    const mark = MARK.exec(sql.join("\n"))?.[1];
    if (mark !== undefined) {
      const named = files.slice(0, index + 1).findIndex((file) => file.name === mark);
      if (named < 0)
        throw new Error(`${name} needs “${mark}”, but no migration so far has that name.`);
      needs = Math.max(needs, named + 1);
    }
    const statements = sql.map((text) => text.replace(/^--.*$/gm, "").trim()).filter(Boolean);
    return { name, statements, needs };
  });
}

/** Why a release with the schema `known` can't use a store, or null if it can. Without `needs` it takes no chance. */
export function whyTooNew(known: number, schema: number, needs: number | null): string | null {
  if ((needs ?? schema) <= known) return null;
  return `was written by a newer Gatehouse, and needs a release with schema ${needs ?? schema} or later. This release has schema ${known}.`;
}
