import type { Metadata } from "next";
import type { ReactNode } from "react";
import { lineOf, NO_CASES } from "@/components/dashboard/cases/columns";
import { Queue } from "@/components/dashboard/cases/queue";
import { casesView as view } from "@/components/dashboard/shared/cases-view";
import { Heading } from "@/components/dashboard/shared/heading";
import { ButtonLink, NoSuchRow } from "@/components/dashboard/shared/links";
import { ExportLink, Filters, isNarrowed, Pager } from "@/components/dashboard/shared/list";
import type { PageProps } from "@/components/dashboard/shared/views";
import { Key, onKey } from "@/components/ui/key";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getAccountBilling } from "@/lib/dashboard/accounts";
import { getCase, getQueue } from "@/lib/dashboard/cases";
import { getRing } from "@/lib/dashboard/rings";
import { getOperators } from "@/lib/dashboard/team";
import { assignAction, resolveAction } from "./actions";
import { LastVerdict } from "./last-verdict";
import { OpenCase } from "./open-case";
import { OpenRing } from "./open-ring";

export const metadata: Metadata = { title: "Cases" };

export default async function CasesPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const loaded = await view.load(searchParams);
  const state = { ...loaded, done: null, missed: null, members_after: null, members_before: null };
  const listing = await getQueue(context, state);
  const { newer, older } = listing;
  const rows = listing.rows.map(lineOf);
  // These two let a link open a page's first or last case without knowing its id.
  const asked =
    (state.open === "first" ? rows[0]?.id : state.open === "last" ? rows.at(-1)?.id : state.open) ??
    null;
  const members = { after: loaded.members_after, before: loaded.members_before };
  const ring = asked?.startsWith("ring_") ? await getRing(context, asked, members) : null;
  const single = asked && !ring ? await getCase(context, asked) : null;
  const [open, detail] = [ring?.ring.id ?? asked, ring ?? single];

  const at = (id: string | null | undefined): string => view.href({ ...state, open: id ?? null });
  const index = rows.findIndex(({ id }) => id === open);
  const [above, below] = [rows[index - 1], rows[index + 1]];
  const previous = above
    ? at(above.id)
    : newer && view.href({ ...state, before: newer, after: null, open: "last" });
  const next = below
    ? at(below.id)
    : older && view.href({ ...state, after: older, before: null, open: "first" });
  const onward = next ?? view.href({ ...state, after: null, before: null, open: "first" });
  const hrefs = { previous, next, onward, close: at(null) };
  const status = state.status ?? (state.verdict ? "resolved" : "open");
  const team = {
    me: context.operator.email,
    emails: (await getOperators(context)).map(({ email }) => email),
    assign: assignAction,
  };

  return (
    <>
      <Heading
        title="Cases"
        intro={
          status === "open"
            ? "The most money at risk comes first, and then the most severe."
            : "The newest come first."
        }
      >
        <div className={`flex gap-2 ${detail ? "max-xl:hidden" : ""}`}>
          <ExportLink view={view} state={state} />
          {!detail && rows.length > 0 && (
            <ButtonLink href={at(rows[0]?.id)} variant="primary" {...onKey("j")}>
              Start reviewing <Key>j</Key>
            </ButtonLink>
          )}
        </div>
      </Heading>
      {open && !detail && <NoSuchRow what={open.startsWith("ring_") ? "ring" : "case"} />}
      <div className={detail ? "max-xl:hidden" : ""}>
        <Filters view={view} state={state} search="Email, customer or id" defaults={{ status }} />
      </div>
      {loaded.done && (
        <LastVerdict context={context} done={loaded.done} missed={Number(loaded.missed)} at={at} />
      )}
      <div className={detail ? "grid items-start gap-4 xl:grid-cols-[26rem_minmax(0,1fr)]" : ""}>
        <div className={`min-w-0 space-y-3 ${detail ? "max-xl:hidden" : ""}`}>
          <Queue
            rows={rows.map((row) => ({ ...row, href: at(row.id) }))}
            open={detail && open}
            href={at(null)}
            empty={isNarrowed(state) ? "Nothing matches these filters." : NO_CASES}
            team={team}
            resolve={resolveAction}
          />
          <Pager view={view} state={state} listing={listing} words={["Previous", "Next"]} />
        </div>
        {single && (
          <OpenCase
            key={open}
            detail={single}
            billing={await getAccountBilling(context, single.case.accountId)}
            team={team}
            hrefs={hrefs}
          />
        )}
        {ring && (
          <OpenRing
            key={open}
            detail={ring}
            team={team}
            hrefs={{
              ...hrefs,
              member: at,
              members: ({ after, before }) =>
                view.href({ ...state, open, members_after: after, members_before: before }),
            }}
          />
        )}
      </div>
    </>
  );
}
