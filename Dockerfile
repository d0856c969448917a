# A CSE, or any other onem2m command, in a container. See docs/deployment.md.
FROM node:22-bookworm-slim AS build
WORKDIR /source
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY . .
RUN node tools/build/compile.mjs
# Node 22 has SQLite built in, so the optional driver goes too.
RUN npm ci --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund

FROM node:22-bookworm-slim
COPY --from=build /source/package.json /opt/onem2m/package.json
COPY --from=build /source/tools/container/health.mjs /opt/onem2m/health.mjs
COPY --from=build /source/node_modules /opt/onem2m/node_modules
COPY --from=build /source/dist /opt/onem2m/dist
RUN ln -s /opt/onem2m/dist/tools/cli/src/main.js /usr/local/bin/onem2m
# A new volume starts as a copy of this folder, with credentials that admit nobody yet.
RUN install -d -m 700 -o 1000 -g 1000 /var/lib/onem2m && install -m 600 -o 1000 -g 1000 /dev/null /var/lib/onem2m/credentials.json
ENV ONEM2M_HOST=0.0.0.0 ONEM2M_PORT=8080 ONEM2M_CREDENTIALS=/var/lib/onem2m/credentials.json
# The base image's user "node", by number, so that an orchestrator can tell that it is not root.
USER 1000:1000
WORKDIR /var/lib/onem2m
VOLUME /var/lib/onem2m
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["node", "/opt/onem2m/health.mjs"]
ENTRYPOINT ["onem2m"]
CMD ["in-cse"]
