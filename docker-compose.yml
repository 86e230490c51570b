# Set POSTGRES_PASSWORD and DESK_PASSWORD in the environment or in .env, which git ignores.
# docs/databases.md has the steps.
services:
  postgres:
    image: postgres:17
    environment:
      POSTGRES_DB: gasledger
      POSTGRES_USER: gasledger
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD first}
    ports:
      - "127.0.0.1:5432:5432"
    volumes:
      - ledger:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, because the server that sets the database up listens only on its socket.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "gasledger"]
      interval: 5s
      timeout: 3s
      retries: 12
    restart: unless-stopped

  # For init, restore, forget and the first command after an upgrade. It runs only when it is named.
  owner:
    build: .
    profiles: [owner]
    environment:
      GASLEDGER_DB: postgresql://gasledger@postgres/gasledger
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD first}
    volumes:
      - ./files:/home/gasledger/files
    depends_on:
      postgres:
        condition: service_healthy

  # Gives the desk's role its rights on the tables that exist, each time that the desk starts.
  grants:
    image: postgres:17
    command: ["psql", "--no-psqlrc", "--file", "/desk-role.sql"]
    environment:
      PGHOST: postgres
      PGUSER: gasledger
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD first}
      DESK_PASSWORD: ${DESK_PASSWORD:?Set DESK_PASSWORD first}
    volumes:
      - ./docker/desk-role.sql:/desk-role.sql:ro
    depends_on:
      postgres:
        condition: service_healthy

  desk:
    build: .
    environment:
      GASLEDGER_DB: postgresql://gasledger_desk@postgres/gasledger
      PGPASSWORD: ${DESK_PASSWORD:?Set DESK_PASSWORD first}
      # A proxy on the host reaches the published port through the network's gateway.
      GASLEDGER_TRUSTED_PROXY: ${GASLEDGER_TRUSTED_PROXY:-172.29.87.1}
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      # For files to import and backups to keep. The container's user, 10001, must be able to write there.
      - ./files:/home/gasledger/files
    depends_on:
      grants:
        condition: service_completed_successfully
    restart: unless-stopped

networks:
  default:
    ipam:
      config:
        - subnet: 172.29.87.0/24
          gateway: 172.29.87.1

volumes:
  ledger:
