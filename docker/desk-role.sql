-- The role that the desk runs under: it records, and can neither change an event nor drop the guard on them.
-- The compose file runs this as the owner before the desk starts. It fails until `gasledger init` has made the tables.
\set ON_ERROR_STOP on
\getenv password DESK_PASSWORD

BEGIN;
SELECT 'CREATE ROLE gasledger_desk' WHERE to_regrole('gasledger_desk') IS NULL \gexec
ALTER ROLE gasledger_desk LOGIN PASSWORD :'password';
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO gasledger_desk;
REVOKE DELETE ON stored_events FROM gasledger_desk;
COMMIT;
