package dev.holdfast.bench.peers;

/** An engine under test. */
public enum Peer {
    HOLDFAST("Holdfast"),
    DUCKDB("DuckDB"),
    POSTGRES("PostgreSQL"),
    SQLITE("SQLite"),
    H2("H2");

    private final String title;

    Peer(String title) {
        this.title = title;
    }

    String title() {
        return title;
    }

    /** H2 needs minutes for a full load, so it gets a tenth of the rows. */
    int shrinkage() {
        return this == H2 ? 10 : 1;
    }
}
