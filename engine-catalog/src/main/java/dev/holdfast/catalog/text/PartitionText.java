package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes partition keys and bounds as SQL. */
public final class PartitionText {
    private PartitionText() {}

    /** What follows PARTITION BY. */
    public static String key(Catalog catalog, TableDef table) {
        PartitionKey key = PartitionTree.keyOf(table);
        TableText text = TableText.exact(catalog, table);
        return key.strategy()
                + " "
                + list(
                        key.terms().stream()
                                .map(term -> text.termValue(new IndexDef.Term(term, ""))));
    }

    public static String bound(PartitionBound bound) {
        if (bound instanceof PartitionBound.Listed list) {
            return "FOR VALUES IN " + list(list.values().stream().map(PartitionText::value));
        } else if (bound instanceof PartitionBound.Between range) {
            return "FOR VALUES FROM " + end(range.from()) + " TO " + end(range.to());
        }
        return bound instanceof PartitionBound.Remainder hash
                ? "FOR VALUES WITH (modulus "
                        + hash.modulus()
                        + ", remainder "
                        + hash.remainder()
                        + ")"
                : "DEFAULT";
    }

    public static String end(List<PartitionBound.Limit> limits) {
        return list(
                limits.stream()
                        .map(
                                limit ->
                                        limit.infinity() == 0
                                                ? value(limit.value())
                                                : limit.infinity() < 0 ? "MINVALUE" : "MAXVALUE"));
    }

    /** As in PostgreSQL, only what would be read back as the key's type goes without quotes. */
    private static String value(Expr.Constant constant) {
        Object value = constant.value();
        if (value == null || value instanceof Boolean) {
            return value == null ? "NULL" : value.toString();
        }
        String text = ValueText.format(constant.type(), value, ZoneOffset.UTC);
        TypeKind kind = constant.type().kind();
        boolean bare =
                kind == TypeKind.INTEGER
                        ? text.matches("\\d+")
                        : kind == TypeKind.NUMERIC && text.matches("\\d+\\.\\d+");
        return bare ? text : Literals.quote(text);
    }

    private static String list(Stream<String> items) {
        return items.collect(Collectors.joining(", ", "(", ")"));
    }
}
