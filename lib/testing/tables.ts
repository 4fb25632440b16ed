import Sqlite from "better-sqlite3";

/** Every row of every table of a database file, by the table's name. */
export function tablesOf(file) {
  const db = new Sqlite(file, { fileMustExist: true });
  const names = db
    .prepare("select name from sqlite_schema where type = 'table' order by name")
    .pluck()
    .all();
  const tables = Object.fromEntries(
    names.map((name) => [name, db.prepare(`select * from "${name}" order by rowid`).all()]),
  );
  db.close();
  return tables;
}
