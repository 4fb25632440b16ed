import type { ReactNode } from "react";
import { label, Word } from "@/components/dashboard/shared/labels";
import { TextLink } from "@/components/dashboard/shared/links";
import { evaluationsView } from "@/components/dashboard/shared/views";
import type { Act } from "@/components/ui/action-form";
import { describeClient } from "@/components/ui/browser";
import { Notice } from "@/components/ui/notice";
import { Section } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import type { Attempt } from "@/db/queries/attempts/attempts";
import type { CodeMail } from "@/db/schema";
import type { CodeDetail } from "@/lib/dashboard/codes";
import { plural } from "@/lib/risk/phrases";
import { LetInForm } from "./let-in-form";

/** `isTried` is false once the code has run out or been replaced. */
function describe({ state }: CodeMail, isTried: boolean): string {
  switch (state) {
    case "queued":
      return isTried ? "It waits for the worker." : "It ran out or was replaced before it left.";
    case "sent":
      return "It left Gatehouse, but may have bounced or been taken for spam.";
    case "refused":
      return "The mail server refused the address:";
    case "undelivered":
      return `The mail server did not take it${isTried ? ", and it is being tried again" : ""}:`;
    case "held_back":
      return "A limit kept it from being sent.";
  }
}

function Mails({ attempt: { codeMails, byApi }, open }: CodeDetail): ReactNode {
  if (!codeMails)
    return (
      <p className="text-muted">
        No mail is on record.{byApi && " The app may run a challenge of its own."}
      </p>
    );
  const current = codeMails.filter(({ state }) => state !== "held_back").at(-1);
  return (
    <ol className="space-y-2">
      {codeMails.map((mail) => (
        <li key={mail.number} className="space-y-0.5 wrap-anywhere">
          <p className="flex flex-wrap items-center gap-2">
            <Word>{mail.state}</Word>
            <span className="text-muted">
              <Time at={mail.at} />
            </span>
          </p>
          <p>
            {describe(mail, open && mail === current)}{" "}
            {mail.state === "held_back" ? (
              mail.words
            ) : (
              <samp className="text-xs">{mail.words}</samp>
            )}
          </p>
        </li>
      ))}
    </ol>
  );
}

/** What the operator should tell the customer to do. */
function wayIn({ attempt: { byApi, type, deviceId }, open }: CodeDetail): string {
  const verb = type === "login" ? "log in" : "sign up";
  if (byApi)
    return `Ask them to ${verb} again in your app${deviceId ? ", on the same device" : ""}.`;
  const again = `${verb} again in the same browser.`;
  return open ? `Their page offers to continue. Later, they can ${again}` : `Ask them to ${again}`;
}

function riskOf({ byApi, type, deviceId, circumstances }: Attempt): string {
  if (circumstances?.claimsAddress)
    return "Another account has this address unproven, and will lose it to them for good.";
  if (byApi && !deviceId) return "Your app named no device, so it holds for whoever tries next.";
  return type === "login"
    ? "Whoever made this attempt has the password, but may not be its owner."
    : "Anyone could have typed this address, and it stays unproven.";
}

/** With `linked`, it says which attempt it is about. */
export function CodeSection({
  linked,
  letIn,
  ...detail
}: CodeDetail & { linked?: boolean; letIn: Act }): ReactNode {
  const { attempt, wrongTries, letInUntil, letInDays } = detail;
  const { id, type, createdAt } = attempt;
  const client = describeClient(attempt);
  return (
    <Section title="Emailed code">
      {linked && (
        <p className="wrap-anywhere text-muted">
          <TextLink href={evaluationsView.href({ open: id })}>{label(type)}</TextLink>{" "}
          <Time at={createdAt} />
          {client && ` · ${client}`}
        </p>
      )}
      <Mails {...detail} />
      {wrongTries > 0 && <p>They have entered {plural(wrongTries, "wrong code")}.</p>}
      {letInUntil && (
        <Notice kind="info">
          They can come in once without a code, until <Time at={letInUntil} />. {wayIn(detail)}
        </Notice>
      )}
      {letInDays && (
        <LetInForm key={id} attempt={id} letIn={letIn}>
          <p>
            They can come in once in the next {letInDays} days without a code. A block, a ban and
            any limit on usage still apply. {riskOf(attempt)}
          </p>
        </LetInForm>
      )}
    </Section>
  );
}
