import { useRef, type ReactNode } from "react";
import { GateForm } from "@/components/auth/gate-form";
import { Button } from "@/components/ui/button";
import type { FormAction } from "@/lib/platform/fields";
import type { Visit } from "@/lib/services/stage";
import { fillIn } from "./fill-in";

/** The form for the emailed code, with the mail beside it. */
export function CodeForm({
  visit: { email, code },
  verify,
}: {
  visit: Visit;
  verify: FormAction;
}): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  return (
    <div ref={parent} className="space-y-4">
      <p className="wrap-anywhere text-muted">We sent a code to {email}.</p>
      <div className="flex min-h-15 flex-wrap items-center justify-between gap-2 rounded-lg border border-dashed border-edge p-3">
        <p role="status">
          {code ? "Simulated mail: " : "The simulated mail is on its way."}
          <span className="font-mono font-medium">{code}</span>
        </p>
        {code && <Button onClick={() => fillIn(parent.current, { code })}>Enter the code</Button>}
      </div>
      <GateForm name="verify" action={verify} fields={["code"]} submit="Verify" />
    </div>
  );
}
