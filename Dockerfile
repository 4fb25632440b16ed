# Any Debian image with Node 20.19 or later will do. docs/deploy.md shows how to run the result.
ARG BASE=docker.io/library/node:22-bookworm-slim

FROM ${BASE} AS build
# SQLite's driver is compiled wherever no prebuilt one can be downloaded.
RUN apt-get update && apt-get install --yes --no-install-recommends g++ make python3
WORKDIR /source
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund \
  && JOBS=max CFLAGS=-O2 CXXFLAGS=-O2 npm rebuild better-sqlite3
COPY . .
# The image holds what the package holds, so that package.json alone lists the files.
RUN npm run build \
  && mkdir /app \
  && npm pack --ignore-scripts --pack-destination /tmp \
  && tar --extract --file /tmp/gatehouse-*.tgz --directory /app --strip-components 1
# A running server needs neither Next's compiler and image library nor the driver's sources.
RUN npm prune --omit=dev --ignore-scripts --no-audit --no-fund \
  && cd node_modules \
  && rm -rf @next/swc-* @img sharp @playwright playwright playwright-core \
    better-sqlite3/deps better-sqlite3/build/Release/obj* better-sqlite3/build/Release/*.a \
  && find . -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete \
  && mv /source/node_modules /app/

FROM ${BASE}
RUN useradd --uid 10001 --user-group --no-create-home gatehouse \
  && install --directory --owner gatehouse --group gatehouse --mode 700 /data \
  && ln --symbolic /app/dist/gatehouse.js /usr/local/bin/gatehouse
COPY --from=build /app /app
# By number, so that Kubernetes can tell that it is not root.
USER 10001:10001
WORKDIR /app
ENV HOST=0.0.0.0 PORT=3000 DATA_DIR=/data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT.replace(/[^0-9]/g, '')}/api/health`).then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["gatehouse"]
CMD ["serve"]
