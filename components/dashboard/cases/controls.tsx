"use client";

import { useRouter } from "next/navigation";
import { useTransition, type ReactNode, type SubmitEvent } from "react";
import type { Act } from "@/components/ui/action-form";
import { Busy } from "@/components/ui/busy";
import { Button } from "@/components/ui/button";
import { Key, onKey } from "@/components/ui/key";
import { Notice } from "@/components/ui/notice";
import { problemOf, useTask } from "@/components/ui/use-task";
import type { Result } from "@/lib/platform/messages";

function formOf(fields: Record<string, string>): FormData {
  const form = new FormData();
  for (const [name, value] of Object.entries(fields)) form.set(name, value);
  return form;
}

/** It leaves the page as it is, so that the button stays until the reopened case can take the keys. */
export type Undo = (form: FormData) => Promise<Result<null>>;

export function UndoButton({
  ids,
  undo,
  onward,
  hasKey = true,
}: {
  ids: string[];
  undo: Undo;
  onward?: string;
  hasKey?: boolean;
}): ReactNode {
  const { pending, problem, start } = useTask();
  const router = useRouter();
  const [leaving, leave] = useTransition();
  const busy = pending || leaving;
  function press(): void {
    if (leaving) return;
    start(async () => {
      const result = await undo(formOf({ ids: ids.join() }));
      leave(() =>
        result.ok && onward ? router.push(onward, { scroll: false }) : router.refresh(),
      );
      if (!result.ok) return result;
    });
  }
  return (
    <>
      <Button aria-disabled={busy} onClick={press} {...(hasKey && onKey("u"))}>
        Undo {hasKey && <Key>u</Key>}
      </Button>
      {busy && <Busy />}
      {problem && <Notice kind="error">{problem}</Notice>}
    </>
  );
}

export interface Team {
  me: string;
  emails: string[];
  assign: Act;
}

/** `current` is undefined for several cases at once. */
export function Assign({
  ids,
  current,
  me,
  emails,
  assign,
}: Team & { ids: string[]; current?: string | null }): ReactNode {
  const { problem, start } = useTask();
  const to = (assignee: string): void =>
    start(async () => problemOf(await assign(formOf({ ids: ids.join(), assignee }))));
  return (
    <>
      <select
        aria-label="Assigned to"
        value={current === undefined ? "?" : (current ?? "")}
        onChange={({ target }) => to(target.value)}
        className="control h-9 w-36 truncate"
      >
        {current === undefined && (
          <option value="?" disabled>
            Assign to…
          </option>
        )}
        <option value="">Unassigned</option>
        {[...new Set([...emails, current ?? me])].map((email) => (
          <option key={email}>{email}</option>
        ))}
      </select>
      <Button variant="quiet" onClick={() => to(current === me ? "" : me)} {...onKey("m")}>
        {current === me ? "Release" : "Take"} <Key>m</Key>
      </Button>
      {problem && <Notice kind="error">{problem}</Notice>}
    </>
  );
}

export function NoteForm({ caseId, write }: { caseId: string; write: Act }): ReactNode {
  const { pending, problem, start } = useTask();
  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const form = event.currentTarget;
    start(async () => {
      const failed = problemOf(await write(new FormData(form)));
      if (failed) return failed;
      form.reset();
      // So that the letters are keys again.
      form.querySelector("button")?.focus();
    });
  }
  return (
    <form onSubmit={onSubmit} className="space-y-2">
      <input type="hidden" name="case" value={caseId} />
      <div className="flex gap-2">
        <input
          name="text"
          aria-label="New note"
          placeholder="For other operators"
          autoComplete="off"
          className="control h-9 min-w-0 grow"
          {...onKey("n")}
        />
        <Button type="submit" aria-disabled={pending}>
          Add note <Key>n</Key>
        </Button>
      </div>
      {problem && <Notice kind="error">{problem}</Notice>}
    </form>
  );
}
