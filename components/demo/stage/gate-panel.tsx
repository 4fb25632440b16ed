"use client";

import Link from "next/link";
import { useEffect, useRef, useState, type ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { Notice } from "@/components/ui/notice";
import { useTask } from "@/components/ui/use-task";
import type { FormAction } from "@/lib/platform/fields";
import type { Result } from "@/lib/platform/messages";
import type { AttemptType } from "@/lib/risk/vocabulary";
import { VISITORS, type Arrival, type Visit, type VisitorKind } from "@/lib/services/stage";
import { Choice, Segment, Switch } from "./choice";
import { CodeForm } from "./code-form";
import { fillIn } from "./fill-in";

const WHO: Record<VisitorKind, [name: string, about: string]> = {
  honest: ["Honest", "A first sign-up, from a browser that nobody has seen before."],
  farmer: ["Farmer", "This browser has made three accounts today, and wants a fourth."],
  sharer: ["Sharer", "Four devices use this account, and here comes the fifth."],
  ad_blocker: ["Ad blocker", "An honest person, whose browser won’t load Stripe.js."],
  stripe_down: [
    "Stripe down",
    "Nobody is locked out. Switch Stripe up, below, and the score follows.",
  ],
};

const FORMS = {
  registration: {
    tab: "Sign-up",
    name: "signup",
    password: "newPassword",
    submit: "Create account",
  },
  login: { tab: "Login", name: "login", password: "password", submit: "Log in" },
} as const;

interface Props {
  visit: Visit | null;
  publishableKey: string | null;
  fingerprint: boolean;
  invite: (kind: VisitorKind) => Promise<Result<Arrival>>;
  signUp: FormAction;
  logIn: FormAction;
  verify: FormAction;
}

export function GatePanel({ visit, invite, ...props }: Props): ReactNode {
  const { pending, problem, start } = useTask();
  const [type, setType] = useState<AttemptType>("registration");
  // Null while the form is the real browser's.
  const [arrival, setArrival] = useState<Arrival | null>(null);
  const [round, setRound] = useState(0);
  const [dismissed, setDismissed] = useState<string>();
  const parent = useRef<HTMLDivElement>(null);
  const card = useRef<HTMLElement>(null);

  useEffect(() => {
    if (arrival) fillIn(parent.current, { email: arrival.email, password: arrival.password });
  }, [arrival]);

  const shown = visit?.attemptId === dismissed ? null : visit;
  const state = shown?.state;
  // The code's form comes and goes under the focus, which would otherwise fall back to the page's top.
  useEffect(() => {
    if (state && document.activeElement === document.body && card.current?.dataset.used)
      card.current.focus({ preventScroll: true });
  }, [state]);

  function begin(wanted: AttemptType, visitor: Arrival | null): void {
    setType(wanted);
    setArrival(visitor);
    setRound((n) => n + 1);
    setDismissed(visit?.attemptId);
  }

  const send = (kind: VisitorKind): void =>
    start(async () => {
      const invited = await invite(kind);
      return invited.ok ? begin(invited.value.type, invited.value) : invited;
    });

  const form = FORMS[type];
  return (
    <>
      <section className="space-y-3" aria-busy={pending}>
        <h2 className="font-semibold">Send a simulated visitor</h2>
        <div className="flex flex-wrap gap-1.5">
          {VISITORS.map((kind) => (
            <Choice
              key={kind}
              chosen={kind === arrival?.kind}
              aria-disabled={pending}
              onClick={() => send(kind)}
            >
              {WHO[kind][0]}
            </Choice>
          ))}
        </div>
        <p className="min-h-10 text-muted">
          {arrival
            ? WHO[arrival.kind][1]
            : "Each fills in the form below, on a device of their own. Or fill it in yourself."}
        </p>
        {problem && <Notice kind="error">{problem}</Notice>}
      </section>
      <section
        ref={card}
        tabIndex={-1}
        aria-label="What the visitor sees"
        onFocus={({ currentTarget }) => (currentTarget.dataset.used = "yes")}
        className="card space-y-4 p-5 shadow-xs outline-none"
      >
        <Switch label="Form">
          {(["registration", "login"] as const).map((name) => (
            <Segment key={name} chosen={name === type} onClick={() => begin(name, null)}>
              {FORMS[name].tab}
            </Segment>
          ))}
        </Switch>
        {shown?.state === "let_in" && (
          <Notice kind="info">
            {shown.email} is in.{" "}
            {!shown.simulated && (
              <Link href="/account" prefetch={false} className="link">
                Go to your account
              </Link>
            )}
          </Notice>
        )}
        {shown?.state === "challenged" && <CodeForm visit={shown} verify={props.verify} />}
        <div
          ref={parent}
          hidden={state === "challenged"}
          // The stand-in for Stripe.js takes this for the device.
          data-simulated-device={arrival?.deviceId}
          onInput={() => setArrival(null)}
        >
          <GateForm
            key={round}
            name={form.name}
            action={type === "login" ? props.logIn : props.signUp}
            fields={["email", form.password]}
            submit={form.submit}
            publishableKey={arrival?.kind === "ad_blocker" ? null : props.publishableKey}
            fingerprint={props.fingerprint && !arrival}
          >
            <input type="hidden" name="device" value={arrival?.deviceId ?? ""} />
          </GateForm>
        </div>
      </section>
    </>
  );
}
