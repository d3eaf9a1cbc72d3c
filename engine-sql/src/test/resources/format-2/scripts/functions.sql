CREATE TABLE digest (value bytea, sum bytea CHECK (sum = sha384(value)))
