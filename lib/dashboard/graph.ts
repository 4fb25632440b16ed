/** Accounts that devices, cards and mailboxes tie together. */
import type { Link } from "@/db/queries/accounts/links";
import { listLinksTo, listSharedLinks } from "@/db/queries/dashboard/graph";
import { listAccounts, type AccountRow } from "@/db/queries/dashboard/lists";
import type { OperatorContext } from "@/lib/auth/sessions";

export interface Hub {
  id: string;
  kind: "device" | "card" | "mailbox";
  key: string;
  /** How many ties lie between it and the first account. */
  depth: number;
}

export interface Member extends Pick<AccountRow, "id" | "createdAt" | "restrictions"> {
  name: string;
  banned: boolean;
  depth: number;
  /** What it did with each hub that it has. */
  ties: { hub: string; why: string }[];
}

export interface Graph {
  /** The account itself, and then the others, nearest first. */
  members: Member[];
  hubs: Hub[];
  /** There are more than it holds. */
  cut: boolean;
}

const WHY: Partial<Record<Link["kind"], string>> = {
  signup: "signed up on",
  device: "logged in on",
  card: "saved",
  mailbox: "reaches",
};
const HUBS_AT_MOST = 300;

function hubOf({ kind, key }: Link, depth: number): Hub {
  const shown = kind === "card" || kind === "mailbox" ? kind : "device";
  return { id: `${shown}:${key}`, kind: shown, key, depth };
}

export async function getGraph(
  { db: { read } }: OperatorContext,
  accountId: string,
  { most, rounds } = { most: 600, rounds: 4 },
): Promise<Graph> {
  const reached = new Map([[accountId, { depth: 0, ties: new Map<string, string>() }]]);
  const hubs = new Map<string, Hub>();
  let cut = false;

  function tie(link: Link, hub: Hub): void {
    const member = reached.get(link.accountId) ?? {
      depth: hub.depth + 1,
      ties: new Map<string, string>(),
    };
    if (!reached.has(link.accountId) && reached.size >= most) cut = true;
    else if (link.kind === "signup" || !member.ties.has(hub.id)) {
      member.ties.set(hub.id, WHY[link.kind] ?? "");
      reached.set(link.accountId, member);
    }
  }

  for (let depth = 0; depth <= rounds; depth++) {
    const rim = [...reached].flatMap(([id, member]) => (member.depth === depth ? id : []));
    // A full graph takes no more hubs, and only ties its members to those that it has.
    const isFull: boolean = cut && reached.size >= most;
    const keys = isFull ? [...hubs.values()].map(({ key }) => key) : undefined;
    for (const link of rim.length > 0 ? await listSharedLinks(read, rim, 4 * most, keys) : []) {
      const hub = hubOf(link, depth);
      if (hubs.has(hub.id)) tie(link, hub);
      else if (depth === rounds || hubs.size >= HUBS_AT_MOST || reached.size >= most) cut = true;
      else {
        hubs.set(hub.id, hub);
        for (const each of [link, ...(await listLinksTo(read, link, most))]) tie(each, hub);
      }
    }
  }

  const { rows } = await listAccounts(read, { ids: [...reached.keys()], size: most });
  const members = rows.flatMap(
    ({
      id,
      createdAt,
      restrictions,
      bannedAt,
      accountEmail,
      externalId,
      accountCustomer,
    }): Member[] => {
      const member = reached.get(id);
      if (!member) return [];
      const ties = [...member.ties].map(([hub, why]) => ({ hub, why }));
      return [
        {
          id,
          createdAt,
          restrictions,
          name: accountEmail ?? externalId ?? accountCustomer ?? id,
          banned: bannedAt !== null,
          depth: member.depth,
          ties,
        },
      ];
    },
  );
  return { members: members.sort((a, b) => a.depth - b.depth), hubs: [...hubs.values()], cut };
}

export interface Neighbours {
  accounts: Member[];
  kinds: Hub["kind"][];
  more: boolean;
}

/** Those who are tied to the account directly. */
export async function getNeighbours(
  context: OperatorContext,
  accountId: string,
): Promise<Neighbours> {
  const { members, hubs, cut } = await getGraph(context, accountId, { most: 51, rounds: 1 });
  return {
    accounts: members.slice(1),
    kinds: [...new Set(hubs.map(({ kind }) => kind))],
    more: cut && members.length === 51,
  };
}
