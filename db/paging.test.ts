import fc from "fast-check";
import { expect, test } from "vitest";
import { install } from "@/lib/testing/harness";
import { listAudit } from "./queries/operators/audit";
import { audit } from "./schema";

const TIMES = [0, 9, 10, 11, 1797845400000];
const IDS = ["aud_0", "aud_00", "aud_9", "aud_A", "aud_Z", "aud__", "aud_a", "aud_z"];
/** Newest first, with many ties. */
const ROWS = TIMES.flatMap((createdAt, n) =>
  IDS.map((id) => ({ id: `${id}${n}`, createdAt })),
).sort((a, b) => b.createdAt - a.createdAt || (a.id < b.id ? 1 : -1));
const idsOf = (rows) => rows.map(({ id }) => id);

async function pager() {
  const { db } = (await install()).services;
  const act = { actor: "paging", action: "key_revoked", subject: "key" };
  await db.write((tx) => tx.insert(audit).values(ROWS.map((row) => ({ ...row, ...act }))));
  return (position) => listAudit(db.read, { ...position, q: "paging" });
}

test("any walk to and fro shows the rows next to the last page, and no others", async () => {
  const page = await pager();
  const step = fc.record({ size: fc.integer({ min: 1, max: 20 }), back: fc.boolean() });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 6 }), async (steps) => {
      let [listing, start, end] = [await page({ size: 3 }), 0, 3];
      for (const { size, back } of steps) {
        if (!(back ? listing.newer : listing.older)) continue;
        listing = await page(
          back ? { size, before: listing.newer } : { size, after: listing.older },
        );
        [start, end] = back ? [Math.max(start - size, 0), start] : [end, end + size];
        expect(idsOf(listing.rows)).toEqual(idsOf(ROWS.slice(start, end)));
        expect([!listing.newer, !listing.older]).toEqual([start === 0, end >= ROWS.length]);
      }
    }),
  );
});

test("a made-up cursor is a place in the list, and a damaged one is its start", async () => {
  const page = await pager();
  const rank = fc.oneof(fc.constantFrom(...TIMES), fc.integer({ min: 0, max: 1e15 - 1 }));
  const id = fc.oneof(fc.constantFrom(...idsOf(ROWS)), fc.stringMatching(/^\w{1,8}$/));
  const damage = fc.constantFrom("", "", "-", " ", "\n", "\0", "'", "%", ".", "１", "\ud800");
  await fc.assert(
    fc.asyncProperty(rank, id, damage, fc.nat(20), async (time, name, stray, at) => {
      const cursor = `${time}.${name}`;
      const { rows } = await page({
        after: cursor.slice(0, at) + stray + cursor.slice(at),
        size: 100,
      });
      const isBelow = (row) => row.createdAt < time || (row.createdAt === time && row.id < name);
      expect(idsOf(rows)).toEqual(idsOf(stray ? ROWS : ROWS.filter(isBelow)));
    }),
  );
});
