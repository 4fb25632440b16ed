"use client";

import type { ReactNode, SubmitEvent } from "react";
import type { FormState } from "@/lib/platform/fields";
import { Button } from "./button";
import { Notice } from "./notice";
import { problemOf, useTask } from "./use-task";

export type Act = (form: FormData) => Promise<FormState>;

interface Props {
  act: Act;
  hidden: Record<string, string | number>;
  submit: string;
  onClose: () => void;
  children: ReactNode;
}

/** The form of one act of an operator's. It closes when done, and keeps what was typed if not. */
export function ActForm({ act, hidden, submit, onClose, children }: Props): ReactNode {
  const { pending, problem, start } = useTask();
  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const data = new FormData(event.currentTarget);
    for (const [name, value] of Object.entries(hidden)) data.set(name, String(value));
    start(() => act(data).then((state) => problemOf(state) ?? onClose()));
  }
  return (
    <form onSubmit={onSubmit} className="space-y-3 rounded-lg border bg-page p-3">
      {children}
      {problem && (
        <Notice kind="error">
          <span className="whitespace-pre-line">{problem}</span>
        </Notice>
      )}
      <div className="flex gap-2">
        <Button type="submit" variant="primary" disabled={pending}>
          {submit}
        </Button>
        <Button type="button" variant="quiet" onClick={onClose}>
          Cancel
        </Button>
      </div>
    </form>
  );
}
