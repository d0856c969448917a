# A cloud CSE on PostgreSQL. See docs/deployment.md.
services:
  cloud:
    build: .
    image: onem2m-kit:local
    restart: unless-stopped
    depends_on:
      postgres:
        condition: service_healthy
    environment:
      ONEM2M_STORE: postgres://onem2m@postgres/onem2m
      PGPASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database, and put it into .env}
      ONEM2M_POA: ${CLOUD_URL:-http://127.0.0.1:8080}
      ONEM2M_ADMIN: Coperator
      ONEM2M_PRIVATE_REGISTRATIONS: 'true'
      ONEM2M_QUOTA: bytes=100MB,resources=100000,subscriptions=200,notifications=10000
    ports:
      # Plain HTTP, so for this machine alone: a TLS proxy in front of it serves CLOUD_URL.
      - 127.0.0.1:8080:8080
    volumes:
      - credentials:/var/lib/onem2m
    read_only: true
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    stop_grace_period: 15s

  postgres:
    image: postgres:17-bookworm
    restart: unless-stopped
    user: postgres
    environment:
      POSTGRES_USER: onem2m
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?choose a password for the database, and put it into .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that first sets the database up listens on its Unix socket alone.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=onem2m]
      interval: 5s
      retries: 12

volumes:
  credentials:
  database:
