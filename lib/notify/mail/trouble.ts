/** What has gone wrong since a mail was last accepted. It is stored, since one process sends and another shows health. */
import { createHmac } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import type { Reader } from "@/db/connection";
import { lock } from "@/db/locks";
import { getMeta, setMeta } from "@/db/queries/system/meta";
import { persist } from "@/lib/jobs/persist";
import { emailKey } from "@/lib/platform/email";
import { DAY } from "@/lib/platform/time";
import type { Services } from "@/lib/services";
import { scrub, type Refusal } from "./refusal";

/** A recipient is kept as a keyed hash. */
const Refused = z.object({ at: z.number(), recipient: z.string() });

const Trouble = z.object({
  /** The last failure that was the server's. It has a recipient if the server had been told whom the mail was for. */
  outage: z
    .object({
      at: z.number().nullable(),
      words: z.string(),
      atLogin: z.boolean(),
      recipient: z.string().nullable(),
    })
    .nullable(),
  /** Oldest first. */
  refused: z.array(Refused.extend({ words: z.string(), unclear: z.boolean() })),
  /** Those whose refusal looked like an outage, until another's mail was accepted. */
  exceptions: z.array(Refused),
});
export type Trouble = z.infer<typeof Trouble>;

const NONE: Trouble = { outage: null, refused: [], exceptions: [] };

/** More than one person can mistype in one sign-up. Where the server gives no reason, two are enough. */
const REFUSED_IN_A_ROW = { any: 5, unclear: 2 };

const MAX_EXCEPTIONS = 50;

const isNone = ({ outage, refused, exceptions }: Trouble): boolean =>
  !outage && refused.length + exceptions.length === 0;

const hashOf = ({ secret }: Services, address: string): string =>
  createHmac("sha256", secret)
    .update(`refused ${emailKey(address)}`)
    .digest("base64url");

/** Whether so many recipients were refused in a row that the server seems to refuse them all. */
export const refusesAll = ({ refused }: Trouble): boolean =>
  refused.length >= REFUSED_IN_A_ROW.any ||
  refused.filter(({ unclear }) => unclear).length >= REFUSED_IN_A_ROW.unclear;

export async function readTrouble(db: Reader, now: number): Promise<Trouble> {
  const stored = await getMeta(db, "mail_failure");
  if (!stored) return NONE;
  // Earlier releases stored the last error's text.
  if (!stored.startsWith("{"))
    return { ...NONE, outage: { at: null, words: scrub(stored), atLogin: false, recipient: null } };
  const { outage, refused, exceptions } = Trouble.catch(NONE).parse(JSON.parse(stored));
  const isRecent = ({ at }: { at: number }): boolean => at > now - DAY;
  return { outage, refused: refused.filter(isRecent), exceptions: exceptions.filter(isRecent) };
}

async function change(services: Services, next: (trouble: Trouble) => Trouble): Promise<Trouble> {
  let trouble = NONE;
  await persist(
    services,
    async (tx) => {
      trouble = next(await readTrouble(tx, services.now()));
      await setMeta(tx, "mail_failure", isNone(trouble) ? "" : JSON.stringify(trouble));
    },
    [lock.row("mail")],
  );
  return trouble;
}

export async function noteAccepted(services: Services, to: string): Promise<void> {
  const { db, now } = services;
  const accepted = hashOf(services, to);
  const next = ({ outage, exceptions }: Trouble): Trouble => ({
    ...NONE,
    exceptions: exceptions
      .concat(outage?.recipient ? { at: now(), recipient: outage.recipient } : [])
      .filter(({ recipient }) => recipient !== accepted)
      .slice(-MAX_EXCEPTIONS),
  });
  // Nearly every mail changes nothing, and so takes no lock.
  const known = await readTrouble(db.read, now());
  if (!isDeepStrictEqual(known, next(known))) await change(services, next);
}

/** Reading leaves out the recipients of more than a day ago, and this stores that. */
export async function forgetOldRefusals(services: Services): Promise<void> {
  if (await getMeta(services.db.read, "mail_failure")) await change(services, (known) => known);
}

const afterLogin = (trouble: Trouble): Trouble =>
  trouble.outage?.atLogin ? { ...trouble, outage: null } : trouble;

/** Also says whether the fault is the server's, and not just this recipient's. */
export async function noteRefused(
  services: Services,
  to: string,
  { cause, words, step }: Refusal,
): Promise<{ isOutage: boolean; trouble: Trouble }> {
  const at = services.now();
  const recipient = hashOf(services, to);
  const isNamed = step === "recipient";
  const isOutage = ({ exceptions }: Trouble): boolean =>
    cause === "server" && !(isNamed && exceptions.some((each) => each.recipient === recipient));
  const trouble = await change(services, (known) => {
    if (isOutage(known)) {
      const atLogin = step === "login";
      return { ...known, outage: { at, words, atLogin, recipient: isNamed ? recipient : null } };
    }
    const refused = known.refused
      .filter((each) => each.recipient !== recipient)
      .concat({ at, words, recipient, unclear: cause === "unclear" })
      .slice(-REFUSED_IN_A_ROW.any);
    return { ...afterLogin(known), refused };
  });
  return { isOutage: isOutage(trouble), trouble };
}

/**
 * Ends an outage that a login can disprove, so that health need not wait for the next mail. A server that
 * logs us in and then refuses the mail stays failing until it accepts one.
 */
export async function recheckMail(services: Services): Promise<void> {
  const { db, now, mailer } = services;
  if (!(await readTrouble(db.read, now())).outage?.atLogin) return;
  const loggedIn = await mailer.verify().then(
    () => true,
    () => false,
  );
  if (loggedIn) await change(services, afterLogin);
}
