package dev.holdfast.cli.load;

import dev.holdfast.testing.Folder;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * A random schema with files for it, in which most rows are good and the rest are bad in every way.
 */
public final class RandomDelivery {
    /** A type for keys, another that may refer to it, and ways to write the n-th value. */
    private record KeyType(String parent, String child, List<IntFunction<String>> spellings) {}

    private static final List<KeyType> KEY_TYPES =
            List.of(
                    new KeyType("int", "int", List.of(n -> "" + n)),
                    new KeyType("bigint", "smallint", List.of(n -> "" + n)),
                    new KeyType("smallint", "bigint", List.of(n -> "" + n)),
                    new KeyType(
                            "text",
                            "varchar(400)",
                            List.of(n -> "k" + "é,".repeat(n % 7 == 0 ? 100 : n % 3) + n)),
                    new KeyType(
                            "char(5)",
                            "char(5)",
                            List.of(n -> "c" + n, n -> ("c" + n + "    ").substring(0, 5))),
                    new KeyType("text", "char(6)", List.of(n -> "c" + n)),
                    new KeyType("char(6)", "text", List.of(n -> "c" + n, n -> "c" + n + " ")),
                    new KeyType("numeric", "numeric", List.of(n -> n + ".5", n -> n + ".50")),
                    new KeyType("numeric(8,1)", "int", List.of(n -> "" + n)),
                    new KeyType(
                            "double precision",
                            "real",
                            List.of(n -> n == 0 ? "-0" : "" + n, n -> "" + n)),
                    new KeyType("date", "date", List.of(n -> LocalDate.ofEpochDay(n).toString())),
                    new KeyType("uuid", "uuid", List.of(n -> new UUID(7, n).toString())));

    private record Table(String name, List<KeyType> key, boolean serial, int rows) {}

    private final Random random;
    private final Folder folder;
    private final double badShare;
    private final List<Table> tables = new ArrayList<>();
    private final StringBuilder schema = new StringBuilder();

    private RandomDelivery(Random random, Folder folder, int mostRows) {
        this.random = random;
        this.folder = folder;
        this.badShare = pick(List.of(0.0, 0.004, 0.004, 0.02, 0.1));
        for (int count = 1 + random.nextInt(4); tables.size() < count; ) {
            boolean serial = oneIn(8);
            List<KeyType> key =
                    serial
                            ? KEY_TYPES.subList(0, 1)
                            : oneIn(3)
                                    ? List.of(pick(KEY_TYPES), pick(KEY_TYPES))
                                    : List.of(pick(KEY_TYPES));
            tables.add(new Table("t" + tables.size(), key, serial, 1 + random.nextInt(mostRows)));
        }
    }

    /** Writes the files to the folder {@code data}, and returns the schema. */
    public static String write(Random random, Folder folder, int mostRows) {
        RandomDelivery delivery = new RandomDelivery(random, folder, mostRows);
        StringBuilder foreignKeys = new StringBuilder();
        delivery.tables.forEach(table -> delivery.write(table, foreignKeys));
        return delivery.schema.append(foreignKeys).toString();
    }

    private void write(Table table, StringBuilder foreignKeys) {
        int place = tables.indexOf(table);
        List<Table> parents = new ArrayList<>();
        for (int count = random.nextInt(3); count > 0; count--) {
            parents.add(place > 0 && !oneIn(4) ? tables.get(random.nextInt(place)) : pick(tables));
        }
        List<String> names = new ArrayList<>(names("k", table));
        List<String> columns = new ArrayList<>();
        for (int i = 0; i < table.key.size(); i++) {
            columns.add("k" + i + " " + (table.serial ? "serial" : table.key.get(i).parent));
        }
        for (int p = 0; p < parents.size(); p++) {
            Table parent = parents.get(p);
            List<String> own = names("p" + p + "_", parent);
            names.addAll(own);
            for (int i = 0; i < own.size(); i++) {
                columns.add(own.get(i) + " " + parent.key.get(i).child);
            }
            foreignKeys.append(
                    "ALTER TABLE %s ADD FOREIGN KEY (%s) REFERENCES %s (%s)%s;\n"
                            .formatted(
                                    table.name,
                                    String.join(",", own),
                                    parent.name,
                                    String.join(",", names("k", parent)),
                                    oneIn(3) ? " MATCH FULL" : ""));
        }
        names.addAll(List.of("code", "qty", "note"));
        columns.add("code varchar(9), qty int CHECK (qty > 0), note text, extra int DEFAULT 1");
        columns.add(
                pick(List.of("PRIMARY KEY", "PRIMARY KEY", "UNIQUE", "UNIQUE NULLS NOT DISTINCT"))
                        + " ("
                        + String.join(",", names("k", table))
                        + ")");
        schema.append("CREATE TABLE %s (%s);\n".formatted(table.name, String.join(", ", columns)));
        schema.append(
                pick(List.of(
                                "",
                                "CREATE UNIQUE INDEX ON %s (code);\n",
                                "CREATE UNIQUE INDEX ON %s (lower(code));\n",
                                "CREATE UNIQUE INDEX ON %s (code) WHERE qty > 2;\n",
                                "CREATE UNIQUE INDEX ON %s (code, (100 / (qty - 9))) NULLS NOT DISTINCT;\n",
                                oneIn(2)
                                        ? ""
                                        : "ALTER TABLE %s ADD EXCLUDE USING gist (code WITH =, int4range(qty, qty + 2) WITH &&);\n"))
                        .replace("%s", table.name));
        boolean preloaded = !table.serial && oneIn(5);
        for (int n = 0; preloaded && n < table.rows; n += 1 + random.nextInt(2)) {
            schema.append(
                    "INSERT INTO %s (%s, code) VALUES ('%s', 's%d');\n"
                            .formatted(
                                    table.name,
                                    String.join(",", names("k", table)),
                                    String.join("','", key(table, n)),
                                    n));
            n = n > 20 ? table.rows : n;
        }
        if (place == 0 || !oneIn(preloaded ? 2 : 20)) {
            writeFiles(table, parents, names);
        }
    }

    private void writeFiles(Table table, List<Table> parents, List<String> names) {
        int from = table.serial && oneIn(2) ? 1 : 0;
        int files = oneIn(3) ? 3 : 1;
        boolean chain = oneIn(6);
        for (int file = 0; file < files; file++) {
            boolean json = oneIn(8);
            String lineEnd = pick(List.of("\n", "\n", "\r\n", "\r"));
            StringBuilder text =
                    new StringBuilder(
                            json
                                    ? ""
                                    : String.join(",", names.subList(from, names.size()))
                                            + lineEnd);
            for (int n = file * table.rows / files; n < (file + 1) * table.rows / files; n++) {
                List<String> fields = row(table, parents, n, chain);
                StringJoiner line =
                        json
                                ? new StringJoiner(",", "{", "}\n")
                                : new StringJoiner(",", "", lineEnd);
                for (int i = from; i < fields.size(); i++) {
                    line.add(json ? asJson(names.get(i), fields.get(i)) : asCsv(fields.get(i)));
                }
                text.append(line)
                        .append(
                                json
                                        ? ""
                                        : isBad()
                                                ? pick(List.of(lineEnd, "too,few" + lineEnd))
                                                : "");
            }
            String place = files == 1 ? "" : oneIn(3) ? "/extra=" + file + "/part" : "/part" + file;
            folder.write(
                    "data/" + table.name + place + (json ? ".jsonl" : ".csv"), text.toString());
        }
    }

    private List<String> row(Table table, List<Table> parents, int n, boolean chain) {
        List<String> fields = new ArrayList<>(key(table, isBad() ? random.nextInt(table.rows) : n));
        for (Table parent : parents) {
            int other =
                    isBad()
                            ? parent.rows + 1
                            : chain
                                    ? Math.min(n + 1, parent.rows - 1)
                                    : random.nextInt(parent.rows);
            fields.addAll(
                    !chain && oneIn(3)
                            ? Collections.nCopies(parent.key.size(), null)
                            : key(parent, other));
        }
        fields.add(isBad() ? pick(List.of("c", "C")) + random.nextInt(table.rows) : "c" + n);
        fields.add(isBad() ? pick(List.of("0", "9", "many")) : "" + (1 + random.nextInt(4)));
        fields.add(oneIn(10) ? pick(List.of("two\nlines", "say \"so\"", "\"\r\n\"")) : "plain");
        fields.replaceAll(field -> isBad() ? null : field);
        return fields;
    }

    private List<String> key(Table table, int n) {
        return table.key.stream().map(type -> pick(type.spellings).apply(n)).toList();
    }

    private static List<String> names(String prefix, Table table) {
        return IntStream.range(0, table.key.size()).mapToObj(i -> prefix + i).toList();
    }

    private static String asCsv(String field) {
        return field == null
                ? ""
                : field.matches("[^\",\r\n]*") ? field : '"' + field.replace("\"", "\"\"") + '"';
    }

    private static String asJson(String name, String field) {
        return '"'
                + name
                + "\":"
                + (field == null
                        ? "null"
                        : '"'
                                + field.replace("\"", "\\\"")
                                        .replace("\n", "\\n")
                                        .replace("\r", "\\r")
                                + '"');
    }

    private boolean isBad() {
        return random.nextDouble() < badShare;
    }

    private boolean oneIn(int chances) {
        return random.nextInt(chances) == 0;
    }

    private <T> T pick(List<T> options) {
        return options.get(random.nextInt(options.size()));
    }
}
