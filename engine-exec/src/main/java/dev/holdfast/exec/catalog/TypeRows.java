package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.system.BuiltInRoutine;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.catalog.text.TypeText;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.Casts;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The rows of {@code pg_type}, and of the other relations about types. */
final class TypeRows {
    private static final int ANY_ENCODING = -1;

    private TypeRows() {}

    static void types(Rows rows) {
        Catalog catalog = rows.catalog();
        Map<String, RankedLabel> functions = new HashMap<>();
        Function<String, RankedLabel> function =
                name ->
                        functions.computeIfAbsent(
                                name,
                                key ->
                                        new RankedLabel(
                                                BuiltInRoutine.named(catalog, name).get(0).oid(),
                                                name));
        for (PgType type : PgType.all(catalog)) {
            boolean hasValues =
                    type.kind() != 'p' || type.length() < 0 || type.io().equals("void_");
            String input = type.kind() == 'd' ? "domain_" : type.io();
            Row row =
                    rows.add()
                            .set("oid", type.oid())
                            .set("typname", type.name().name())
                            .set("typnamespace", Oids.schema(catalog, type.name().schema()))
                            .set("typowner", Oids.OWNER)
                            .set("typlen", type.length())
                            .set("typbyval", type.isPassedByValue())
                            .set("typtype", type.kind())
                            .set("typcategory", type.category())
                            .set("typispreferred", type.preferred())
                            .set("typisdefined", true)
                            .set("typdelim", ",")
                            .set("typrelid", type.kind() == 'c' ? type.oid() : 0)
                            .set("typelem", type.element())
                            .set("typarray", type.array())
                            .set(
                                    "typsubscript",
                                    type.element() == 0
                                            ? 0
                                            : function.apply(BuiltInRoutine.SUBSCRIPT_HANDLER))
                            .set("typinput", function.apply(input + "in"))
                            .set("typoutput", function.apply(type.io() + "out"))
                            .set("typreceive", hasValues ? function.apply(input + "recv") : 0)
                            .set("typsend", hasValues ? function.apply(type.io() + "send") : 0)
                            .set("typalign", type.align())
                            .set("typstorage", type.storage())
                            .set("typtypmod", -1)
                            .set("typcollation", type.collation());
            if (type.kind() == 'd' && catalog.find(type.oid()) instanceof DomainDef domain) {
                String value = defaultOf(catalog, domain);
                row.set("typbasetype", domain.base().oid())
                        .set("typtypmod", domain.base().typmod())
                        .set(
                                "typndims",
                                domain.base().isArray() && domain.base().domain() == null ? 1 : 0)
                        .set("typnotnull", isNotNull(domain))
                        .set("typdefaultbin", value)
                        .set("typdefault", value);
            }
        }
    }

    static boolean isNotNull(DomainDef domain) {
        return domain.constraints().stream().anyMatch(each -> each.rule() instanceof Rule.NotNull);
    }

    static @Nullable String defaultOf(Catalog catalog, DomainDef domain) {
        return domain.defaultValue() == null
                ? null
                : TypeText.expressions(catalog, ExprText.Style.EXACT)
                        .ofAssigned(domain.defaultValue());
    }

    static void labels(Rows rows) {
        for (EnumDef type : rows.catalog().all(EnumDef.class)) {
            for (int i = 0; i < type.labels().size(); i++) {
                rows.add()
                        .set("oid", Oids.numbered(rows.list().size()))
                        .set("enumtypid", type.oid())
                        .set("enumsortorder", i + 1)
                        .set("enumlabel", type.labels().get(i).text());
            }
        }
    }

    static void ranges(Rows rows) {
        for (SqlType type : builtIn()) {
            if (type.kind().isRange()) {
                rows.add().set("rngtypid", type.oid()).set("rngsubtype", type.element().oid());
            }
        }
    }

    /** As in PostgreSQL, a conversion that only prints or parses a value is not listed. */
    static void casts(Rows rows) {
        for (SqlType from : builtIn()) {
            for (SqlType to : builtIn()) {
                Casts.Place place =
                        Arrays.stream(Casts.Place.values())
                                .filter(each -> Casts.allows(from, to, each))
                                .findFirst()
                                .orElse(null);
                if (place != null
                        && !from.equals(to)
                        && (place == Casts.Place.IMPLICIT || !(isString(from) || isString(to)))) {
                    rows.add()
                            .set("oid", Oids.numbered(rows.list().size()))
                            .set("castsource", from.oid())
                            .set("casttarget", to.oid())
                            .set("castcontext", Character.toLowerCase(place.name().charAt(0)))
                            .set("castmethod", from.sharesEncodingWith(to) ? "b" : "f");
                }
            }
        }
        for (EnumCast cast : EnumCast.all(rows.catalog())) {
            rows.add()
                    .set("oid", Objects.requireNonNull(cast.storedIn(rows.catalog())).oid())
                    .set("castsource", cast.toEnum() ? cast.text().oid() : cast.enumOid())
                    .set("casttarget", cast.toEnum() ? cast.enumOid() : cast.text().oid())
                    .set("castcontext", Character.toLowerCase(cast.context().charAt(0)))
                    .set("castmethod", "i");
        }
    }

    static void collations(Rows rows) {
        new TreeMap<>(Oids.COLLATIONS)
                .forEach(
                        (name, oid) -> {
                            boolean ofLibrary = name.equals("C") || name.equals("POSIX");
                            rows.add()
                                    .set("oid", oid)
                                    .set("collname", name)
                                    .set("collnamespace", Oids.SYSTEM_SCHEMA)
                                    .set("collowner", Oids.OWNER)
                                    .set(
                                            "collprovider",
                                            oid == Oids.DEFAULT_COLLATION
                                                    ? "d"
                                                    : ofLibrary ? "c" : "b")
                                    .set("collisdeterministic", true)
                                    .set("collencoding", ANY_ENCODING)
                                    .set("collcollate", ofLibrary ? name : null)
                                    .set("collctype", ofLibrary ? name : null);
                        });
    }

    static void searchConfigurations(Rows rows) {
        for (String name : List.of("simple", "english")) {
            rows.add()
                    .set("oid", Oids.named(name))
                    .set("cfgname", name)
                    .set("cfgnamespace", Oids.SYSTEM_SCHEMA)
                    .set("cfgowner", Oids.OWNER);
        }
    }

    /** The built-in types that a column can have, without their arrays. */
    static List<SqlType> builtIn() {
        return Arrays.stream(TypeKind.values())
                .filter(TypeKind::isConcrete)
                .map(SqlType::of)
                .toList();
    }

    private static boolean isString(SqlType type) {
        return type.kind().isText() || type.kind() == TypeKind.CITEXT;
    }
}
