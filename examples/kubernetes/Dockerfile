# This image has not been built, and has not run on a cluster.
# Millrace is on no public registry, so it is installed from its tarball. At the repository's root:
#
#   npm pack
#   docker build --file examples/kubernetes/Dockerfile --tag millrace-clicks:1 .

FROM node:22-slim

COPY millrace-*.tgz /tmp/millrace.tgz
RUN npm install --global /tmp/millrace.tgz && npm cache clean --force && rm /tmp/millrace.tgz

WORKDIR /job
COPY examples/kubernetes/job.sql ./

# The image's user `node`, by number, so that Kubernetes can tell that it is not root.
USER 1000
# With no shell in between, SIGTERM reaches the command.
ENTRYPOINT ["millrace"]
