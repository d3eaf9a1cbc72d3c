package dev.holdfast.catalog.schema;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The extensions that may be created. What Holdfast has of them is built in. */
public final class Extensions {
    /** Every database has it. */
    public static final String PLPGSQL = "plpgsql";

    /** By name, the version that PostgreSQL 19 comes with. */
    public static final Map<String, String> VERSIONS =
            Map.of(
                    "citext",
                    "1.8",
                    "unaccent",
                    "1.1",
                    "btree_gin",
                    "1.4",
                    "btree_gist",
                    "1.9",
                    "pg_stat_statements",
                    "1.13",
                    "pg_trgm",
                    "1.6",
                    "pgcrypto",
                    "1.4",
                    "moddatetime",
                    "1.0",
                    PLPGSQL,
                    "1.0",
                    "uuid-ossp",
                    "1.1");

    private Extensions() {}

    /** The one of these extensions that has a function, if any does. */
    public static @Nullable String ofFunction(String name) {
        return switch (name) {
            case "unaccent" -> name;
            case "digest",
                    "hmac",
                    "crypt",
                    "gen_salt",
                    "gen_random_bytes",
                    "encrypt",
                    "decrypt",
                    "pgp_sym_encrypt",
                    "pgp_sym_decrypt" ->
                    "pgcrypto";
            case "similarity", "word_similarity", "strict_word_similarity", "show_trgm" ->
                    "pg_trgm";
            default ->
                    (name.startsWith("uuid_generate_v")
                                    || name.startsWith("uuid_ns_")
                                    || name.equals("uuid_nil"))
                            ? "uuid-ossp"
                            : null;
        };
    }

    public static String schemaOf(AnnotationDef extension) {
        return extension.text().isEmpty() ? QualifiedName.PUBLIC : extension.text();
    }

    public static boolean isCreated(Catalog catalog, String name) {
        return name.equals(PLPGSQL)
                || AnnotationDef.find(
                                catalog, AnnotationDef.Kind.EXTENSION, AnnotationDef.DATABASE, name)
                        != null;
    }
}
