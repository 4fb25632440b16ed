import type { ReactNode } from "react";
import { Badge } from "@/components/ui/badge";
import { describeBrowser } from "@/components/ui/browser";
import { SubmitButton } from "@/components/ui/submit-button";
import { Time } from "@/components/ui/time";
import type { OpenSession } from "@/db/queries/accounts/sessions";

interface Props {
  sessions: OpenSession[];
  current: string;
  /** Signs out the form's `device`, or with none, all the others. */
  signOut: (form: FormData) => Promise<void>;
}

export function SessionList({ sessions, current, signOut }: Props): ReactNode {
  return (
    <form action={signOut} className="space-y-3">
      <ul className="divide-y">
        {sessions.map(({ id, deviceId, userAgent, ip, createdAt }) => (
          <li
            key={id}
            className="flex items-center justify-between gap-3 py-2.5 first:pt-0 last:pb-0"
          >
            <div className="min-w-0">
              <p>{describeBrowser(userAgent)}</p>
              <p className="text-xs wrap-anywhere text-muted">
                {ip && `${ip} · `}since <Time at={createdAt} as="date" />
              </p>
            </div>
            {id === current ? (
              <Badge>This device</Badge>
            ) : (
              <SubmitButton name="device" value={deviceId}>
                Sign out
              </SubmitButton>
            )}
          </li>
        ))}
      </ul>
      {sessions.length > 1 && <SubmitButton>End the other sessions</SubmitButton>}
    </form>
  );
}
