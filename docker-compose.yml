# A cluster on one machine: PostgreSQL, a coordinator and any number of workers.
#
#   deploy/make-secrets secrets localhost
#   docker compose --env-file secrets/compose.env up --detach --build --scale worker=4
#
# Traffic is not encrypted, so it stays on Compose's private network and the port is published on loopback alone.

x-signedot: &signedot
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  database:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: signedot
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run deploy/make-secrets, and give --env-file}
    volumes: ["database:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because a new database first runs for a moment on its socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, signedot]
      interval: 2s
      retries: 30

  coordinator:
    <<: *signedot
    command: [coordinator, --listen, "http://0.0.0.0:7070", --insecure]
    environment:
      SIGNEDOT_DATABASE: postgresql://signedot:${POSTGRES_PASSWORD}@database:5432/signedot
      SIGNEDOT_CLIENT_TOKEN: ${SIGNEDOT_CLIENT_TOKEN:?run deploy/make-secrets, and give --env-file}
      SIGNEDOT_WORKER_TOKEN: ${SIGNEDOT_WORKER_TOKEN:?run deploy/make-secrets, and give --env-file}
    ports: ["127.0.0.1:7070:7070"]
    depends_on:
      database:
        condition: service_healthy

  worker:
    <<: *signedot
    # One slot each, so that --scale sets the number of cores in use.
    command: [worker, --server, "http://coordinator:7070", --insecure, --slots, "1"]
    environment:
      SIGNEDOT_TOKEN: ${SIGNEDOT_WORKER_TOKEN}
    # A worker reads this limit, and takes only tasks that fit it.
    mem_limit: ${WORKER_MEMORY:-4g}
    stop_grace_period: 2m
    depends_on: [coordinator]

volumes:
  database: {}
