package dev.holdfast.spark;

import dev.holdfast.testing.Folder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * A random schema whose few keys most rows fight over: rings of references, rows that beat their
 * own parents, exclusions, and keys with periods.
 */
final class TangledDelivery {
    private TangledDelivery() {}

    /** Writes the files to the folder {@code data}, and returns the schema. */
    static String write(Random random, Folder folder) {
        int tables = 1 + random.nextInt(3);
        int keys = 3 + random.nextInt(30);
        StringBuilder schema = new StringBuilder();
        StringBuilder references = new StringBuilder();
        boolean[] temporal = new boolean[tables];
        boolean cyclic = random.nextBoolean();
        for (int table = 0; table < tables; table++) {
            temporal[table] = random.nextInt(3) == 0;
            List<String> rules = new ArrayList<>(List.of("PRIMARY KEY (id)", "CHECK (n <> 0)"));
            if (temporal[table]) {
                rules.add("UNIQUE (room, during WITHOUT OVERLAPS)");
            }
            List<String> others =
                    List.of(
                            "UNIQUE (code)",
                            "UNIQUE NULLS NOT DISTINCT (code, room)",
                            "CHECK (true)",
                            "EXCLUDE USING gist (code WITH =, during WITH &&)");
            rules.add(others.get(random.nextInt(others.size())));
            schema.append(
                    "CREATE TABLE t%d (id int, code numeric, a int, b int, n int, room int, during int4range, %s);\n"
                            .formatted(table, String.join(", ", rules)));
            for (String column : List.of("a", "b")) {
                if ((cyclic || table > 0) && random.nextInt(4) > 0) {
                    references.append(
                            "ALTER TABLE t%d ADD FOREIGN KEY (%s) REFERENCES t%d;\n"
                                    .formatted(
                                            table,
                                            column,
                                            random.nextInt(cyclic ? tables : table)));
                }
            }
            if (!cyclic && table > 0 && temporal[table - 1]) {
                references.append(
                        "ALTER TABLE t%d ADD FOREIGN KEY (room, PERIOD during) REFERENCES t%d (room, PERIOD during);\n"
                                .formatted(table, table - 1));
            }
            folder.write("data/t" + table + ".csv", rows(random, keys));
        }
        return schema.append(references).toString();
    }

    private static String rows(Random random, int keys) {
        StringBuilder text = new StringBuilder("id,code,a,b,n,room,during\n");
        int nulls = 2 + random.nextInt(4);
        for (int row = keys + random.nextInt(2 * keys); row > 0; row--) {
            int start = random.nextInt(8);
            text.append(
                    String.join(
                            ",",
                            "" + random.nextInt(keys),
                            random.nextInt(6) == 0
                                    ? ""
                                    : random.nextInt(2 * keys)
                                            + (random.nextBoolean() ? ".5" : ".50"),
                            random.nextInt(nulls) == 0 ? "" : "" + random.nextInt(keys),
                            random.nextInt(nulls) > 0 ? "" : "" + random.nextInt(keys),
                            random.nextInt(25) == 0 ? "0" : "1",
                            random.nextInt(4) == 0 ? "" : "" + random.nextInt(1 + keys / 3),
                            "\"["
                                    + start
                                    + ","
                                    + (start
                                            + (random.nextInt(30) == 0 ? 0 : 1 + random.nextInt(3)))
                                    + ")\"\n"));
        }
        return text.toString();
    }
}
