/** Reads a migration for what would hurt the servers of the release before it. What it doesn't know counts as harmful. */
import { MARK } from "@/db/migration-files";
import { BATCH } from "@/db/postgres/migrating/steps";

/** In lower case, on one line, without comments, quotes around names, or what is in strings. */
const plain = (text) =>
  text
    .replace(/'(?:[^']|'')*'|--.*/g, (found) => (found.startsWith("'") ? "''" : ""))
    .replace(/"public"\.|["`]/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .toLowerCase();

function outsideBrackets(sql) {
  const flatter = sql.replace(/\([^()]*\)/g, "");
  return flatter === sql ? sql : outsideBrackets(flatter);
}

const namesIn = (list) => list.split(",").map((name) => name.trim());

/** `isNew` says whether the migration has made a table, or a table's column. */
function breakage(sql, isNew) {
  const rest = outsideBrackets(sql);
  for (const [, target, onDelete] of sql.matchAll(/references (\w+)(?:[^,]*? on delete (\w+))?/g))
    if (!isNew(target) && !["cascade", "set"].includes(onDelete))
      return `keeps rows of ${target} from being deleted, unless its reference has an onDelete`;

  const [, table] =
    /^(?:create (?:virtual )?table|alter table|update|insert into|delete from|create (?:unique )?index \w+ on) (\w+)/.exec(
      sql,
    ) ?? [];
  if (isNew(table) || /^(create (index|view|function)|insert into|analyze)\b/.test(sql))
    return null;
  if (/^alter table \w+ alter column \w+ drop not null$/.test(sql)) return null;

  if (/^alter table \w+ add (?!constraint|unique|check|primary|foreign)[^,]*$/.test(rest)) {
    if (/ (unique|check|primary key)\b/.test(rest)) return "adds a constraint";
    return / not null/.test(rest) && !/ default /.test(rest)
      ? "adds a required column with no default"
      : null;
  }
  const [, constrained] =
    /^(?:create unique index|alter table .* foreign key).*?\((.*?)\)/.exec(sql) ?? [];
  if (constrained)
    return namesIn(constrained).some((name) => isNew(table, name, "empty"))
      ? null
      : "adds a constraint";
  const [, changes] = /^update \w+ set (.*?)(?: from | where |$)/.exec(rest) ?? [];
  if (changes && namesIn(changes).every((change) => isNew(table, change.split(/ ?=/)[0])))
    return null;
  return "removes, renames, tightens or rewrites something";
}

/** On PostgreSQL. Constraints of other kinds, indexes and NOT NULL are made into steps that lock only briefly. */
function slowness(sql, isNew) {
  if (sql.includes(";")) return "has no `--> statement-breakpoint` between two statements";
  if (/^(create|drop) (unique )?index (concurrently|if) /.test(sql))
    return "must be left as drizzle-kit writes it";
  const [, altered] = /^alter table (\w+)/.exec(sql) ?? [];
  const readsAll =
    / type | (unique|primary key|stored|identity|\w*serial)\b| add column .*( check| references| default \(?\w+\()/;
  if (altered && !isNew(altered) && readsAll.test(sql.replace(/(column|constraint) \w+/g, "$1 x")))
    return "locks its table while it reads every row";
  const changesRows = /^(with|update|delete|insert into .* select) /.test(sql);
  return changesRows && !BATCH.test(sql) ? "needs `{batch of TABLE}` in its WHERE" : null;
}

/** `earlier` are the files before it. Each problem is a sentence. */
export function problemsOf(store, { name, sql }, earlier = []) {
  const mark = MARK.exec(sql.join("\n"))?.[1];
  const unique = [
    ...plain(earlier.flatMap((file) => file.sql).join(" ")).matchAll(/create unique index (\w+)/g),
  ];
  const tables = plain(sql.join(" ")).matchAll(/create (?:virtual )?table (\w+)/g);
  const made = new Map([...tables].map(([, table]) => [table, "empty"]));
  const isNew = (table, column, state) =>
    column
      ? made.has(`${table}.${column}`) && (!state || made.get(`${table}.${column}`) === state)
      : made.has(table);

  return sql.flatMap((text) => {
    const statement = plain(text).replace(/;$/, "");
    const [, altered, column] = /^alter table (\w+) add (?:column )?(\w+)/.exec(statement) ?? [];
    if (column) made.set(`${altered}.${column}`, / default /.test(statement) ? "filled" : "empty");
    // Without a plain index, queries are only slower.
    const [, dropped] = /^drop index (\w+)$/.exec(statement) ?? [];
    const isHarmless = dropped && !unique.some(([, index]) => index === dropped);
    const breaks = (each) => each && !isHarmless && mark === undefined && breakage(each, isNew);

    return [
      ...statement
        // A trigger of SQLite's is judged by what it does.
        .replace(/^create trigger \w+ after .*? begin (.*); end$/, "$1")
        .split(/; ?/)
        .map(breaks)
        .filter(Boolean)
        .map((why) => `${why}, but the file has no \`-- needs:\` line`),
      // One that needs itself is applied with every server stopped.
      store === "postgres" && mark !== name && slowness(statement, isNew),
    ]
      .filter(Boolean)
      .map((why) => `${name}: “${statement.slice(0, 80)}” ${why}. See docs/development.md.`);
  });
}
