import type { ReactNode } from "react";
import { ActionButton } from "@/components/ui/action-button";
import { Meter } from "@/components/ui/meter";
import type { FormAction } from "@/lib/platform/fields";
import type { Farm, FarmSignUp } from "@/lib/services/stage";
import { FarmPicture } from "./farm-picture";

function Figures({ signUps }: Pick<Farm, "signUps">): ReactNode {
  const credited = (group: FarmSignUp[]): string =>
    `${group.filter(({ gotCredit }) => gotCredit).length} of ${group.length}`;
  const figures = {
    "In the ring": signUps.filter(({ inRing }) => inRing).length,
    "Farm got credit": credited(signUps.filter(({ honest }) => !honest)),
    "Honest got credit": credited(signUps.filter(({ honest }) => honest)),
  };
  return (
    <dl className="flex justify-between gap-3">
      {Object.entries(figures).map(([name, value]) => (
        <div key={name}>
          <dt className="text-xs text-muted">{name}</dt>
          <dd className="text-lg font-semibold tracking-tight tabular-nums">{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface Props {
  farm: Farm | null;
  start: FormAction;
  resolve: FormAction;
}

export function FarmPanel({ farm, start, resolve }: Props): ReactNode {
  const signUps = farm?.signUps ?? [];
  const busy = farm?.state === "sending" || farm?.state === "resolving";
  const awaitsVerdict = farm !== null && farm.state !== "resolved" && (busy || farm.ringId);
  return (
    <>
      <section className="space-y-3">
        <h2 className="font-semibold">One person, hundreds of accounts</h2>
        <p className="text-muted">
          A simulated farmer signs up again and again for the free credit, each time on a new device
          and network. Honest people sign up in between.
        </p>
        {/* One button throughout, so that it keeps the focus. */}
        <ActionButton
          action={awaitsVerdict ? resolve : start}
          variant="primary"
          aria-disabled={busy}
          type={busy ? "button" : "submit"}
        >
          {awaitsVerdict ? "Ban the ring and block its domain" : "Start a farm"}
        </ActionButton>
      </section>
      <section aria-label="The farm" className="card space-y-4 p-5 shadow-xs">
        <Figures signUps={signUps} />
        <Meter label="Sign-ups sent" value={signUps.length} max={farm?.planned ?? 1} />
        <FarmPicture farm={farm} />
      </section>
    </>
  );
}
