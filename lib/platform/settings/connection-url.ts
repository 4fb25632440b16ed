/**
 * URLs that hold a password. People paste one in as it is, and a URL's own rules would then take part
 * of it for the host, the port or the path. So the login is found first, and encoded afresh.
 */
import { isIP } from "node:net";
import { z } from "zod";

export interface Connection {
  scheme: string;
  user: string;
  password: string;
  /** The host, and all that follows it. */
  address: string;
}

/** The drivers' options whose values may hold an @, which then doesn't end the login. */
const OPTION =
  /[?&](user|password|host|options|\w*application_name|ssl\w+|name|proxy|tls\.\w+)=[^&]*/g;
const ADDRESS = /^(\[[\da-f:.]+\]|[^\s/?#:[\]]*)(:\d*)?([/?#]|$)/i;
/** Within a login, a sign that the URL may have had its host already. */
const WHOLE_URL = /:.*@([\w-]+\.[\w.-]+|[\w.-]+:\d+)[/?#]|\?(.*&)?[\w.]{4,}=/;

function decoded(text: string): string | null {
  try {
    return decodeURIComponent(text);
  } catch {
    return null;
  }
}

/** Null where it could mean two things. A wrong guess might send the password to a stranger. */
function readLogin(login: string): Pick<Connection, "user" | "password"> | null {
  const [user = "", ...rest] = login.split(":");
  const password = rest.join(":");
  const plainUser = decoded(user);
  if (plainUser === null || /[/?#]/.test(user)) return null;
  const plain = /[/?#]/.test(password) ? null : decoded(password);
  if (plain !== null) return { user: plainUser, password: plain };
  // So it was not encoded, unless in part.
  const isUnclear = /%[2-7][\da-f]/i.test(password) || WHOLE_URL.test(login);
  return isUnclear ? null : { user: plainUser, password };
}

function readConnection(text: string, mendLogin: (login: string) => string): Connection | null {
  const [, scheme, rest = ""] = /^(\w+):\/\/(.*)$/s.exec(text.replace(/[\t\r\n]/g, "")) ?? [];
  const at = rest.replace(OPTION, (option) => "-".repeat(option.length)).lastIndexOf("@");
  const login = readLogin(mendLogin(rest.slice(0, Math.max(at, 0))));
  const address = rest.slice(at + 1);
  if (!scheme || !login || !ADDRESS.test(address) || !URL.canParse(`x://${address}`)) return null;
  // pg would encode these itself, and with them the login a second time.
  const encoded = address.replace(/ |%(?![\da-f]{2})/gi, encodeURIComponent);
  return decoded(encoded) === null
    ? null
    : { scheme: scheme.toLowerCase(), ...login, address: encoded };
}

function connection(
  start: RegExp,
  example: string,
  setting: string,
  mendLogin = (login: string): string => login,
): z.ZodType<Connection, string> {
  return z.string().transform((value, context) => {
    const read = readConnection(value, mendLogin);
    if (read && start.test(`${read.scheme}://${read.address}`)) return read;
    context.addIssue(
      `must look like ${example}. Percent-encode every # / ? @ and % in the password (a / is %2F), or leave the password out and set ${setting}.`,
    );
    return z.NEVER;
  });
}

export const SmtpUrl = connection(
  /^smtps?:\/\/[^/?#]/,
  "smtps://user:password@mail.example.com:465",
  "SMTP_PASSWORD",
);

// With a Unix socket there is no host.
export const DatabaseUrl = connection(
  /^postgres(ql)?:/,
  "postgres://user:password@host:5432/database",
  "DATABASE_PASSWORD",
  // Beside a space or a stray %, pg decodes only escapes of two digits. URLs in use rely on that.
  (login) => (/ |%(?![\da-f]{2})/i.test(login) ? login.replace(/%(?!\d\d)/g, "%25") : login),
);

export const addressOf = (host: string, port: number): string =>
  `${isIP(host) === 6 ? `[${host}]` : encodeURIComponent(host)}:${port}`;

/** The one spelling that every driver reads alike. */
export function urlOf({ scheme, user, password, address }: Connection): string {
  const login = (password ? [user, password] : [user]).map(encodeURIComponent).join(":");
  return `${scheme}://${login && `${login}@`}${address}`;
}
