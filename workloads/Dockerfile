# From the repository's root, after `npm run build`:
#   docker build -f workloads/Dockerfile --target connector -t lifeline-connector:0.1.0 .
# The bundles are plain JavaScript, so one build of them serves every architecture.
ARG BASE_IMAGE=docker.io/library/node:24-slim

FROM ${BASE_IMAGE} AS runtime
LABEL org.opencontainers.image.licenses=Apache-2.0
# The root is read-only in a pod, and only /tmp can be written.
ENV NODE_ENV=production HOME=/tmp
WORKDIR /app
# Numeric, so that the kubelet can check runAsNonRoot.
USER 65532:65532
EXPOSE 9090
ENTRYPOINT ["node", "/app/main.mjs"]

FROM runtime AS operator
LABEL org.opencontainers.image.title=lifeline-operator
COPY dist/operator/main.js main.mjs

FROM runtime AS simulator
LABEL org.opencontainers.image.title=lifeline-simulator
COPY dist/simulator/main.js main.mjs

FROM runtime AS connector
LABEL org.opencontainers.image.title=lifeline-connector
COPY dist/connector/main.js main.mjs

FROM runtime AS processor
LABEL org.opencontainers.image.title=lifeline-processor
COPY dist/processor/main.js main.mjs
