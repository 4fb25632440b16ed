"use client";

import { unstable_rethrow } from "next/navigation";
import {
  useActionState,
  useEffect,
  useRef,
  useState,
  useTransition,
  type ReactNode,
  type SubmitEvent,
} from "react";
import { Button } from "@/components/ui/button";
import { reloadIfScriptLost } from "@/components/ui/lost-scripts";
import { Notice } from "@/components/ui/notice";
import { useReloaded } from "@/components/ui/reloaded";
import { checkForm, type FormAction, type FormName, type FormState } from "@/lib/platform/fields";
import { messages, type Code } from "@/lib/platform/messages";
import { fingerprintWithin, getFingerprint } from "@/packages/client/fingerprint";
import { createRadarSession, getStripe, PATIENCE_MS } from "@/packages/client/stripe-js";
import { Field, type FieldKind } from "./field";
import { solveProof } from "./solve-proof";

interface Props {
  name: FormName;
  action: FormAction;
  fields: FieldKind[];
  submit: string;
  email?: string;
  /** What is wrong before anything is sent. */
  error?: Code;
  /** With it, each submit carries a new Radar Session. */
  publishableKey?: string | null;
  /** Whether each submit carries the browser's fingerprint. */
  fingerprint?: boolean;
  children?: ReactNode;
}

/** If the answer asks for a proof of work, makes one and sends the same form again. */
async function send(action: FormAction, data: FormData): Promise<FormState> {
  const answer = await action({}, data);
  if (!answer.proofRequest) return answer;
  const proof = await solveProof(answer.proofRequest);
  if (!proof) {
    reloadIfScriptLost({ unsent: true });
    return { error: "proof_failed" };
  }
  data.set("proof", proof);
  const second = await action({}, data);
  return second.proofRequest ? { error: "proof_failed" } : second;
}

/** Every sign-up and login form. It keeps what was typed, and works without JavaScript too. */
export function GateForm({
  name,
  action,
  fields,
  submit,
  email,
  error,
  publishableKey,
  fingerprint,
  children,
}: Props): ReactNode {
  // Without JavaScript, React finds the form that an answer is for by its place among the components, whose
  // names differ from build to build. A permalink goes by the action alone, which providers' forms share.
  const [posted, post] = useActionState(action, { error }, name === "provider" ? undefined : "");
  const kept = useReloaded();
  const typed: Partial<Record<FieldKind, string>> = {
    email: posted.email ?? kept.email ?? email,
    code: kept.code,
  };
  const [answered, setAnswered] = useState<FormState | null>(null);
  const [pending, startSending] = useTransition();
  const form = useRef<HTMLFormElement>(null);
  const sending = useRef(false);
  const state = answered ?? posted;

  useEffect(() => {
    if (publishableKey) void getStripe(publishableKey);
    if (!form.current) return;
    form.current.dataset.gate = "ready";
    if (form.current.dataset.heldAt) form.current.requestSubmit();
  }, [publishableKey]);

  useEffect(() => {
    form.current?.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }, [state]);

  function onSubmit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const { dataset } = event.currentTarget;
    const since = Number(dataset.heldAt ?? performance.now());
    delete dataset.heldAt;
    if (sending.current) return;
    const data = new FormData(event.currentTarget);
    const errors = checkForm(name, data);
    setAnswered(errors ? { fields: errors } : {});
    if (errors) return;
    sending.current = true;
    startSending(async () => {
      try {
        const timeLeft = since + PATIENCE_MS - performance.now();
        const [radarSession, measured] = await Promise.all([
          publishableKey && createRadarSession(publishableKey, timeLeft),
          fingerprint && fingerprintWithin(timeLeft),
        ]);
        if (radarSession) data.set("radar_session", radarSession);
        if (measured) data.set("fingerprint", measured);
        const answer = await send(action, data);
        if (answer.leaveFor) location.assign(answer.leaveFor);
        else setAnswered(answer);
      } catch (thrown) {
        unstable_rethrow(thrown);
        setAnswered({ error: "not_sent" });
      } finally {
        sending.current = false;
      }
    });
  }

  return (
    <form
      ref={form}
      action={post}
      onSubmit={onSubmit}
      // Whoever only looks at the page loads no library, and is not measured.
      onFocus={fingerprint ? () => void getFingerprint() : undefined}
      data-gate="loading"
      noValidate
      className="space-y-4"
    >
      {/* Without JavaScript. The CSP lets no form be redirected to another site, so the page goes there. */}
      {posted.leaveFor && <meta httpEquiv="refresh" content={`0;url=${posted.leaveFor}`} />}
      {state.error && <Notice kind="error">{messages[state.error]}</Notice>}
      {state.notice && <Notice kind="info">{state.notice}</Notice>}
      {fields.map((kind) => (
        <Field key={kind} kind={kind} errors={state.fields} defaultValue={typed[kind]} />
      ))}
      {children}
      <Button
        type="submit"
        variant={name === "provider" ? "secondary" : "primary"}
        className="h-10 w-full"
        disabled={pending}
      >
        {submit}
      </Button>
    </form>
  );
}
