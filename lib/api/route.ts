/** What a route declares. Its checks and its part of the OpenAPI document follow from this. */
import type { z } from "zod";
import type { ApiKey } from "@/db/queries/operators/api-keys";
import type { IdPrefix } from "@/lib/platform/ids";
import type { Scope } from "@/lib/risk/vocabulary";
import type { Services } from "@/lib/services";
import { parse } from "./reply";

export interface Call {
  services: Services;
  key: ApiKey;
  /** The id in the path, if there is one. */
  id: string;
  /** The id for what this request makes. A repeat under its Idempotency-Key gets the same. */
  newId: string;
  /** Whether `newId` is an earlier try's, which may have done some of the work. */
  isRepeat: boolean;
}

interface Definition<Input, Output> {
  /** Like "POST /attempts/{id}/outcome". */
  signature: string;
  summary: string;
  scope: Scope;
  status?: number;
  makes?: IdPrefix;
  /** The body of a POST, or the query of a GET. */
  input: z.ZodType<Input>;
  output: z.ZodType<Output>;
  run(call: Call, input: Input): Promise<Output>;
}

export interface Route extends Omit<Definition<unknown, unknown>, "run"> {
  /** Checks the input, and returns it with the work to do. */
  prepare(input: unknown): { input: unknown; run: (call: Call) => Promise<unknown> };
}

export function route<Input, Output>(definition: Definition<Input, Output>): Route {
  return {
    ...definition,
    prepare(given) {
      const input = parse(definition.input, given);
      return { input, run: (call) => definition.run(call, input) };
    },
  };
}
