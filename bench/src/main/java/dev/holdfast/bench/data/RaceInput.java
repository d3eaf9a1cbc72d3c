package dev.holdfast.bench.data;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The workload as files to check, in several shapes, with its rules as Holdfast and as a user of
 * DuckDB would write them.
 */
public enum RaceInput {
    CSV,
    PARQUET,
    TEXT_KEYS,
    COMPOSITE_KEYS,
    WIDE,
    QUOTED,
    TENTH_BAD;

    private static final int EXTRA_COLUMNS = 40;
    private static final int FAULTS_PER_PERIOD = 4;

    /** How many of so many orders are bad. Each breaks one rule. */
    public long faults(int orders) {
        return (long) orders / period() * FAULTS_PER_PERIOD;
    }

    /** Writes customers.csv and orders.csv. */
    public void write(Workload workload, Path folder) throws IOException {
        write(
                folder.resolve("customers.csv"),
                customerColumns(),
                workload.customers(),
                number -> withKeys(workload.customer(number), 1));
        write(
                folder.resolve("orders.csv"),
                orderColumns(),
                workload.orders(),
                number -> order(workload, number));
    }

    public String schema() {
        return """
        CREATE TABLE customers (%s, PRIMARY KEY (%s), UNIQUE (email), CHECK (age BETWEEN 0 AND 150));
        CREATE TABLE orders (%s, PRIMARY KEY (%s), UNIQUE (ref), FOREIGN KEY (%s) REFERENCES customers,
          CHECK (qty > 0), CHECK (price >= 0), CHECK (shipped >= placed));
        """
                .formatted(
                        String.join(", ", customerColumns()),
                        key("id"),
                        String.join(", ", orderColumns()),
                        key("id"),
                        key("customer_id"));
    }

    /** Reads the CSV files of a folder into DuckDB, with no guessing. */
    public String duckDbTables(String folder) {
        return duckDbTable("customers", customerColumns(), folder)
                + duckDbTable("orders", orderColumns(), folder);
    }

    /** Queries that give one line for each fault. */
    public String duckDbRules() {
        String sameKey = this == COMPOSITE_KEYS ? "c.id_part = o.customer_id_part AND " : "";
        return """
        SELECT id FROM customers WHERE %s OR length(email) > 64 OR length(country) > 2 OR age < 0 OR age > 150;
        SELECT id FROM orders WHERE %s OR length(ref) > 20 OR qty <= 0 OR price < 0 OR shipped < placed;
        SELECT o.id FROM orders o ANTI JOIN customers c ON %s c.id = o.customer_id;
        """
                        .formatted(anyNull(customerColumns()), anyNull(orderColumns()), sameKey)
                + repeats("customers", key("id"))
                + repeats("customers", "email")
                + repeats("orders", key("id"))
                + repeats("orders", "ref");
    }

    private int period() {
        return this == TENTH_BAD ? 40 : 10_000;
    }

    private List<@Nullable Object> order(Workload workload, int number) {
        List<@Nullable Object> order = workload.order(number);
        // Counted back from the end of a period, which is spoilt only if it is whole.
        boolean whole = number / period() < workload.orders() / period();
        switch (whole ? period() - number % period() : 0) {
            case 1 -> order.set(0, workload.order(number - 10).get(0));
            case 2 -> order.set(1, -1L);
            case 3 -> order.set(2, workload.order(number - 10).get(2));
            case 4 -> order.set(3, 0);
            default -> {}
        }
        List<@Nullable Object> row = withKeys(order, 2);
        for (int i = 0; this == WIDE && i < EXTRA_COLUMNS; i++) {
            long value = Workload.key(number + (long) i) % 100_000;
            row.add(i % 2 == 0 ? value : "word " + value);
        }
        return row;
    }

    /** Gives the first {@code keys} values of a row the form of this input's keys. */
    private List<@Nullable Object> withKeys(List<@Nullable Object> plain, int keys) {
        List<@Nullable Object> row = new ArrayList<>();
        for (Object value : plain.subList(0, keys)) {
            long key = (Long) Objects.requireNonNull(value);
            if (this == COMPOSITE_KEYS) {
                row.add(key % 100);
            }
            row.add(
                    this == TEXT_KEYS
                            ? "key-" + Long.toHexString(key)
                            : this == COMPOSITE_KEYS ? key / 100 : key);
        }
        row.addAll(plain.subList(keys, plain.size()));
        return row;
    }

    private List<String> customerColumns() {
        List<String> columns = keyColumns("id");
        columns.addAll(
                List.of("email VARCHAR(64) NOT NULL", "country CHAR(2) NOT NULL", "age INT"));
        return columns;
    }

    private List<String> orderColumns() {
        List<String> columns = keyColumns("id");
        columns.addAll(keyColumns("customer_id"));
        columns.addAll(
                List.of(
                        "ref VARCHAR(20) NOT NULL",
                        "qty INT NOT NULL",
                        "price NUMERIC(12,2) NOT NULL",
                        "placed DATE NOT NULL",
                        "shipped DATE"));
        for (int i = 0; this == WIDE && i < EXTRA_COLUMNS; i++) {
            columns.add("extra" + i + (i % 2 == 0 ? " INT" : " TEXT"));
        }
        return columns;
    }

    private List<String> keyColumns(String name) {
        List<String> columns = new ArrayList<>();
        if (this == COMPOSITE_KEYS) {
            columns.add(name + "_part INT NOT NULL");
        }
        columns.add(name + (this == TEXT_KEYS ? " TEXT" : " BIGINT") + " NOT NULL");
        return columns;
    }

    private String key(String name) {
        return this == COMPOSITE_KEYS ? name + "_part, " + name : name;
    }

    private void write(
            Path file, List<String> columns, int count, IntFunction<List<@Nullable Object>> rows)
            throws IOException {
        List<@Nullable Object> header = new ArrayList<>();
        columns.forEach(column -> header.add(word(column, 0)));
        Workload.writeCsv(
                file,
                count + 1,
                number -> {
                    List<@Nullable Object> row = number == 0 ? header : rows.apply(number - 1);
                    if (this == QUOTED) {
                        row.replaceAll(value -> value == null ? null : "\"" + value + "\"");
                    }
                    return row;
                });
    }

    private static String duckDbTable(String table, List<String> columns, String folder) {
        String types =
                columns.stream()
                        .map(column -> word(column, 0) + ": '" + word(column, 1) + "'")
                        .collect(Collectors.joining(", "));
        return "CREATE TABLE %s AS FROM read_csv('%s/%s.csv', header = true, auto_detect = false, columns = {%s});\n"
                .formatted(table, folder, table, types);
    }

    private static String anyNull(List<String> columns) {
        return columns.stream()
                .filter(column -> column.endsWith("NOT NULL"))
                .map(column -> word(column, 0) + " IS NULL")
                .collect(Collectors.joining(" OR "));
    }

    private static String repeats(String table, String key) {
        return "SELECT " + key + " FROM " + table + " GROUP BY " + key + " HAVING count(*) > 1;\n";
    }

    private static String word(String column, int index) {
        return column.split(" ", -1)[index];
    }
}
