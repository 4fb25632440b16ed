import Sqlite from "better-sqlite3";

/** Every row of every table of a database file, by the table's name. */
export function tablesOf(file) {
  const db = new Sqlite(file, { fileMustExist: true });
  const listed = db
    .prepare(
      "select name, wr from pragma_table_list where type <> 'view' and name not like 'sqlite_%' order by name",
    )
    .all();
  const tables = Object.fromEntries(
    listed.map(({ name, wr }) => [
      name,
      db.prepare(`select * from "${name}" order by ${wr ? "1, 2" : "rowid"}`).all(),
    ]),
  );
  db.close();
  return tables;
}
