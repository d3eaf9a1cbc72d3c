package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The OIDs of what has no definition in the catalog. The fixed ones are PostgreSQL's. */
public final class Oids {
    /** The one role, which owns everything. */
    public static final int OWNER = 10;

    public static final int SYSTEM_SCHEMA = 11;
    public static final int INFORMATION_SCHEMA = 13_000;
    public static final int DEFAULT_TABLESPACE = 1663;
    public static final int GLOBAL_TABLESPACE = 1664;
    public static final int DEFAULT_COLLATION = 100;
    public static final int PLPGSQL_EXTENSION = 13_500;

    public static final Map<String, Integer> LANGUAGES =
            Map.of("internal", 12, RoutineBody.SQL, 14, RoutineBody.PLPGSQL, 13_100);

    public static final Map<String, Integer> COLLATIONS =
            Map.of(
                    "default",
                    DEFAULT_COLLATION,
                    "pg_c_utf8",
                    811,
                    "C",
                    950,
                    "POSIX",
                    951,
                    "ucs_basic",
                    962);

    public static final Map<String, Integer> ACCESS_METHODS =
            Map.of(
                    "heap", 2, "btree", 403, "hash", 405, "gist", 783, "gin", 2742, "brin", 3580,
                    "spgist", 4000);

    // Each kind of derived OID has a range of its own, far above those that the catalog hands out.
    private static final int TEMPORARY_SCHEMAS = 1 << 28;
    private static final int NAMES = 5 << 26;
    private static final int NUMBERED = 6 << 26;
    private static final int RULES = 1 << 29;
    private static final int RANGE = 1 << 26;

    private Oids() {}

    public static int schemaOf(Catalog catalog, Definition member) {
        return schema(catalog, member.qualifiedName().schema());
    }

    /** 0 if there is no such schema. */
    public static int schema(Catalog catalog, String name) {
        Definition schema = catalog.find(Definition.NameSpace.SCHEMA, QualifiedName.ofSchema(name));
        if (schema != null) {
            return schema.oid();
        } else if (name.matches(SchemaDef.TEMPORARY_PREFIX + "[0-9]{1,18}")) {
            return TEMPORARY_SCHEMAS
                    + (int)
                            (Long.parseLong(name.substring(SchemaDef.TEMPORARY_PREFIX.length()))
                                    % RANGE);
        }
        return name.equals(QualifiedName.SYSTEM)
                ? SYSTEM_SCHEMA
                : name.equals(QualifiedName.INFORMATION) ? INFORMATION_SCHEMA : 0;
    }

    /**
     * The names of the schemas by their OIDs. A session's temporary one exists while it holds
     * something.
     */
    public static SortedMap<Integer, String> schemas(Catalog catalog) {
        SortedMap<Integer, String> all =
                new TreeMap<>(
                        Map.of(
                                SYSTEM_SCHEMA,
                                QualifiedName.SYSTEM,
                                INFORMATION_SCHEMA,
                                QualifiedName.INFORMATION));
        for (Definition definition : catalog.definitions()) {
            if (definition instanceof SchemaDef) {
                all.put(definition.oid(), definition.name());
            } else if (SchemaDef.isTemporary(definition)) {
                all.put(schemaOf(catalog, definition), definition.qualifiedName().schema());
            }
        }
        return all;
    }

    public static @Nullable String schemaName(Catalog catalog, int oid) {
        if (catalog.find(oid) instanceof SchemaDef schema) {
            return schema.name();
        }
        return oid == SYSTEM_SCHEMA
                ? QualifiedName.SYSTEM
                : oid == INFORMATION_SCHEMA
                        ? QualifiedName.INFORMATION
                        : isTemporarySchema(oid) ? schemas(catalog).get(oid) : null;
    }

    public static boolean isTemporarySchema(int oid) {
        return oid >= TEMPORARY_SCHEMAS && oid < TEMPORARY_SCHEMAS + RANGE;
    }

    /** The row of {@code pg_rewrite} that stands for a view's query. */
    public static int ruleOf(int viewOid) {
        return RULES + viewOid;
    }

    public static int viewOfRule(int ruleOid) {
        return ruleOid - RULES;
    }

    /**
     * For a row that has only its place in its relation, such as a default. It may change when the
     * schema does.
     */
    public static int numbered(int place) {
        return NUMBERED + place;
    }

    /** For what has only a name, such as a database. */
    public static int named(String name) {
        return NAMES + Math.floorMod(name.hashCode(), RANGE);
    }

    /** The OID of each row of {@code pg_attrdef}. */
    public static Map<Part, Integer> defaults(Catalog catalog) {
        Map<Part, Integer> oids = new LinkedHashMap<>();
        for (TableDef table : catalog.all(TableDef.class)) {
            for (ColumnDef column : table.columns()) {
                if (column.showsDefault()) {
                    oids.put(Part.defaultOf(table.oid(), column.id()), numbered(oids.size()));
                }
            }
        }
        return oids;
    }
}
