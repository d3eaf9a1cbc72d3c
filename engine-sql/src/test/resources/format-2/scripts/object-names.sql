CREATE TABLE object_names (a regtype, b regproc, c regprocedure, d regnamespace, e regrole, f int2vector, g oidvector);
INSERT INTO object_names VALUES ('int4', 'now', 'lower(text)', 'public', 'holdfast', '1 2', '23 25');
