/** The hosts' URLs have the shapes of their documentation. Only local servers are reached. */
import pg from "pg";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { parseConfig, parseCopyConfig } from "@/lib/platform/config";
import { UsageError } from "@/lib/platform/usage-error";
import { makeCertificates } from "@/lib/testing/certificates";
import { AUTH_SECRET, onPostgres, query } from "@/lib/testing/postgres";
import { startPooler } from "@/scripts/pgbouncer.mjs";
import { startCluster } from "@/scripts/postgres.mjs";
import { NO_LOCK } from "../locks";
import { getMeta, setMeta } from "../queries/system/meta";
import { Client } from "./client";
import { openPostgres } from "./open";
import { settingsOf } from "./peer";
import { Server } from "./server";

const PASSWORD = "p@ss/w#rd?";
const USER = "postgres.abcdefghijklmnopqrst";
const SUPABASE = "aws-0-us-west-1.pooler.supabase.com:6543";
const NEON = "ep-cool-darkness-a1b2c3d4-pooler.us-east-2.aws.neon.tech";
const RDS = "gate.c9akciq32xyz.us-east-1.rds.amazonaws.com:5432";
const RDS_PROXY = "gate.proxy-c9akciq32xyz.us-east-1.rds.amazonaws.com";

const pasted = (address, options, password = PASSWORD) =>
  `postgresql://${USER}:${password}@${address}/postgres${options && `?${options}`}`;
const configOf = (DATABASE_URL, more) => parseConfig({ DATABASE_URL, AUTH_SECRET, ...more });

test.each([
  ["unverified", SUPABASE, ""],
  ["unverified", SUPABASE, "sslmode=require&supa=base-pooler.x"],
  ["unverified", "db.abcdefghijklmnopqrst.supabase.co:5432", "sslmode=prefer"],
  ["unverified", RDS, "sslmode=require"],
  ["unverified", "db.example.com", "sslmode=no-verify"],
  ["unverified", "db.example.com", "ssl=no-verify"],
  ["unverified", "db.example.com", "sslmode=require&uselibpqcompat=true"],
  ["verified", SUPABASE, "sslmode=verify-full"],
  ["verified", SUPABASE, "sslmode=require&sslrootcert=system"],
  ["verified", RDS, "sslmode=verify-ca"],
  ["verified", RDS, "ssl=true"],
  ["verified", RDS, "sslmode=require", { NODE_EXTRA_CA_CERTS: "/etc/rds.pem" }],
  ["verified", RDS_PROXY, "sslmode=require"],
  ["verified", NEON, "sslmode=require&channel_binding=require"],
  ["verified", NEON, "sslmode=verify-full&sslrootcert=system"],
  ["verified", "db.example.com", "sslmode=require"],
  ["verified", "db.example.com", "sslmode=prefer"],
  ["verified", "db.supabase.co.example.com", "sslmode=require"],
  ["verified", SUPABASE, "sslmode=require&host=db.example.com"],
  ["off", RDS, "sslmode=disable"],
  ["off", "db.example.com", ""],
])(
  "TLS is %s at %s with ?%s, and a warning tells of an unverified one",
  (tls, address, options, more) => {
    const { databaseUrl, warnings } = configOf(pasted(address, options), more);
    // Nothing connects.
    const { ssl, user, password } = new pg.Client(settingsOf(databaseUrl));
    expect([user, password]).toEqual([USER, PASSWORD]);
    expect(!ssl ? "off" : ssl.rejectUnauthorized === false ? "unverified" : "verified").toBe(tls);
    expect(warnings).toEqual(tls === "unverified" ? [expect.stringContaining("not verified")] : []);
    expect(parseCopyConfig({ ...more }, pasted(address, options))).toMatchObject({
      target: databaseUrl,
      warnings,
    });
  },
);

describe.runIf(onPostgres)("a server that takes only TLS and has its own authority", () => {
  let certificates, cluster, pooler;
  beforeAll(async () => {
    certificates = makeCertificates();
    cluster = await startCluster({
      settings: { ssl: "on", fsync: "off" },
      files: {
        ...certificates.files,
        "pg_hba.conf": [
          "host all gatehouse all trust",
          "hostssl all by_md5 all md5",
          "hostssl all by_password all password",
          "hostssl all all all scram-sha-256",
        ].join("\n"),
      },
    });
    query(`create role "${USER}" login superuser password '${PASSWORD}'`, cluster.url);
    query(
      `set password_encryption = md5; create role by_md5 login password '${PASSWORD}';
       create role by_password login password '${PASSWORD}'`,
      cluster.url,
    );
    pooler = await startPooler(cluster.url, {
      settings: {
        auth_type: "scram-sha-256",
        client_tls_sslmode: "require",
        client_tls_cert_file: "server.crt",
        client_tls_key_file: "server.key",
        // Neon's proxy reads this one, and keeps it from its PgBouncer.
        ignore_startup_parameters: "options",
      },
      files: { ...certificates.files, "users.txt": `"${USER}" "${PASSWORD}"\n` },
    });
  });
  afterAll(async () => {
    await pooler?.remove();
    await cluster?.remove();
    certificates.remove();
  });

  /** Reads the URL as a setting, and only then puts a local server in its host's place. */
  function local(server, address, options, { host = "localhost", password } = {}) {
    const filled = options.replace(/<(\w+)>/, (_, name) => certificates[name]);
    const { databaseUrl } = configOf(pasted(address, filled, password));
    return databaseUrl.replace(/@[^/]*/, `@${host}:${new URL(server.url).port}`);
  }

  async function use(url) {
    const db = await openPostgres(url);
    await db.write((tx) => setMeta(tx, "url", url), NO_LOCK);
    expect(await getMeta(db.read, "url").finally(() => db.close())).toBe(url);
  }

  test.each([
    [SUPABASE, ""],
    [SUPABASE, "pgbouncer=true&connection_limit=1"],
    [SUPABASE, "sslmode=require&supa=base-pooler.x"],
    [SUPABASE, "sslmode=verify-full&sslrootcert=<authority>"],
    [NEON, "sslmode=require&channel_binding=prefer&sslrootcert=<authority>"],
    [RDS, "sslmode=require"],
    [RDS, "sslmode=verify-ca&sslrootcert=<authority>"],
    [RDS, "sslmode=verify-ca&uselibpqcompat=true&sslrootcert=<authority>", { host: "127.0.0.1" }],
  ])("%s with ?%s works, directly and through PgBouncer", async (address, options, more) => {
    for (const server of [pooler, cluster]) await use(local(server, address, options, more));
  });

  test("Neon's endpoint option is passed on as it was written", async () => {
    const options = "sslmode=require&sslrootcert=<authority>&options=endpoint%3Dep-cool-darkness";
    const url = local(pooler, NEON, options);
    expect(new pg.Client(settingsOf(url)).getStartupConf().options).toBe(
      "endpoint=ep-cool-darkness",
    );
    await use(url);
  });

  test("channel_binding ties the login to the certificate", async () => {
    const url = local(
      cluster,
      NEON,
      "sslmode=require&channel_binding=require&sslrootcert=<authority>",
    );
    const client = new Client(settingsOf(url));
    let mechanism;
    client.connection.on(
      "authenticationSASLContinue",
      () => (mechanism = client.saslSession.mechanism),
    );
    await client.connect();
    await client.end();
    expect(mechanism).toBe("SCRAM-SHA-256-PLUS");
    await use(url);
  });

  test.each([
    ["SCRAM without it", USER],
    ["an MD5 hash", "by_md5"],
    ["the password itself", "by_password"],
    ["no password", "gatehouse"],
  ])(
    "channel_binding=require refuses a server that asks for %s, and sends it none",
    async (_, user) => {
      const urlWith = (binding) =>
        local(user === USER ? pooler : cluster, RDS, `channel_binding=${binding}`).replace(
          USER,
          user,
        );
      const willing = new Client(settingsOf(urlWith("prefer")));
      await willing.connect();
      await willing.end();

      const url = urlWith("require");
      const client = new Client(settingsOf(url)).on("error", () => undefined);
      const sent = [];
      client.connection.password = client.connection.sendSASLInitialResponseMessage = (text) =>
        sent.push(text);
      await expect(client.connect()).rejects.toThrow("does not offer channel binding");
      expect(sent).toEqual([]);
      const error = await openPostgres(url).catch((thrown) => thrown);
      expect([error instanceof UsageError, error.message]).toEqual([
        true,
        expect.stringContaining("channel_binding=prefer"),
      ]);

      // A process that is already running may meet such a server too.
      const server = new Server(url, { write: 1, read: 1, longRead: 1 });
      onTestFinished(() => server.close());
      await expect(server.read("select", [])).rejects.toThrow("can't be reached");
      await expect.poll(() => server.outage).not.toBe(null);
    },
  );

  test.each([
    ["db.example.com", "sslmode=require", /authority that is not known.*sslrootcert=/],
    [NEON, "sslmode=verify-full&sslrootcert=system", /authority that is not known/],
    [RDS, "sslmode=require&sslrootcert=<stranger>", /authority that is not known/],
    [RDS, "sslmode=require&sslrootcert=<authority>", /Use a host name/, { host: "127.0.0.1" }],
    [RDS, "sslmode=verify-full&sslrootcert=./global-bundle.pem", /global-bundle.pem.*whole path/],
    [NEON, "", /add sslmode=verify-full/],
    [SUPABASE, "", /Check the user and the password/, { password: "[YOUR-PASSWORD]" }],
  ])("%s with ?%s is refused with its fix", async (address, options, fix, more) => {
    for (const server of [pooler, cluster]) {
      const error = await openPostgres(local(server, address, options, more)).catch((e) => e);
      expect([error instanceof UsageError, error.message]).toEqual([
        true,
        expect.stringMatching(fix),
      ]);
      expect(error.message).not.toMatch(/w(#|%23)rd/);
    }
  });

  test("TLS that is asked for is never given up", async () => {
    const url = local({ url: process.env.TEST_DATABASE_URL }, RDS, "sslmode=prefer");
    await expect(openPostgres(url)).rejects.toThrow(/does not support SSL.*sslmode=disable/);
  });
});
