import type { ReactNode } from "react";
import { Heading } from "@/components/desk/heading";
import { RunLine } from "@/components/desk/runs";
import { ActionButton } from "@/components/ui/action-button";
import type { RunStatus } from "@/lib/review/scans";
import { scanNowAction } from "../actions";

/** The top of both the scans page and the runs page. */
export function RunHeader({
  status,
  title,
  intro,
}: {
  status: RunStatus;
  title: string;
  intro: string;
}): ReactNode {
  return (
    <>
      <Heading title={title} intro={intro}>
        <ActionButton
          action={scanNowAction}
          variant="primary"
          disabled={status.newest?.state === "running"}
        >
          Scan now
        </ActionButton>
      </Heading>
      <RunLine {...status} />
    </>
  );
}
