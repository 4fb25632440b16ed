// What the throwaway PostgreSQL and PgBouncer have in common.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** @typedef {{ cwd: string, uid?: number, gid?: number }} Options */

/**
 * The first folder that has all these programs: on PATH, or else among the others.
 * @param {string[]} names @param {string[]} others @returns {string | undefined}
 */
export const findProgram = (names, others) =>
  [...(process.env.PATH ?? "").split(path.delimiter), ...others].find((folder) =>
    names.every((name) => existsSync(path.join(folder, name))),
  );

/** Both refuse to run as root. @returns {{ uid: number, gid: number } | null} */
function otherUser() {
  if (process.getuid?.() !== 0) return null;
  /** @param {string} flag @returns {number} */
  const id = (flag) => Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
  return { uid: id("-u"), gid: id("-g") };
}

/**
 * A new folder, and how to run a program as its owner.
 * @param {string} name @param {string} [parent]
 * @returns {{ folder: string, options: Options, write(files: Record<string, string>): void }}
 */
export function newHome(name, parent = tmpdir()) {
  const [folder, user] = [mkdtempSync(path.join(parent, `gatehouse-${name}-`)), otherUser()];
  if (user) chownSync(folder, user.uid, user.gid);
  return {
    folder,
    options: { ...user, cwd: folder },
    write: (files) => {
      for (const [file, text] of Object.entries(files)) {
        writeFileSync(path.join(folder, file), text, { mode: 0o600 });
        if (user) chownSync(path.join(folder, file), user.uid, user.gid);
      }
    },
  };
}

/**
 * A program that has started once its log says `ready`.
 * @param {string} program @param {string[]} args @param {Options} options @param {RegExp} ready
 * @returns {{ start: () => Promise<void>, stop: (signal: NodeJS.Signals) => Promise<void> }}
 */
export function daemon(program, args, options, ready) {
  /** @type {import("node:child_process").ChildProcess | null} */
  let running = null;
  return {
    start: () =>
      new Promise((resolve, reject) => {
        const started = spawn(program, args, options);
        running = started;
        let log = "";
        started.once("close", () => reject(new Error(`${program} did not start:\n${log}`)));
        started.stderr.setEncoding("utf8").on("data", (text) => {
          if (!ready.test(log) && ready.test((log += text))) resolve();
        });
      }),
    stop: async (signal) => {
      if (running?.kill(signal)) await once(running, "exit");
      running = null;
    },
  };
}
