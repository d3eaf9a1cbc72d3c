CREATE TYPE weather AS ENUM ('dry', 'wet');
CREATE CAST (varchar AS weather) WITH INOUT AS IMPLICIT;
CREATE CAST (weather AS char) WITH INOUT
