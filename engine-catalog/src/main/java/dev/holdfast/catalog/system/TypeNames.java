package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes and reads the names of types, as {@code format_type} and {@code regtype} do. */
public record TypeNames(ObjectNames names) {
    private static final Pattern MODIFIERS =
            Pattern.compile("\\(\\s*\\d+\\s*(,\\s*-?\\d+\\s*)?\\)");
    private static final Pattern ARRAY =
            Pattern.compile("(?i)(\\s*\\[\\s*\\d*\\s*]|\\s+array)+\\s*$");
    private static final Map<String, String> SYNONYMS =
            Map.of(
                    "int",
                    "int4",
                    "decimal",
                    "numeric",
                    "dec",
                    "numeric",
                    "float",
                    "float8",
                    "char",
                    "bpchar",
                    "char varying",
                    "varchar");

    /**
     * The built-in type with this OID and packed modifiers, or null if the OID is not that of one.
     */
    public static @Nullable SqlType builtIn(int oid, int modifier) {
        for (TypeKind kind : TypeKind.values()) {
            if (kind.oid() == oid && kind.isConcrete()) {
                return modifier < 0
                        ? SqlType.of(kind)
                        : SqlType.of(kind).dataType().ofTypmod(kind, modifier);
            }
        }
        return null;
    }

    /**
     * Null if there is no such type. A modifier of -1 says that there are none, and null that they
     * are not known.
     */
    public @Nullable String format(int oid, @Nullable Integer modifier) {
        PgType type = PgType.find(names.catalog(), oid);
        if (type == null) {
            return null;
        } else if (type.isArray()) {
            return format(type.element(), modifier) + "[]";
        }
        SqlType builtIn = builtIn(oid, modifier == null ? -1 : modifier);
        if (builtIn != null && type.name().isSystem()) {
            return modifier == null ? builtIn.kind().sqlName() : builtIn.toString();
        }
        return ObjectNames.text(type.name(), isVisible(type));
    }

    public boolean isVisible(PgType type) {
        PgType first = onPath(type.name().name());
        return first != null && first.oid() == type.oid();
    }

    /** The type that SQL text names, or null if there is none. */
    public @Nullable PgType find(String text) {
        Matcher brackets = ARRAY.matcher(text);
        if (brackets.find()) {
            PgType element = find(text.substring(0, brackets.start()));
            return element == null ? null : PgType.find(names.catalog(), element.array());
        }
        String bare = text.endsWith("\"") ? text : MODIFIERS.matcher(text).replaceFirst(" ");
        String words = bare.strip().replaceAll("\\s+", " ").toLowerCase(Locale.ROOT);
        String known = words.startsWith("interval ") ? "interval" : SYNONYMS.get(words);
        for (TypeKind kind : TypeKind.values()) {
            known =
                    kind.sqlName().equals(words) && !kind.shortName().equals(words)
                            ? kind.shortName()
                            : known;
        }
        if (known != null) {
            return BuiltInTypes.BY_NAME.get(known);
        }
        QualifiedName name = names.parse(bare);
        return name == null
                ? null
                : name.schema().isEmpty()
                        ? onPath(name.name())
                        : PgType.find(names.catalog(), name);
    }

    private @Nullable PgType onPath(String name) {
        for (String schema : names.path()) {
            PgType found = PgType.find(names.catalog(), new QualifiedName(schema, name));
            if (found != null) {
                return found;
            }
        }
        return null;
    }
}
