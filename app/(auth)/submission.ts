import type { Submission } from "@/lib/gate/attempt";
import { textField } from "@/lib/platform/fields";

export const submissionOf = (form: FormData): Submission => ({
  email: textField(form, "email"),
  password: textField(form, "password"),
  radarSession: textField(form, "radar_session"),
  fingerprint: textField(form, "fingerprint"),
});
