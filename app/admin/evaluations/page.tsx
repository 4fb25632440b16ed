import type { Metadata } from "next";
import type { ReactNode } from "react";
import {
  EVALUATION_COLUMNS,
  EvaluationSheet,
} from "@/components/dashboard/evaluations/evaluations";
import { Heading } from "@/components/dashboard/shared/heading";
import { NoSuchRow } from "@/components/dashboard/shared/links";
import { ExportLink, List } from "@/components/dashboard/shared/list";
import { evaluationsView as view, type PageProps } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getEvaluation, getEvaluations } from "@/lib/dashboard/evaluations";
import { letInAction } from "../actions";

export const metadata: Metadata = { title: "Evaluations" };

export default async function EvaluationsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  const detail = state.open && (await getEvaluation(context, state.open));
  return (
    <>
      <Heading
        title="Evaluations"
        intro="Every sign-up and login: what Radar said, what was decided, and what came of it."
      >
        <ExportLink view={view} state={state} />
      </Heading>
      {state.open && !detail && <NoSuchRow what="attempt" />}
      <List
        label="Evaluations"
        view={view}
        state={state}
        listing={await getEvaluations(context, state)}
        columns={EVALUATION_COLUMNS}
        search="Email, address, device or id"
        empty="Nobody has signed up or logged in yet. “Getting started”, on the overview, shows how to send the first attempt."
      />
      {detail && (
        <EvaluationSheet
          key={state.open}
          {...detail}
          letIn={letInAction}
          closeHref={view.href({ ...state, open: null })}
        />
      )}
    </>
  );
}
