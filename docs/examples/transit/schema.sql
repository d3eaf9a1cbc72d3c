CREATE TABLE routes (
    id    text PRIMARY KEY,
    name  text NOT NULL,
    color text CHECK (length(color) = 6)
);

CREATE TABLE trips (
    id       integer PRIMARY KEY,
    route    text NOT NULL REFERENCES routes,
    headsign text NOT NULL
);

CREATE TABLE stop_times (
    trip    integer REFERENCES trips,
    stop    text,
    departs time NOT NULL,
    PRIMARY KEY (trip, stop)
);
