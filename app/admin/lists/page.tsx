import type { Metadata } from "next";
import type { ReactNode } from "react";
import { Adding } from "@/components/dashboard/lists/adding";
import { entryColumns } from "@/components/dashboard/lists/entries";
import { Heading } from "@/components/dashboard/shared/heading";
import { List } from "@/components/dashboard/shared/list";
import { listsView as view, type PageProps } from "@/components/dashboard/shared/views";
import { requireOperator } from "@/lib/auth/cookie-session";
import { getEntries } from "@/lib/dashboard/lists";
import { LIST_LIMITS } from "@/lib/evidence/lists/file";
import { LIST_IMPORT_PATH } from "@/lib/review/list-import";
import { addEntryAction, removeEntryAction } from "./actions";

export const metadata: Metadata = { title: "Lists" };

export default async function ListsPage({ searchParams }: PageProps): Promise<ReactNode> {
  const context = await requireOperator();
  const state = await view.load(searchParams);
  return (
    <>
      <Heading
        title="Lists"
        intro="The block list keeps sign-ups and logins out. The allow list beats everything but a ban."
      />
      <Adding add={addEntryAction} route={{ path: LIST_IMPORT_PATH, ...LIST_LIMITS }} />
      <List
        label="Entries"
        view={view}
        state={state}
        listing={await getEntries(context, state)}
        columns={entryColumns(removeEntryAction, context.now())}
        href={null}
        search="Value or note"
        empty="Both lists are empty. Add an entry, or import a file."
      />
    </>
  );
}
