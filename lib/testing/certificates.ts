import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

/** A private authority, a certificate that it gave to `localhost`, and a second authority that gave none. */
export function makeCertificates() {
  const folder = mkdtempSync(path.join(tmpdir(), "gatehouse-tls-"));
  const make = (name, more = "") =>
    execFileSync(
      "openssl",
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=${name} -keyout ${name}.key -out ${name}.crt ${more}`
        .trim()
        .split(" "),
      { cwd: folder, stdio: "pipe" },
    );
  make("authority");
  make("stranger");
  make(
    "localhost",
    "-CA authority.crt -CAkey authority.key -addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
  );
  const read = (file) => readFileSync(path.join(folder, file), "utf8");
  return {
    authority: path.join(folder, "authority.crt"),
    stranger: path.join(folder, "stranger.crt"),
    /** For the server's folder. */
    files: { "server.crt": read("localhost.crt"), "server.key": read("localhost.key") },
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
