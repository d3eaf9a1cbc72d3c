package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Folder;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MigrationsTest {
    private static final String CREATE = "CREATE TABLE t (a int);";
    private static final String RENAME = "ALTER TABLE t RENAME a TO b;";
    private static final String RULE = "ALTER TABLE t ADD CONSTRAINT positive CHECK (b > 0);";
    private static final String DROP = "DROP TABLE t;";

    private final Folder folder = Folder.create();
    private final String data = folder.write("t.csv", "b\n1\n0\n");

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    private static void assertRuleApplies(Cli checked) {
        assertThat(checked.out()).as(checked.err()).contains("positive", "1 good row, 1 bad.");
    }

    @Test
    void eachToolsFilesRunInVersionOrder() {
        List<List<String>> layouts =
                List.of(
                        List.of("V1_2__a.sql", "sub/V1_10__b.sql", "R__rule.sql", "U1_10__b.sql"),
                        List.of("B3__all.sql", "V3.1__b.sql", "V10__c.sql", "V2__old.sql"),
                        List.of("2_a.up.sql", "9_2fa.up.sql", "10_c.up.sql", "9_2fa.down.sql"),
                        List.of(
                                "20240101090000_a/migration.sql",
                                "20240102090000_b/migration.sql",
                                "20240103090000_c/migration.sql",
                                ".old/20240102100000.sql"),
                        List.of(
                                "00000000000000_setup/up.sql",
                                "2024-01-02-090000_b/up.sql",
                                "20240103090000_c/up.sql",
                                "2024-01-02-090000_b/down.sql"));
        for (List<String> names : layouts) {
            String tool = "m" + layouts.indexOf(names);
            for (int i = 0; i < names.size(); i++) {
                folder.write(tool + "/" + names.get(i), List.of(CREATE, RENAME, RULE, DROP).get(i));
            }
            assertRuleApplies(Cli.run("check", folder.path(tool), data));
        }
    }

    @Test
    void downSectionsAreLeftOutAndLinesKeepTheirNumbers() {
        folder.write("m/1_a.sql", "-- migrate:up\n" + CREATE + "\n-- migrate:down\n" + DROP);
        folder.write("m/2_b.sql", "-- +goose Down\n" + DROP + "\n-- +goose Up\n" + RENAME + RULE);
        assertRuleApplies(Cli.run("check", "--schema", folder.path("m"), data));
        folder.write("m/3_c.sql", "-- +goose Down\n" + DROP + "\n-- +goose Up\nnonsense;");
        assertThat(Cli.run("check", folder.path("m"), data).err()).contains("3_c.sql:4:");
    }

    @Test
    void severalSchemasRunInTheOrderGiven() {
        assertRuleApplies(
                Cli.run(
                        "check",
                        "--schema",
                        folder.write("z.sql", CREATE),
                        "--schema",
                        folder.write("a.sql", RENAME + RULE),
                        data));
    }

    @Test
    void aFileWithoutAVersionFailsAStrictCheck() {
        folder.write("m/1_a.sql", CREATE + RENAME);
        folder.write("m/rules.sql", RULE);
        Cli checked = Cli.run("check", folder.path("m"), data, "--strict");
        assertThat(checked.code()).isEqualTo(1);
        assertThat(checked.err()).contains("rules.sql: passed over, since it has no version");
    }
}
