import type { ReactNode } from "react";
import { Word } from "@/components/dashboard/shared/labels";
import { Pager } from "@/components/dashboard/shared/list";
import { settingsView } from "@/components/dashboard/shared/views";
import { ActionButton } from "@/components/ui/action-button";
import { mono } from "@/components/ui/section";
import { Clipped, Nothing, Table, type Column } from "@/components/ui/table";
import { Time } from "@/components/ui/time";
import type { Listing } from "@/db/paging";
import type { ApiKey } from "@/db/queries/operators/api-keys";
import type { Delivery } from "@/db/queries/system/deliveries";
import type { FormAction } from "@/lib/platform/fields";

export function Keys({ keys, revoke }: { keys: ApiKey[]; revoke: FormAction }): ReactNode {
  const columns: Column<ApiKey>[] = [
    { title: "Name", phone: "lead", cell: ({ name }) => <Clipped>{name}</Clipped> },
    { title: "Key", cell: ({ ending }) => mono(`gh_…${ending}`) },
    { title: "Scope", phone: "named", cell: ({ scope }) => mono(scope) },
    { title: "Made", phone: "named", cell: ({ createdAt }) => <Time at={createdAt} /> },
    {
      title: "Last used",
      phone: "named",
      cell: ({ lastUsedAt }) => (lastUsedAt ? <Time at={lastUsedAt} /> : "Never"),
    },
    {
      title: "Action",
      cell: ({ id, revokedAt }) =>
        revokedAt ? (
          <Word>revoked</Word>
        ) : (
          <ActionButton action={revoke} name="key" value={id}>
            Revoke
          </ActionButton>
        ),
    },
  ];
  return (
    <Table
      label="API keys"
      columns={columns}
      rows={keys}
      empty="There are no keys yet. Make one for each app that asks Gatehouse about its sign-ups and logins."
    />
  );
}

export function Deliveries({
  listing,
  state,
  resend,
}: {
  listing: Listing<Delivery>;
  state: Awaited<ReturnType<typeof settingsView.load>>;
  resend: FormAction;
}): ReactNode {
  const columns: Column<Delivery>[] = [
    { title: "Time", cell: ({ createdAt }) => <Time at={createdAt} /> },
    { title: "Event", phone: "lead", cell: ({ type }) => mono(type) },
    { title: "Message", cell: ({ id }) => mono(id) },
    {
      title: "State",
      cell: ({ deliveredAt }) => <Word>{deliveredAt ? "delivered" : "undelivered"}</Word>,
    },
    { title: "Tries", numeric: true, cell: ({ tries }) => tries },
    {
      title: "Last answer",
      cell: ({ result }) => (result ? <Clipped>{result}</Clipped> : <Nothing />),
    },
    {
      title: "Action",
      cell: ({ id }) => (
        <ActionButton action={resend} name="delivery" value={id}>
          Resend
        </ActionButton>
      ),
    },
  ];
  return (
    <>
      <Table
        label="Deliveries"
        columns={columns}
        rows={listing.rows}
        empty="Nothing has been sent. A case, a change of restriction or a late score sends a webhook."
      />
      <Pager view={settingsView} state={state} listing={listing} />
    </>
  );
}
