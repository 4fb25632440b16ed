import type { Metadata } from "next";
import type { ReactNode } from "react";
import { ActivityCharts, Devices } from "@/components/dashboard/accounts/activity";
import { Cluster } from "@/components/dashboard/accounts/cluster";
import { Timeline } from "@/components/dashboard/accounts/timeline";
import { casesView } from "@/components/dashboard/shared/cases-view";
import { Confirm } from "@/components/dashboard/shared/confirm";
import { Heading } from "@/components/dashboard/shared/heading";
import { CardOf, label, ownerOf, RestrictionBadges } from "@/components/dashboard/shared/labels";
import { ButtonLink, NoSuchRow, ringLink } from "@/components/dashboard/shared/links";
import { StripeLink } from "@/components/dashboard/shared/stripe-link";
import { accountHref, accountsView, type PageProps } from "@/components/dashboard/shared/views";
import { buttonClass } from "@/components/ui/button";
import { Facts, mono } from "@/components/ui/section";
import { Time } from "@/components/ui/time";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getAccountBilling, getAccountRow, getAddressDoubt } from "@/lib/dashboard/accounts";
import { getActivity } from "@/lib/dashboard/activity";
import { getUnpassedCode } from "@/lib/dashboard/codes";
import { getGraph } from "@/lib/dashboard/graph";
import { getTimeline } from "@/lib/dashboard/timeline";
import { isAdmin } from "@/lib/review/admins";
import { AccountPanel } from "../../account-panel";
import { endSessionsAction, eraseAction } from "../../actions";
import { banClusterAction, undoAction } from "../../cases/actions";
import { UnpassedCode } from "../../unpassed-code";

export const metadata: Metadata = { title: "Account" };

const DOUBTS = {
  unproved: "It has not proved its address, which may be someone else’s.",
  taken_over: "It never proved its address, which a later sign-up has taken over.",
};

export default async function AccountPage({
  params,
  searchParams,
}: PageProps & { params: Promise<{ id: string }> }): Promise<ReactNode> {
  const context = await requireOperator();
  const [{ id }, { after }] = [await params, await accountsView.load(searchParams)];
  const account = await getAccountRow(context, id);
  if (!account)
    return (
      <>
        <Heading title="Account" intro="It may have been merged into another." />
        <NoSuchRow what="account" />
      </>
    );
  const [timeline, activity, graph, billing, code, doubt] = await Promise.all([
    getTimeline(context, id, after),
    getActivity(context, id),
    getGraph(context, id),
    getAccountBilling(context, id),
    getUnpassedCode(context, id),
    getAddressDoubt(context, id),
  ]);
  const banned = account.bannedAt !== null;
  return (
    <>
      <Heading
        title={ownerOf(account)}
        intro={
          <>
            {label(account.kind)} account since <Time at={account.createdAt} as="date" />
            {doubt && `. ${DOUBTS[doubt]}`}
          </>
        }
      >
        <div className="flex flex-wrap gap-2">
          {isAdmin(context) && (
            <>
              <a href={`${accountHref(id)}/data`} download className={buttonClass("quiet")}>
                Export their data
              </a>
              <Confirm
                button="Erase"
                question={`Erase ${ownerOf(account)}?`}
                act={eraseAction}
                hidden={{ account: id }}
              >
                <p>
                  Their email, login, devices, addresses and notes go for good, and with them every
                  tie by which a ban would follow them. Amounts and decisions stay, and so do keyed
                  hashes that keep them from a second free credit. Nothing changes at Stripe, so end
                  any subscription there first.
                </p>
              </Confirm>
            </>
          )}
          <ButtonLink href={casesView.href({ q: id, open: "first" })}>Open cases</ButtonLink>
        </div>
      </Heading>
      <div className="grid items-start gap-5 xl:grid-cols-[minmax(0,1fr)_24rem]">
        <div className="min-w-0 space-y-3 xl:order-last">
          <section className="card space-y-6 p-4">
            <h2 className="sr-only">Standing</h2>
            <Facts
              facts={{
                Standing:
                  banned || account.restrictions.length > 0 ? (
                    <RestrictionBadges banned={banned} restrictions={account.restrictions} />
                  ) : (
                    "No restriction"
                  ),
                Ring: ringLink(billing.ringId),
                Customer: account.accountCustomer && (
                  <StripeLink id={account.accountCustomer} mode={billing.mode} />
                ),
                Card: account.cardLast4 && <CardOf {...account} />,
                "The app’s id": mono(account.externalId),
                Account: mono(id),
              }}
            />
            <UnpassedCode code={code} />
            <Devices account={id} devices={activity.devices} end={endSessionsAction} />
            <AccountPanel {...billing} />
          </section>
          <ActivityCharts {...activity} />
        </div>
        <div className="min-w-0 space-y-5">
          <section id="linked" className="space-y-3">
            <h2 className="font-semibold">Linked accounts</h2>
            <Cluster key={id} graph={graph} ban={banClusterAction} undo={undoAction} />
          </section>
          <section id="timeline" className="space-y-3">
            <h2 className="font-semibold">Timeline</h2>
            <Timeline rows={timeline.rows} />
            <div className="flex justify-end gap-2">
              {after && <ButtonLink href={`${accountHref(id)}#timeline`}>Newest</ButtonLink>}
              {timeline.older && (
                <ButtonLink href={`${accountHref(id)}?after=${timeline.older}#timeline`}>
                  Older
                </ButtonLink>
              )}
            </div>
          </section>
        </div>
      </div>
    </>
  );
}
