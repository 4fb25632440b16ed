import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Confirm } from "@/components/dashboard/shared/confirm";
import { Heading } from "@/components/dashboard/shared/heading";
import { label, optionsOf } from "@/components/dashboard/shared/labels";
import { ButtonLink } from "@/components/dashboard/shared/links";
import { SecretForm } from "@/components/dashboard/shared/secret-form";
import { ActionButton } from "@/components/ui/action-button";
import { Input, Select } from "@/components/ui/inputs";
import { Clipped, Table } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import { requireOperator } from "@/lib/auth/cookie-session";
import { isTotpRequired } from "@/lib/auth/totp";
import { getOperators } from "@/lib/dashboard/team";
import { isAdmin } from "@/lib/review/admins";
import {
  inviteAction,
  logOutOperatorAction,
  removeOperatorAction,
  requireTotpAction,
  resetTotpAction,
  roleAction,
} from "./actions";

export const metadata: Metadata = { title: "Team" };

type Colleague = Awaited<ReturnType<typeof getOperators>>[number];

const LOGINS: [string, string][] = [
  ["sso", "Single sign-on"],
  ["password", "Password"],
];

function loginOf({ hasPassword, ssoIssuer, inviteExpiresAt }: Colleague, now: number): string {
  if (inviteExpiresAt !== null) return inviteExpiresAt > now ? "Invited" : "Invitation expired";
  if (ssoIssuer === null) return "Password";
  return hasPassword ? "Password or single sign-on" : "Single sign-on";
}

function Actions({
  id: operator,
  email,
  role,
  hasTotp,
  isMe,
}: Colleague & { isMe: boolean }): ReactNode {
  const other = role === "admin" ? "reviewer" : "admin";
  return (
    <div className="flex items-start max-sm:flex-wrap -ml-3.5 sm:-my-1.5">
      <ActionButton action={roleAction} variant="quiet" hidden={{ operator, role: other }}>
        Make {other}
      </ActionButton>
      <ActionButton action={logOutOperatorAction} variant="quiet" hidden={{ operator }}>
        End sessions
      </ActionButton>
      <Confirm
        button="Remove"
        question={`Remove ${email}?`}
        act={removeOperatorAction}
        hidden={{ operator }}
      >
        <p>
          Their sessions end, and their open cases become unassigned. What they did stays on the
          audit page.
        </p>
      </Confirm>
      {hasTotp && !isMe && (
        <Confirm
          button="Reset second factor"
          question={`Reset the second factor of ${email}?`}
          act={resetTotpAction}
          hidden={{ operator }}
        >
          <p>They will get in without a code. Be sure that it is they who ask.</p>
        </Confirm>
      )}
    </div>
  );
}

export default async function TeamPage(): Promise<ReactNode> {
  const context = await requireOperator();
  const required = await isTotpRequired(context.db.read);
  const actions = {
    title: "Actions",
    cell: (row: Colleague) => <Actions {...row} isMe={row.id === context.operator.operatorId} />,
  };
  return (
    <>
      <Heading
        title="Team"
        intro="A reviewer works on cases, accounts and lists. An admin also changes the policy, the settings and the team."
      >
        <ButtonLink href="/admin/security">Your password and second factor</ButtonLink>
      </Heading>
      <Table<Colleague>
        label="Operators"
        rows={await getOperators(context)}
        columns={[
          { title: "Email", phone: "lead", cell: ({ email }) => <Clipped>{email}</Clipped> },
          { title: "Role", cell: ({ role }) => label(role) },
          { title: "Login", cell: (row) => loginOf(row, context.now()) },
          {
            title: "Second factor",
            phone: "named",
            cell: ({ hasTotp }) => (hasTotp ? "On" : "Off"),
          },
          {
            title: "Since",
            phone: "named",
            cell: ({ createdAt }) => <Time at={createdAt} as="date" />,
          },
          ...(isAdmin(context) ? [actions] : []),
        ]}
        empty={null}
      />
      {isAdmin(context) && (
        <>
          <SecretForm
            button="New operator"
            submit="Add the operator"
            secret="their first password"
            make={inviteAction}
          >
            <Input title="Email" name="email" autoFocus className="grow" />
            <Select title="Role" name="role" options={optionsOf(["reviewer", "admin"])} />
            {context.config.sso && <Select title="Logs in with" name="login" options={LOGINS} />}
          </SecretForm>
          <section className="space-y-3 pt-3">
            <h2 className="font-semibold">Second factor</h2>
            <p className="text-muted">
              {required
                ? "It is required. Whoever has none must set one up before they see anything."
                : "It is optional."}
            </p>
            <ActionButton
              action={requireTotpAction}
              name="required"
              value={required ? "no" : "yes"}
            >
              {required ? "Make it optional" : "Require it of everyone"}
            </ActionButton>
          </section>
        </>
      )}
    </>
  );
}
