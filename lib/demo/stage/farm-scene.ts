/** A farm's sign-ups, with honest people's among them, sent through the gate as another app would send them. */
import { randomInt } from "node:crypto";
import type { Attempt } from "@/db/queries/attempts/attempts";
import { followRing, listRingVerdicts } from "@/db/queries/cases/ring-verdicts";
import { listCandidates } from "@/db/queries/cases/rings";
import { findFirstAdmin } from "@/db/queries/operators/operators";
import { must } from "@/db/rows";
import type { Company } from "@/lib/demo/simulator/company";
import { fail, ok } from "@/lib/platform/messages";
import { sleep } from "@/lib/platform/time";
import { isUnderWay } from "@/lib/review/rings/carry-out";
import { resolveRing } from "@/lib/review/rings/resolve";
import type { Services } from "@/lib/services";
import type { Farm, FarmScene } from "@/lib/services/stage";
import { farmSteps } from "./farm-steps";
import { enterApp, newBrowser, newDomain } from "./people";

const HONEST_EVERY = 8;

interface Plan {
  signUps: number;
  pauseBefore: (n: number) => number;
}

/** The first few come slowly enough to follow, since the ring forms among them. */
const PLAN: Plan = { signUps: 240, pauseBefore: (n) => (n === 0 ? 0 : n < 12 ? 450 : 40) };

interface Run {
  domain: string;
  planned: number;
  sent: { attempt: Attempt; honest: boolean }[];
  /** The farmer's next try, after the verdict. */
  comeback: Attempt | null;
  sending: Promise<void> | null;
}

const pick = (from: string): string => from.charAt(randomInt(from.length));

/** As a catch-all mailbox allows. With made-up subdomains too, our rules would tie it to every earlier farm that had them. */
function farmAddress(domain: string, n: number): string {
  const chunk = (): string => `${pick("kqxz")}${pick("bfgjvw")}${randomInt(10)}${pick("cdhmp")}`;
  // Names of one length and shape would pass for a firm's staff ids.
  return `${(chunk() + chunk() + chunk()).slice(n % 3)}@${domain}`;
}

/** On a new device and a new network. Whoever is asked for a code passes it. */
function signUp(services: Services, company: Company, email: string): Promise<Attempt> {
  const browser = newBrowser();
  const radarSession = company.radarSession(browser.deviceId);
  return enterApp(services, {
    type: "registration",
    email,
    customer: null,
    radarSession,
    ...browser,
  });
}

async function readFarm({ db }: Services, run: Run): Promise<Farm> {
  const { planned, comeback, sending } = run;
  // It grows while this waits for the database.
  const sent = [...run.sent];
  const ids = sent.map(({ attempt }) => attempt.accountId);
  const members = (await listCandidates(db.read, ids)).filter(({ ringId }) => ringId);
  const inRing = new Set(members.map(({ id }) => id));
  const ring = members[0]?.ringId ? await followRing(db.read, members[0].ringId) : null;
  const [verdict] = ring ? await listRingVerdicts(db.read, ring.id) : [];
  const judged = verdict && (isUnderWay(verdict) ? "resolving" : "resolved");
  const farmed = sent.filter(({ honest }) => !honest).map(({ attempt }) => attempt);
  return {
    planned,
    signUps: sent.map(({ attempt, honest }) => ({
      honest,
      inRing: inRing.has(attempt.accountId),
      gotCredit: attempt.freeCredit === "granted" && attempt.decision !== "block",
    })),
    state: sending ? "sending" : (judged ?? "sent"),
    ringId: ring?.id ?? null,
    steps: await farmSteps(db.read, { farmed, ring, verdict, comeback }),
  };
}

/** `close` ends the sending, and waits for the sign-up in hand. */
export function createFarmScene(
  services: Services,
  company: Company,
  { signUps, pauseBefore }: Plan = PLAN,
): FarmScene & { close(): Promise<void> } {
  const closing = new AbortController();
  let run: Run | null = null;

  async function send({ domain, sent }: Run): Promise<void> {
    for (let n = 0; n < signUps; n++) {
      await sleep(pauseBefore(n), closing.signal);
      if (closing.signal.aborted) return;
      const honest = n % HONEST_EVERY === HONEST_EVERY - 1;
      const email = honest ? `owner@${newDomain()}` : farmAddress(domain, n);
      sent.push({ attempt: await signUp(services, company, email), honest });
    }
  }

  return {
    start() {
      if (run?.sending) return;
      const begun: Run = {
        domain: newDomain("harvest"),
        planned: signUps,
        sent: [],
        comeback: null,
        sending: null,
      };
      begun.sending = send(begun)
        .catch((error: unknown) => services.log.error({ err: error }, "The demo's farm broke off"))
        .finally(() => (begun.sending = null));
      run = begun;
    },
    async resolve() {
      const current = run;
      const ringId = current && (await readFarm(services, current)).ringId;
      if (!current || !ringId) return fail("not_found");
      if (current.sending) return fail("ring_changed");
      const resolved = await resolveRing(services, ringId, {
        verdict: "abuse",
        note: "Resolved from the demo’s home page.",
        by: must(await findFirstAdmin(services.db.read)).email,
        ban: true,
        blockDomains: true,
      });
      if (!resolved.ok) return resolved;
      current.comeback = await signUp(services, company, farmAddress(current.domain, 0));
      return ok(null);
    },
    read: async () => run && readFarm(services, run),
    async close() {
      closing.abort();
      await run?.sending;
    },
  };
}
