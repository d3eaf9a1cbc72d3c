CREATE TABLE label (short name UNIQUE, others name[])
