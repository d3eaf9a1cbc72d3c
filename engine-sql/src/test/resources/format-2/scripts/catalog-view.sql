CREATE VIEW routine_count AS SELECT count(*) FROM pg_proc;
