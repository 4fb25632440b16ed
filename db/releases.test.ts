import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { logInOperator } from "@/lib/auth/operators";
import { PASSWORD } from "@/lib/demo/stage/people";
import { Company } from "@/lib/demo/simulator/company";
import { logIn } from "@/lib/gate/log-in";
import { parseConfig } from "@/lib/platform/config";
import { restore } from "@/lib/server/backups";
import { withRuntime } from "@/lib/server/runtime";
import { apiOf } from "@/lib/testing/api";
import { followOldFigures, wrongAmong } from "@/lib/testing/figures";
import { HIGHEST, visitor } from "@/lib/testing/harness";
import { tablesOf } from "@/lib/testing/tables";
import { findAccountByEmail } from "./queries/accounts/accounts";
import { listLinksOf } from "./queries/accounts/links";
import { getPolicy } from "./queries/evidence/policies";

// Each is `gatehouse backup` of a fresh demo, gzipped, whose admin@example.com has the samples' password.
test.each(readdirSync("db/releases"))(
  "%s is restored and opened whole, its logins work, and its accounts keep their credit",
  async (name) => {
    const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const [backup, config] = [
      path.join(folder, "backup.db"),
      parseConfig({ DATA_DIR: path.join(folder, "data") }),
    ];
    writeFileSync(backup, gunzipSync(readFileSync(path.join("db/releases", name))));
    await restore(config, backup);
    const before = tablesOf(backup);
    expect(before.attempts.length).toBeGreaterThan(200);

    await withRuntime(config, async ({ services, simulator }) => {
      expect(tablesOf(path.join(config.dataDir, "gatehouse.db"))).toMatchObject({
        ...before,
        meta: expect.arrayContaining(before.meta),
        tallies: expect.arrayContaining(
          before.tallies
            .filter(({ measure }) => !measure.startsWith("verdict"))
            .map((row) => expect.objectContaining(row)),
        ),
      });
      const figures = await followOldFigures(
        services,
        before.attempts.map((row) => row.created_at),
      );
      expect([figures.length > 50, wrongAmong(figures)]).toEqual([true, []]);
      expect((await getPolicy(services.db.read)).version).toBe(1);
      const login = (email) => ({
        email,
        password: PASSWORD,
        radarSession: new Company(simulator.store).radarSession("laptop"),
      });
      expect((await logInOperator(services, login("admin@example.com"), visitor())).ok).toBe(true);
      expect((await logIn(services, login("bakery@example.com"), visitor())).value.next).toBe(
        "account",
      );

      // Sign-ups on the bakery's device make a ring, and a new one for its Customer is tied to it.
      const { db } = services;
      const bakery = await findAccountByEmail(db.read, "form", "bakery@example.com");
      const { key: deviceId } = (await listLinksOf(db.read, bakery.id)).find(
        ({ kind }) => kind === "signup",
      );
      const api = await apiOf({ services, company: new Company(simulator.store) });
      const given = { customer: bakery.customer, device_id: deviceId };
      const farm = [];
      for (const name of ["ann", "bo", "cy", "dee"])
        farm.push(
          await api.attempt("registration", `${name}@example.com`, { device_id: deviceId }),
        );
      const again = await api.attempt("registration", HIGHEST, given);
      expect([
        farm.at(-1).free_credit,
        again.free_credit,
        (await api.access(bakery.customer)).free_credit,
      ]).toEqual(["withheld", "granted", "granted"]);
    });
  },
);
