import type { ReactNode } from "react";
import type { Farm, FarmSignUp } from "@/lib/services/stage";

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const RING = { x: 130, y: 122 };
const OUTSIDE = { x: 290, y: 26, perRow: 4, gap: 18 };

/** Members spiral out from the ring's centre, and all others line up beside it. */
function placeOf(inRing: boolean, n: number): string {
  const [radius, angle] = [7.7 * Math.sqrt(n + 0.5), n * GOLDEN_ANGLE];
  const [x, y] = inRing
    ? [RING.x + radius * Math.cos(angle), RING.y + radius * Math.sin(angle)]
    : [
        OUTSIDE.x + OUTSIDE.gap * (n % OUTSIDE.perRow),
        OUTSIDE.y + OUTSIDE.gap * Math.floor(n / OUTSIDE.perRow),
      ];
  return `translate(${x.toFixed(1)}px, ${y.toFixed(1)}px)`;
}

function lookOf({ inRing, gotCredit }: FarmSignUp, banned: boolean): string {
  if (inRing && banned)
    return gotCredit ? "fill-danger-mark stroke-danger-mark" : "fill-none stroke-danger-mark";
  return gotCredit ? "fill-ink stroke-ink" : "fill-none stroke-warn-mark";
}

/** One dot for each sign-up. The figures beside it say the same in words. */
export function FarmPicture({ farm }: { farm: Farm | null }): ReactNode {
  const signUps = farm?.signUps ?? [];
  const groups = [true, false].map((side) => signUps.filter(({ inRing }) => inRing === side));
  return (
    <figure className="space-y-2">
      <svg viewBox="0 0 360 244" aria-hidden className="w-full">
        <circle
          cx={RING.x}
          cy={RING.y}
          r={120}
          strokeDasharray="3 4"
          className="fill-none stroke-edge"
        />
        {signUps.map((signUp, n) => (
          <circle
            key={n}
            r={3.8}
            strokeWidth={1.5}
            className={`duration-500 motion-safe:transition ${lookOf(signUp, farm?.state === "resolved")}`}
            style={{
              transform: placeOf(
                signUp.inRing,
                groups[signUp.inRing ? 0 : 1]?.indexOf(signUp) ?? 0,
              ),
            }}
          />
        ))}
      </svg>
      <figcaption className="text-xs text-muted">
        Each dot is a sign-up, and those in the circle are the ring. A full dot got the free credit.
      </figcaption>
    </figure>
  );
}
