import { drizzle } from "drizzle-orm/pg-proxy";
import type { Tx } from "../connection";
import type { Run } from "./server";

/** The one cast: PostgreSQL's builder has the same methods, and takes the tables of db/schema as they are. */
export const queriesOn = (run: Run): Omit<Tx, "locking"> => drizzle(run) as unknown as Tx;
