CREATE TABLE t (a numeric(5,2), b numeric[]);
INSERT INTO t VALUES ('NaN', '{1, NaN}');
