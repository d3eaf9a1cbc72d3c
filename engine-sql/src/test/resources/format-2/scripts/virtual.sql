CREATE TABLE square (side int, area int GENERATED ALWAYS AS (side * side) VIRTUAL)
