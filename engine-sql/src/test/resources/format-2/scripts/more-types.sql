CREATE TABLE host (name citext UNIQUE, at inet, net cidr, flags bit(3), more varbit, words tsvector, wanted tsquery, language regconfig, path jsonpath)
