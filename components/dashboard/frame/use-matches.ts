import { useEffect, useState } from "react";
import { searchView } from "@/components/dashboard/shared/views";

export interface Match {
  href: string;
  title: string;
  /** What kind of thing it is. */
  note: string;
}

/** A search for part of an email reads every account, so it waits for a pause in the typing. */
const PAUSE_MS = 200;
const SHORTEST = 2;

async function fetchMatches(q: string, signal: AbortSignal): Promise<Match[]> {
  const url = `${searchView.path}/matches?${new URLSearchParams({ q }).toString()}`;
  const response = await fetch(url, { signal, redirect: "manual" });
  if (!response.ok) throw new Error(`The search answered ${response.status}.`);
  return (await response.json()) as Match[];
}

/** What the server finds for this text, and never for an earlier one. */
export function useMatches(q: string): Match[] | "searching" | "failed" {
  const [answer, setAnswer] = useState<{ q: string; found: Match[] | "failed" }>();
  useEffect(() => {
    if (q.length < SHORTEST) return;
    const request = new AbortController();
    const timer = setTimeout(() => {
      fetchMatches(q, request.signal).then(
        (found) => setAnswer({ q, found }),
        () => request.signal.aborted || setAnswer({ q, found: "failed" }),
      );
    }, PAUSE_MS);
    return () => {
      clearTimeout(timer);
      request.abort();
    };
  }, [q]);
  if (q.length < SHORTEST) return [];
  return answer?.q === q ? answer.found : "searching";
}
