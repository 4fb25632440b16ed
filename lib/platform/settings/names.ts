/** Which settings need more care than the rest. */
import { SETTING_NAMES } from "./schema";

export type Environment = Record<string, string | undefined>;

/** Each of these can be given as NAME_FILE. Ids and users often come in one bundle with their secrets. */
export const SECRET_NAMES = SETTING_NAMES.filter((name) =>
  /_(SECRET|KEY|PASSWORD|USER)$|^(AUTH|OIDC)_\w+_ID$|^(SMTP|DATABASE)_URL$|^ADMIN_EMAIL$/.test(
    name,
  ),
);

export const fileSettingOf = (name: string): string => `${name}_FILE`;

export const ALL_NAMES = [...SETTING_NAMES, ...SECRET_NAMES.map(fileSettingOf)];

/** Any character may belong to one. */
export const isPassword = (name: string): boolean => name.endsWith("_PASSWORD");

export const isSet = (environment: Environment, name: string): boolean =>
  Boolean(environment[name]?.trim());

export const isGiven = (environment: Environment, name: string): boolean =>
  isSet(environment, name) || isSet(environment, fileSettingOf(name));
