CREATE TABLE place (at tid UNIQUE, others tid[])
