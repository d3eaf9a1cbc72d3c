package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TableForm;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.RowValue;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The set-returning functions that clients of the catalog call. */
public final class CatalogSets {
    private static final String PRIVILEGE_LETTERS = "arwdDxtXUCTcsAm";
    private static final String PRIVILEGE_NAMES =
            "INSERT,SELECT,UPDATE,DELETE,TRUNCATE,REFERENCES,TRIGGER,EXECUTE,USAGE,CREATE,TEMPORARY,CONNECT,SET,ALTER SYSTEM,MAINTAIN";

    private CatalogSets() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable(
                "pg_get_keywords() (word text,catcode text,barelabel bool,catdesc text,baredesc text)",
                "keywords");
        family.stable(
                "pg_options_to_table(text[]) (option_name text,option_value text)", "options");
        family.stable(
                "aclexplode(text[]) (grantor int4,grantee int4,privilege_type text,is_grantable bool)",
                "privileges");
        family.stable(
                "pg_available_extensions() (name text,default_version text,location text,comment text)",
                "extensions");
        for (String relation : List.of("int4", "text")) {
            family.stable("pg_partition_ancestors(" + relation + ") regclass", "ancestors");
            family.stable(
                    "pg_partition_tree("
                            + relation
                            + ") (relid regclass,parentrelid regclass,isleaf bool,level int4)",
                    "tree");
        }
    }

    /** The reserved words. Any other word may be a name. */
    public static List<RowValue> keywords() {
        return Names.reserved().stream()
                .sorted()
                .map(word -> row(word, "R", false, "reserved", "requires AS"))
                .toList();
    }

    public static List<RowValue> extensions() {
        return new TreeMap<>(Extensions.VERSIONS)
                .entrySet().stream()
                        .map(each -> row(each.getKey(), each.getValue(), null, null))
                        .toList();
    }

    public static List<RowValue> options(List<?> options) {
        return options.stream()
                .filter(Objects::nonNull)
                .map(option -> option.toString().split("=", 2))
                .map(parts -> row(parts[0], parts.length == 2 ? parts[1] : null))
                .toList();
    }

    /** Each item reads {@code grantee=letters/grantor}, with no grantee for everyone. */
    public static List<RowValue> privileges(List<?> items) {
        List<RowValue> rows = new ArrayList<>();
        for (Object item : items) {
            Matcher parts =
                    Pattern.compile("(.*)=((?:[" + PRIVILEGE_LETTERS + "]\\*?)*)/.+")
                            .matcher(String.valueOf(item));
            if (!parts.matches()) {
                throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                        "invalid input syntax for type aclitem: \"" + item + "\"");
            }
            for (int i = 0; i < PRIVILEGE_LETTERS.length(); i++) {
                String letter = PRIVILEGE_LETTERS.substring(i, i + 1);
                if (parts.group(2).contains(letter)) {
                    rows.add(
                            row(
                                    Oids.OWNER,
                                    parts.group(1).isEmpty() ? 0 : Oids.OWNER,
                                    PRIVILEGE_NAMES.split(",", -1)[i],
                                    parts.group(2).contains(letter + "*")));
                }
            }
        }
        return rows;
    }

    /** A table of a partition tree, and then those above it. */
    public static List<RankedLabel> ancestors(EvalContext context, Object relation) {
        List<RankedLabel> all = new ArrayList<>();
        for (TableDef table = inTree(context, relation);
                table != null;
                table = new PartitionTree(context.catalog()).parentOf(table)) {
            all.add(RelationFunctions.ofOid(context, table.oid()));
        }
        return all;
    }

    /** A table of a partition tree and those below it, level by level. */
    public static List<RowValue> tree(EvalContext context, Object relation) {
        List<RowValue> rows = new ArrayList<>();
        List<TableDef> tables = Stream.ofNullable(inTree(context, relation)).toList();
        for (int level = 0; !tables.isEmpty(); level++) {
            for (TableDef table : tables) {
                TableForm.Parent parent = table.form().parent();
                rows.add(
                        row(
                                RelationFunctions.ofOid(context, table.oid()),
                                parent == null
                                        ? null
                                        : RelationFunctions.ofOid(context, parent.oid()),
                                !table.isPartitioned(),
                                level));
            }
            tables =
                    tables.stream()
                            .flatMap(table -> context.catalog().partitionsOf(table.oid()).stream())
                            .toList();
        }
        return rows;
    }

    static @Nullable TableDef inTree(EvalContext context, Object relation) {
        return context.catalog().find(DefinitionFunctions.relation(context, relation))
                                instanceof TableDef table
                        && (table.isPartition() || table.isPartitioned())
                ? table
                : null;
    }

    private static RowValue row(@Nullable Object... fields) {
        return new RowValue(Arrays.asList(fields));
    }
}
