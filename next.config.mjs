import { PHASE_PRODUCTION_BUILD } from "next/constants.js";

/** @type {import("next").NextConfig} */
const config = {
  agentRules: false,
  // The same on every machine that builds this source. See scripts/prepare.mjs.
  generateBuildId: () => process.env.GATEHOUSE_BUILD_ID ?? null,
  poweredByHeader: false,
  // In development Next would log every request beside our own log, tokens in its query included.
  logging: false,
  images: { unoptimized: true },
  serverExternalPackages: ["@node-rs/argon2"],
  // `npm run typecheck` checks the types; doing it again would only slow the first `npm start`.
  typescript: { ignoreBuildErrors: true },
  experimental: { agentUpgrade: false, serverActions: { bodySizeLimit: "64kb" } },
};

/** @param {string} phase @returns {Promise<import("next").NextConfig>} */
export default async function configFor(phase) {
  // The server reads this file too, and an installed package has no scripts/.
  if (phase !== PHASE_PRODUCTION_BUILD) return config;
  const { portable } = await import("./scripts/portable-build.mjs");
  // Next turns its build worker off when it sees `webpack`, and then needs more memory.
  const experimental = { ...config.experimental, webpackBuildWorker: true };
  return { ...config, experimental, webpack: portable };
}
