/** The demo's home page. */
import { createLoader, parseAsStringLiteral, type SearchParams } from "nuqs/server";
import type { ReactNode } from "react";
import { Invoices } from "@/components/customer/invoices";
import { PrepayButton } from "@/components/customer/prepay-button";
import { RestrictionNotice } from "@/components/customer/restriction-notice";
import { UsageBox } from "@/components/customer/usage-box";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { evaluationsView, scansView } from "@/components/dashboard/shared/views";
import { ClockControls } from "@/components/demo/clock-controls";
import { OpenDashboard } from "@/components/demo/open-dashboard";
import { ConditionSwitch } from "@/components/demo/stage/condition-switch";
import { FarmPanel } from "@/components/demo/stage/farm-panel";
import { Scene, SCENES, StageFrame } from "@/components/demo/stage/frame";
import { GatePanel } from "@/components/demo/stage/gate-panel";
import { SubscriberChoice } from "@/components/demo/stage/subscriber-choice";
import { AutoRefresh } from "@/components/ui/auto-refresh";
import { findMember } from "@/lib/auth/sessions";
import { getStatement } from "@/lib/plan/statement";
import { getServices } from "@/lib/services";
import type { Demo } from "@/lib/services/demo";
import { openDashboardAction, setConditionAction, skipTimeAction } from "./demo-actions";
import * as actions from "./stage-actions";

const loadScene = createLoader({ scene: parseAsStringLiteral(SCENES).withDefault("gate") });

const onDashboard = (next: string): ReactNode => (
  <OpenDashboard open={openDashboardAction} next={next} variant="quiet">
    See it on the dashboard
  </OpenDashboard>
);

async function GateScene({ demo }: { demo: Demo }): Promise<ReactNode> {
  const { stripe, config } = getServices();
  const visit = await demo.gate.read();
  return (
    <Scene
      name="gate"
      steps={visit?.steps}
      more={visit && onDashboard(evaluationsView.href({ open: visit.attemptId }))}
    >
      {visit?.steps.some(({ waiting }) => waiting) && <AutoRefresh everyMs={700} />}
      <GatePanel
        visit={visit}
        publishableKey={stripe.publishableKey}
        fingerprint={config.fingerprint}
        invite={actions.inviteAction}
        signUp={actions.stageSignUpAction}
        logIn={actions.stageLogInAction}
        verify={actions.stageVerifyAction}
      />
      <ConditionSwitch condition={demo.condition()} set={setConditionAction} />
    </Scene>
  );
}

async function FarmScene({ demo }: { demo: Demo }): Promise<ReactNode> {
  const farm = await demo.farm.read();
  return (
    <Scene
      name="farm"
      steps={farm?.steps}
      more={farm?.ringId && onDashboard(casesView.href({ open: farm.ringId }))}
    >
      {(farm?.state === "sending" || farm?.state === "resolving") && <AutoRefresh everyMs={500} />}
      <FarmPanel farm={farm} start={actions.startFarmAction} resolve={actions.resolveFarmAction} />
    </Scene>
  );
}

async function BillingScene({ demo }: { demo: Demo }): Promise<ReactNode> {
  const services = getServices();
  const subscriber = demo.billing.subscriber();
  const member = subscriber && (await findMember(services, subscriber.token));
  const statement = member && (await getStatement(services, member));
  return (
    <Scene
      name="billing"
      steps={await demo.billing.steps()}
      more={member && onDashboard(scansView.href({ q: member.email }))}
    >
      <SubscriberChoice chosen={subscriber?.level} subscribe={actions.addSubscriberAction} />
      {statement && (
        <>
          <AutoRefresh everyMs={1000} />
          <UsageBox key={member.accountId} free={statement.free} spend={actions.stageSpendAction} />
          {statement.notice && (
            <RestrictionNotice {...statement.notice}>
              {statement.prepayment && (
                <PrepayButton
                  due={statement.prepayment}
                  hasCard={statement.card !== null}
                  publishableKey={services.stripe.publishableKey ?? ""}
                  prepay={actions.stagePrepayAction}
                  check={actions.stageCheckPrepaymentAction}
                />
              )}
            </RestrictionNotice>
          )}
          <ClockControls now={services.billingNow()} skip={skipTimeAction} />
          {statement.invoices.length > 0 && (
            <Invoices invoices={statement.invoices} linked={false} />
          )}
        </>
      )}
    </Scene>
  );
}

const VIEWS = { gate: GateScene, farm: FarmScene, billing: BillingScene };

export async function Stage({
  demo,
  searchParams,
}: {
  demo: Demo;
  searchParams: Promise<SearchParams>;
}): Promise<ReactNode> {
  // The other two are made of the customer's pages.
  const scenes = getServices().config.customerPages ? SCENES : (["farm"] as const);
  const { scene: asked } = await loadScene(searchParams);
  const scene = scenes.find((name) => name === asked) ?? scenes[0];
  const View = VIEWS[scene];
  return (
    <StageFrame scenes={scenes} current={scene}>
      <View demo={demo} />
    </StageFrame>
  );
}
