"use client";

import { useRouter } from "next/navigation";
import { useState, useTransition, type ReactNode, type SubmitEvent } from "react";
import { Busy } from "@/components/ui/busy";
import { Button } from "@/components/ui/button";
import { Input } from "@/components/ui/inputs";
import { Key, onKey } from "@/components/ui/key";
import { Modal } from "@/components/ui/modal";
import { Notice } from "@/components/ui/notice";
import { useTask } from "@/components/ui/use-task";
import type { Result } from "@/lib/platform/messages";
import type { Verdict } from "@/lib/risk/vocabulary";
import { AbuseActions, LegitimateActions, type Offer } from "./verdict-actions";

/** Returns what there is to undo: the cases that it resolved, or its verdict on a ring. */
export type Resolve = (form: FormData) => Promise<Result<string[]>>;

interface Props {
  /** Whom it is about. */
  subject: string;
  ids: string[];
  /** The actions to offer with each verdict, or a form's own fields for them. */
  offer: Offer | ((verdict: Verdict) => ReactNode);
  resolve: Resolve;
}

interface DialogProps extends Props {
  verdict: Verdict;
  onDone: (resolved: string[]) => void;
  onClose: () => void;
  /** What the operator should read first. */
  children?: ReactNode;
}

export function VerdictDialog({
  verdict,
  subject,
  ids,
  offer,
  resolve,
  onDone,
  onClose,
  children,
}: DialogProps): ReactNode {
  const { pending, problem, start } = useTask();
  // The dialog stays, and takes the keys, until the next case has taken this one's place.
  const [leaving, leave] = useTransition();
  const router = useRouter();
  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    if (leaving) return;
    const data = new FormData(event.currentTarget);
    data.set("verdict", verdict);
    data.set("ids", ids.join());
    start(async () => {
      const result = await resolve(data);
      if (!result.ok) return result;
      leave(() => {
        onDone(result.value);
        onClose();
      });
    });
  }
  const saving = pending || leaving;
  const Actions = verdict === "abuse" ? AbuseActions : LegitimateActions;
  function close(): void {
    // Someone else's verdict may be why this one failed.
    if (problem) router.refresh();
    onClose();
  }
  return (
    <Modal title={`${verdict === "abuse" ? "Abuse" : "Legitimate"}: ${subject}`} onClose={close}>
      <form onSubmit={onSubmit} className="space-y-4">
        {children}
        <div>{typeof offer === "function" ? offer(verdict) : <Actions {...offer} />}</div>
        <div className="relative">
          <Input title="Note (optional)" name="note" {...onKey("n")} />
          <span className="absolute top-0 right-0">
            <Key>n</Key>
          </span>
        </div>
        {problem && <Notice kind="error">{problem}</Notice>}
        <div className="flex justify-end gap-2">
          <Button type="button" variant="quiet" disabled={saving} onClick={close}>
            Cancel
          </Button>
          <Button type="submit" variant="primary" data-autofocus aria-disabled={saving}>
            Confirm <Key>↵</Key>
          </Button>
        </div>
      </form>
      {saving && <Busy />}
    </Modal>
  );
}

/** `onward` is the address to go to afterwards. It is told what was done, so that it can offer to undo it. */
export function VerdictButtons({ onward, ...props }: Props & { onward: string }): ReactNode {
  const [verdict, setVerdict] = useState<Verdict | null>(null);
  const router = useRouter();
  function goOn(resolved: string[]): void {
    const url = new URL(onward, location.href);
    url.searchParams.set("done", resolved.join());
    if (resolved.length < props.ids.length)
      url.searchParams.set("missed", String(props.ids.length - resolved.length));
    router.push(url.pathname + url.search, { scroll: false });
  }
  return (
    <>
      <Button variant="primary" onClick={() => setVerdict("abuse")} {...onKey("a")}>
        Abuse <Key>a</Key>
      </Button>
      <Button onClick={() => setVerdict("legitimate")} {...onKey("l")}>
        Legitimate <Key>l</Key>
      </Button>
      {verdict && (
        <VerdictDialog
          {...props}
          verdict={verdict}
          onDone={goOn}
          onClose={() => setVerdict(null)}
        />
      )}
    </>
  );
}
