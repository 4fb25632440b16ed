import { useState } from "react";

export interface Selection {
  /** Those that are chosen and still listed. */
  chosen: string[];
  has: (id: string) => boolean;
  /** Chooses them all, or if they all are chosen, none of them. */
  toggle: (ids: string[]) => void;
  clear: () => void;
}

export function useSelection(listed: string[]): Selection {
  const [picked, setPicked] = useState<ReadonlySet<string>>(new Set());
  return {
    chosen: listed.filter((id) => picked.has(id)),
    has: (id) => picked.has(id),
    toggle: (ids) =>
      setPicked(
        new Set(
          ids.every((id) => picked.has(id))
            ? [...picked].filter((id) => !ids.includes(id))
            : [...picked, ...ids],
        ),
      ),
    clear: () => setPicked(new Set()),
  };
}
