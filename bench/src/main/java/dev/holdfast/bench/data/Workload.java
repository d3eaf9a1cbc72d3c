package dev.holdfast.bench.data;

import java.io.BufferedWriter;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Orders, and a tenth as many customers. Keys are sparse and come in random order. */
public record Workload(int orders) {
    public static final String CUSTOMERS =
            "(id BIGINT PRIMARY KEY, email VARCHAR(64) NOT NULL UNIQUE, country CHAR(2) NOT NULL, age INT CHECK (age BETWEEN 0 AND 150))";
    public static final String ORDERS =
            "(id BIGINT PRIMARY KEY, customer_id BIGINT NOT NULL REFERENCES customers ON DELETE CASCADE, ref VARCHAR(20) NOT NULL UNIQUE, qty INT NOT NULL CHECK (qty > 0),"
                    + " price NUMERIC(12,2) NOT NULL CHECK (price >= 0), placed DATE NOT NULL, shipped DATE, CHECK (shipped >= placed))";
    public static final String BARE_ORDERS =
            "(id BIGINT, customer_id BIGINT, ref VARCHAR(20), qty INT, price NUMERIC(12,2), placed DATE, shipped DATE)";

    private static final long KEY_MASK = (1L << 40) - 1;
    private static final LocalDate FIRST_DAY = LocalDate.of(2024, 1, 1);
    private static final List<String> COUNTRIES = List.of("DE", "FR", "GB", "JP", "US");

    public int customers() {
        return orders / 10;
    }

    /** Different numbers give different keys: each step can be undone. */
    public static long key(long number) {
        long mixed = (number + 1) * 0x9E3779B97F4A7C15L & KEY_MASK;
        mixed = (mixed ^ mixed >>> 20) * 0xD6E8FEB86659FD93L & KEY_MASK;
        return mixed ^ mixed >>> 20;
    }

    public List<@Nullable Object> customer(int number) {
        return Arrays.asList(
                key(number),
                "user" + key(number) + "@example.org",
                COUNTRIES.get(number % COUNTRIES.size()),
                number % 100);
    }

    public List<@Nullable Object> order(int number) {
        long id = key(number);
        LocalDate placed = FIRST_DAY.plusDays(id % 700);
        return Arrays.asList(
                id,
                key(key(id) % customers()),
                "R" + id,
                (int) (id % 50) + 1,
                BigDecimal.valueOf(id % 100_000, 2),
                placed,
                number % 5 == 0 ? null : placed.plusDays(id % 9));
    }

    /**
     * One order in a hundred breaks a rule: in turn a CHECK, the foreign key, a unique key and a
     * length.
     */
    public List<@Nullable Object> spoiltOrder(int number) {
        List<@Nullable Object> order = order(number);
        switch (number % 400) {
            case 99 -> order.set(3, 0);
            case 199 -> order.set(1, -1L);
            case 299 -> order.set(0, key(number - 1L));
            case 399 -> order.set(2, "a reference that is too long");
            default -> {}
        }
        return order;
    }

    public static void writeCsv(Path file, int count, IntFunction<List<@Nullable Object>> rows)
            throws IOException {
        try (BufferedWriter out = Files.newBufferedWriter(file)) {
            for (int number = 0; number < count; number++) {
                StringJoiner line = new StringJoiner(",", "", "\n");
                rows.apply(number).forEach(value -> line.add(Objects.toString(value, "")));
                out.write(line.toString());
            }
        }
        // Otherwise the system writes the file when it likes, and delays some job's commit.
        try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
            written.force(false);
        }
    }

    /** Inserts the rows of some numbers, with one run of a prepared statement each. */
    public static void insertEach(
            Connection target,
            String table,
            int from,
            int to,
            IntFunction<List<@Nullable Object>> rows)
            throws SQLException {
        try (PreparedStatement insert =
                target.prepareStatement(
                        "INSERT INTO "
                                + table
                                + " VALUES (?"
                                + ", ?".repeat(rows.apply(from).size() - 1)
                                + ")")) {
            for (int number = from; number < to; number++) {
                bind(insert, rows.apply(number));
                insert.executeUpdate();
            }
        }
    }

    public static void bind(PreparedStatement insert, List<@Nullable Object> row)
            throws SQLException {
        for (int i = 0; i < row.size(); i++) {
            insert.setObject(i + 1, row.get(i));
        }
    }
}
