import path from "node:path";
import { fileURLToPath } from "node:url";

/** The folder of package.json. This file and the bundle in dist/ both sit one level below it. */
export const packageRoot: string = path.dirname(path.dirname(fileURLToPath(import.meta.url)));
