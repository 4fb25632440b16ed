import { createLoader, parseAsString, type SearchParams } from "nuqs/server";

export interface PageProps {
  searchParams: Promise<SearchParams>;
}

const text = parseAsString.withDefault("");

export const loadQuery = createLoader({ email: text, token: text, reset: text });
