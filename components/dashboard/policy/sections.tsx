/** The policy's fields, laid out. This renders on the server, so that no browser loads the rules. */
import type { ReactNode } from "react";
import { label } from "@/components/dashboard/shared/labels";
import { Badge } from "@/components/ui/badge";
import { RULE_NAMES, ruleOf } from "@/lib/risk/catalog";
import { SCAN_RESTRICTIONS, WITHHOLDING_LEVELS } from "@/lib/risk/policy";
import {
  DECISIONS,
  POLICY_MODES,
  SCORED_LEVELS,
  STRENGTHS,
  type Signal,
} from "@/lib/risk/vocabulary";
import { FieldControl } from "./field";
import { namesOf } from "./titles";

function Field(props: {
  path: string;
  options?: readonly string[];
  placeholder?: string;
}): ReactNode {
  return <FieldControl {...props} {...namesOf(props.path)} />;
}

function Row({
  title,
  about,
  children,
}: {
  title: ReactNode;
  about: string;
  children: ReactNode;
}): ReactNode {
  return (
    <div className="grid gap-x-6 gap-y-3 p-4 min-[87.5rem]:grid-cols-[18rem_minmax(0,1fr)]">
      <div>
        <h3 className="flex flex-wrap items-center gap-2 font-medium">{title}</h3>
        <p className="text-muted">{about}</p>
      </div>
      <div className="grid grid-cols-2 content-start items-end gap-3 has-aria-invalid:items-start sm:grid-cols-3 md:grid-cols-6">
        {children}
      </div>
    </div>
  );
}

function Abuse({
  abuse,
  missing,
  children,
}: {
  abuse: Signal;
  missing: readonly string[];
  children: ReactNode;
}): ReactNode {
  return (
    <section className="space-y-3">
      <h2 className="font-semibold">{label(abuse)}</h2>
      <div className="card divide-y">
        <Row
          title="Mode"
          about="In monitor mode decisions are recorded and cases open, but nobody is stopped or restricted."
        >
          <Field path={`${abuse}.mode`} options={POLICY_MODES} />
        </Row>
        {children}
        {RULE_NAMES.filter((name) => ruleOf(name).abuse === abuse).map((name) => {
          const { about, limits, needs, withholds } = ruleOf(name);
          const off = needs && missing.includes(needs) && (
            <Badge tone="unknown">Off without its location data</Badge>
          );
          return (
            <Row
              key={name}
              title={
                <>
                  {label(name)}
                  {off}
                </>
              }
              about={about}
            >
              <Field path={`rules.${name}.enabled`} options={["on", "off"]} />
              <Field path={`rules.${name}.strength`} options={STRENGTHS} />
              {withholds !== undefined && (
                <Field path={`rules.${name}.withholds`} options={["on", "off"]} />
              )}
              {Object.keys(limits).map((limit) => (
                <Field key={limit} path={`rules.${name}.limits.${limit}`} />
              ))}
            </Row>
          );
        })}
      </div>
    </section>
  );
}

function RadarRow({ abuse, what }: { abuse: Signal; what: string }): ReactNode {
  return (
    <Row
      title="Radar"
      about={`The decision on ${what} at each level. With thresholds, the score sets the level.`}
    >
      {SCORED_LEVELS.map((level) => (
        <Field key={level} path={`${abuse}.decisions.${level}`} options={DECISIONS} />
      ))}
      <Field path={`${abuse}.thresholds.elevated`} placeholder="Radar’s" />
      <Field path={`${abuse}.thresholds.highest`} placeholder="Radar’s" />
    </Row>
  );
}

export function PolicySections({ missing }: { missing: readonly string[] }): ReactNode {
  return (
    <>
      <section className="space-y-3">
        <h2 className="font-semibold">Our own findings</h2>
        <div className="card">
          <Row
            title="Decisions"
            about="A weak finding changes nothing. Two moderate ones count as a strong one."
          >
            <Field path="findings.moderate" options={DECISIONS} />
            <Field path="findings.strong" options={DECISIONS} />
          </Row>
        </div>
      </section>
      <Abuse abuse="multi_accounting" missing={missing}>
        <RadarRow abuse="multi_accounting" what="a sign-up" />
        <Row
          title="Free credit"
          about="It is withheld from a sign-up at this level of Radar’s, for each rule that withholds it, and from a ring’s members. It can also wait until a sign-up at our own form has confirmed its email."
        >
          <Field path="freeCredit.radarLevel" options={WITHHOLDING_LEVELS} />
          <Field path="freeCredit.ringSize" />
          <Field path="freeCredit.erasedDays" />
          <Field path="freeCredit.needsConfirmation" options={["on", "off"]} />
        </Row>
      </Abuse>
      <Abuse abuse="account_sharing" missing={missing}>
        <RadarRow abuse="account_sharing" what="a login" />
        <Row
          title="Device cap"
          about="Past it, a customer at our own form chooses a device to sign out."
        >
          <Field path="deviceCap" placeholder="None" />
        </Row>
      </Abuse>
      <Abuse abuse="non_payment_abuse" missing={missing}>
        <Row
          title="Radar"
          about="The restriction at each scan level. Its cap, or its sum to prepay, is the scanned amount times the factor."
        >
          {["elevated", "highest"].map((level) => (
            <div key={level} className="col-span-full grid grid-cols-3 gap-3 md:col-span-3">
              <div className="col-span-2">
                <Field
                  path={`non_payment_abuse.${level}.restriction`}
                  options={SCAN_RESTRICTIONS}
                />
              </div>
              <Field path={`non_payment_abuse.${level}.factor`} />
            </div>
          ))}
        </Row>
      </Abuse>
    </>
  );
}
