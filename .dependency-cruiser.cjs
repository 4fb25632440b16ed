// The order of the layers. A folder imports only from those after it, and type imports count too.
// docs/architecture.md says what each one holds.
const LAYERS = [
  "app",
  "components",
  "lib/cli",
  "lib/server",
  "lib/demo",
  "lib/worker",
  "lib/api",
  "lib/dashboard",
  "lib/review",
  "lib/health",
  "lib/privacy",
  "lib/import",
  "lib/gate",
  "lib/scans",
  "lib/plan",
  "lib/billing",
  "lib/evidence",
  "lib/cases",
  "lib/restrictions",
  "lib/auth",
  "lib/notify",
  "lib/services",
  "lib/stripe",
  "lib/jobs",
  "db",
  "lib/risk",
  "lib/platform",
  "packages/client",
];

/** @param {string[]} folders @returns {string} */
const within = (...folders) => `^(${folders.join("|")})/`;

/** @param {string} name @param {string} comment @param {object} from @param {object} to @returns {object} */
const forbid = (name, comment, from, to) => ({ name, comment, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...LAYERS.slice(1).map((layer, index) =>
      forbid(
        "wrong-way",
        `${layer} may import only from the layers below it. Move the piece that both need down.`,
        { path: within(layer) },
        { path: within(...LAYERS.slice(0, index + 1)) },
      ),
    ),
    forbid(
      "flows-apart",
      "A sign-up, a scan and the example plan don't import each other.",
      { path: "^lib/(gate|scans|plan)/" },
      { path: "^lib/(gate|scans|plan)/", pathNot: "^lib/$1/" },
    ),
    forbid(
      "pages-call-lib",
      "A route calls one function in lib. It neither queries, nor calls Stripe, nor runs the server.",
      { path: within("app") },
      { path: within("db", "lib/stripe", "lib/cli", "lib/server", "lib/worker", "lib/demo") },
    ),
    forbid(
      "components-only-render",
      "A component is handed its data, and may import only types from the database.",
      { path: within("components") },
      {
        path: within("db", "lib/stripe", "lib/cli", "lib/server", "lib/worker", "lib/demo"),
        dependencyTypesNot: ["type-only"],
      },
    ),
    forbid(
      "pure-rules",
      "The rules and the policy read no settings, and do no I/O.",
      { path: within("lib/risk") },
      {
        path: "^(lib/platform/(config|settings/)|(node:)?(fs|net|http|https|dns|child_process)(/|$))",
      },
    ),
    forbid(
      "simulator-apart",
      "The simulator is what the product is checked against, so it shares none of the product's logic.",
      { path: within("lib/demo/simulator") },
      {
        path: "^(lib|db)/",
        pathNot: "^lib/(demo/simulator/|platform/(time|package-root)|risk/vocabulary)",
      },
    ),
    forbid(
      "no-layer",
      "Every folder of lib is a layer. Add a new one to LAYERS, in its place.",
      { path: within(...LAYERS) },
      { path: within("lib", "e2e", "bench", "scripts"), pathNot: within(...LAYERS) },
    ),
    {
      ...forbid(
        "folder-cycle",
        "These folders import each other in a circle.",
        {},
        { circular: true },
      ),
      scope: "folder",
      // A folder and its own subfolders are one unit, and so are the layers' common parents.
      from: { path: "^(db/queries|components|components/dashboard|lib|lib/[^/]+)/[^/]+$" },
    },
  ],
  options: {
    exclude: { path: "(\\.test\\.ts$|node_modules|\\.css$)" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
