/** An attempt's request. It is refused only if it says of nobody, so that a sloppy field never stops a login. */
import { z } from "zod";
import type { Metadata } from "@/lib/risk/facts";
import { ATTEMPT_TYPES } from "@/lib/risk/vocabulary";
import type { Warning } from "@/packages/client/types";
import { FIELD_READERS, type FieldName } from "./attempt-fields";
import { METADATA_SCHEMA, readMetadata } from "./metadata";

/** The OpenAPI document says what to send. What else is put up with is for the readers to say. */
const field = (description: string, ...more: string[]): z.ZodOptional<z.ZodUnknown> =>
  z
    .unknown()
    .meta({ type: ["string", ...more, "null"], description })
    .optional();

const Sent = z.strictObject({
  type: z.enum(ATTEMPT_TYPES),
  infer_type: z
    .boolean()
    .nullish()
    .describe(
      "With true, it is a login if the account has been let in before, and else a registration if a sign-up of its was challenged or blocked.",
    ),
  email: field("It may be left out if there is an `external_id`."),
  external_id: field("Your own id for the user, of at most 255 characters.", "integer"),
  customer: field("The Stripe Customer that you bill."),
  radar_session: field("From the browser. A malformed one counts as refused."),
  ip: field("The visitor's one address."),
  user_agent: field("Its first 512 characters are kept."),
  referrer: field("The visitor's Referer header. Its query is dropped."),
  device_id: field("Your own id for the browser, of at most 255 characters.", "integer"),
  fingerprint: field("From the browser. One of more than 255 characters is kept as a hash."),
  metadata: z.unknown().meta(METADATA_SCHEMA).optional(),
});

type Fields = Partial<Record<FieldName, string | null>>;
type Read = Fields & Pick<z.infer<typeof Sent>, "type" | "infer_type">;

export const AttemptParams = Sent.transform(
  (sent, context): Read & { metadata?: Metadata | null; warnings?: Warning[] } => {
    const fields: Fields = {};
    const causes = new Map<string, string>();
    for (const name of Object.keys(FIELD_READERS) as FieldName[]) {
      if (sent[name] === undefined) continue;
      const { value, cause } = FIELD_READERS[name](sent[name]);
      fields[name] = value;
      if (cause) causes.set(name, cause);
    }
    if (!fields.email && !fields.external_id) {
      const name = causes.has("external_id") && !causes.has("email") ? "external_id" : "email";
      const message = `It ${causes.get(name) ?? "is empty"}, and an attempt needs an email or an external_id`;
      context.addIssue({ code: "custom", path: [name], input: sent[name] ?? undefined, message });
      return z.NEVER;
    }
    const { metadata, causes: aboutMetadata } = readMetadata(sent.metadata);
    const warnings = [...causes, ...aboutMetadata].map(([param, cause]) => ({
      param,
      message: `${param} ${cause}, so it was left out.`,
    }));
    return {
      type: sent.type,
      ...(sent.infer_type && { infer_type: true }),
      ...fields,
      ...(sent.metadata !== undefined && { metadata }),
      ...(warnings.length > 0 && { warnings }),
    };
  },
);
