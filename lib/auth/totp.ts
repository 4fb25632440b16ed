/** An operator's second factor: an authenticator app, or a recovery code. */
import { randomBytes } from "node:crypto";
import { Secret, TOTP } from "otpauth";
import type { Reader, Tx } from "@/db/connection";
import { lock } from "@/db/locks";
import { endSessions, isSessionOpen } from "@/db/queries/accounts/sessions";
import { addAudit } from "@/db/queries/operators/audit";
import {
  findOperatorById,
  updateOperator,
  type OperatorRow,
} from "@/db/queries/operators/operators";
import { getMeta } from "@/db/queries/system/meta";
import { giveBack, take } from "@/db/queries/system/throttles";
import { fail, ok, type Result } from "@/lib/platform/messages";
import type { Services } from "@/lib/services";
import { cleanCode } from "@/packages/client/code";
import { confirmOwner } from "./check-login";
import { openSession, type LoggedInOperator } from "./sessions";
import { digest, mac } from "./signing";
import { wrongTotpCodes } from "./throttles";
import type { Visitor } from "./visitor";

const RECOVERY_CODES = 10;

export const NO_TOTP = { totpSeed: null, recoveryCodes: null };

export const isTotpRequired = async (db: Reader): Promise<boolean> =>
  (await getMeta(db, "totp_required")) === "yes";

const totpOf = ({ secret }: Services, email: string, seed: string): TOTP =>
  new TOTP({
    issuer: "Gatehouse",
    label: email,
    secret: Secret.fromHex(mac(secret, "totp", seed).toString("hex", 0, 20)),
  });

/** The time step of the code if it is right now, or was or will be a step away. */
function stepOf(totp: TOTP, code: string, timestamp: number): number | null {
  const delta = /^\d{6}$/.test(code) ? totp.validate({ token: code, timestamp, window: 1 }) : null;
  return delta === null ? null : totp.counter({ timestamp }) + delta;
}

/** Nobody can choose it, the key on the page survives a reload, and after an earlier key it is another. */
const nextSeed = ({ sessionId, totpStep }: LoggedInOperator): string => `${sessionId}:${totpStep}`;

export function offerTotp(
  services: Services,
  operator: LoggedInOperator,
): { uri: string; key: string } {
  const totp = totpOf(services, operator.email, nextSeed(operator));
  return { uri: totp.toString(), key: totp.secret.base32 };
}

async function saveTotp(
  { now }: Services,
  tx: Tx,
  operator: LoggedInOperator,
  totp: Partial<OperatorRow>,
): Promise<Result<null>> {
  const { operatorId, sessionId, email } = operator;
  if (!(await isSessionOpen(tx, sessionId, now()))) return fail("not_sent");
  await updateOperator(tx, operatorId, totp);
  await endSessions(tx, { operatorId }, now(), { except: sessionId });
  const values = {
    before: { totp: operator.totpSeed !== null },
    after: { totp: totp.totpSeed !== null },
  };
  await addAudit(tx, { actor: email, action: "totp_changed", subject: email, ...values }, now());
  return ok(null);
}

/** Returns the recovery codes, which are not shown again. */
export async function enableTotp(
  services: Services,
  operator: LoggedInOperator,
  password: string,
  code: string,
): Promise<Result<string[]>> {
  const confirmed = await confirmOwner(
    services,
    operator,
    (await findOperatorById(services.db.read, operator.operatorId))?.passwordHash,
    password,
  );
  if (!confirmed.ok) return confirmed;
  const totpSeed = nextSeed(operator);
  const totpStep = stepOf(
    totpOf(services, operator.email, totpSeed),
    cleanCode(code),
    services.now(),
  );
  if (totpStep === null) return fail("totp_wrong");
  // 120 bits each, so a fast hash will do.
  const codes = Array.from({ length: RECOVERY_CODES }, () =>
    Secret.fromHex(randomBytes(15).toString("hex")).base32.toLowerCase(),
  );
  const saved = await services.db.write(
    (tx) =>
      saveTotp(services, tx, operator, { totpSeed, totpStep, recoveryCodes: codes.map(digest) }),
    [lock.team],
  );
  return saved.ok ? ok(codes.map((each) => each.replace(/.{6}(?=.)/g, "$&-"))) : saved;
}

export async function disableTotp(
  services: Services,
  operator: LoggedInOperator,
  password: string,
  code: string,
): Promise<Result<null>> {
  const { db } = services;
  if (await isTotpRequired(db.read)) return fail("totp_is_required");
  const confirmed = await confirmOwner(
    services,
    operator,
    (await findOperatorById(db.read, operator.operatorId))?.passwordHash,
    password,
  );
  if (!confirmed.ok) return confirmed;
  return db.write(
    async (tx) => {
      const spent = await spendCode(services, tx, operator.operatorId, code);
      return spent.ok ? saveTotp(services, tx, operator, NO_TOTP) : spent;
    },
    [lock.team],
  );
}

/** What using the code changes. Null if it is wrong or spent. */
function changeFor(
  services: Services,
  operator: OperatorRow,
  code: string,
): Partial<OperatorRow> | null {
  const { email, totpSeed, totpStep, recoveryCodes } = operator;
  if (recoveryCodes?.includes(digest(code)))
    return { recoveryCodes: recoveryCodes.filter((hash) => hash !== digest(code)) };
  const step =
    totpSeed === null ? null : stepOf(totpOf(services, email, totpSeed), code, services.now());
  return step !== null && step > (totpStep ?? 0) ? { totpStep: step } : null;
}

/** One commit counts the try and spends the code, so neither can be raced. */
async function spendCode(
  services: Services,
  tx: Tx,
  operatorId: string,
  code: string,
): Promise<Result<null>> {
  if (!(await take(tx, wrongTotpCodes(operatorId), services.now()))) return fail("too_many_totp");
  const operator = await findOperatorById(tx, operatorId);
  const change = operator && changeFor(services, operator, cleanCode(code));
  if (!change) return fail("totp_wrong");
  await updateOperator(tx, operatorId, change);
  await giveBack(tx, wrongTotpCodes(operatorId));
  return ok(null);
}

/** Returns the token of a full session. */
export function passTotp(
  services: Services,
  { operatorId }: LoggedInOperator,
  code: string,
  visitor: Visitor,
): Promise<Result<string>> {
  return services.db.write(
    async (tx) => {
      const spent = await spendCode(services, tx, operatorId, code);
      return spent.ok ? ok(await openSession(tx, { operatorId }, visitor, services.now())) : spent;
    },
    [lock.team],
  );
}
