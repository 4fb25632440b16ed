# Gatehouse on PostgreSQL. Its settings come from .env: see "A container" in docs/deploy.md.
services:
  gatehouse:
    build: .
    restart: unless-stopped
    env_file: .env
    environment:
      # These win over a .env that was written for a run outside the container.
      HOST: 0.0.0.0
      PORT: 3000
      DATA_DIR: /data
      DATABASE_URL: postgres://gatehouse@postgres:5432/gatehouse
      DATABASE_PASSWORD: ${POSTGRES_PASSWORD:-}
      # Gatehouse needs both, from the shell, from .env, or as NAME_FILE, and says so if one is missing.
      AUTH_SECRET: ${AUTH_SECRET:-}
      STRIPE_SECRET_KEY: ${STRIPE_SECRET_KEY:-}
    ports:
      # For a proxy on this machine, which provides TLS.
      - 127.0.0.1:3000:3000
    volumes:
      - data:/data
    read_only: true
    tmpfs:
      - /tmp
    cap_drop:
      - ALL
    security_opt:
      - no-new-privileges:true
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: docker.io/library/postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: gatehouse
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?make one with openssl rand -hex 32}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that first sets the database up answers on its socket only.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=gatehouse]
      interval: 5s
      retries: 12

volumes:
  data:
  postgres:
