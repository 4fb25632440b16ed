import type { ReactNode } from "react";
import { describeBrowser } from "@/components/ui/browser";
import { Badge } from "@/components/ui/badge";
import { SubmitButton } from "@/components/ui/submit-button";
import { Time } from "@/components/ui/time";
import type { OpenSession } from "@/db/sessions";
import { Box } from "./box";

interface Props {
  sessions: OpenSession[];
  current: string;
  endOthers: () => Promise<void>;
}

export function Sessions({ sessions, current, endOthers }: Props): ReactNode {
  return (
    <Box title="Your devices">
      <ul className="divide-y">
        {sessions.map(({ id, userAgent, ip, createdAt }) => (
          <li key={id} className="flex flex-wrap items-center gap-x-3 gap-y-1 py-2.5">
            {describeBrowser(userAgent)}
            {id === current && <Badge>This device</Badge>}
            <span className="ml-auto text-muted">
              {ip && `${ip} · `}since <Time at={createdAt} as="date" />
            </span>
          </li>
        ))}
      </ul>
      {sessions.length > 1 && (
        <form action={endOthers}>
          <SubmitButton>End the other sessions</SubmitButton>
        </form>
      )}
    </Box>
  );
}
