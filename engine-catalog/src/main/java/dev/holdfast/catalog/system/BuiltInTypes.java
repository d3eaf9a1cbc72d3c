package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;

/** The built-in types, as {@code types.txt} describes them, and their arrays. */
final class BuiltInTypes {
    static final Map<Integer, PgType> BY_OID = new LinkedHashMap<>();
    static final Map<String, PgType> BY_NAME = new HashMap<>();

    static {
        for (String line : Resources.lines("types.txt")) {
            String[] field = line.strip().split(" +", -1);
            PgType type =
                    new PgType(
                            Integer.parseInt(field[0]),
                            new QualifiedName(QualifiedName.SYSTEM, field[1]),
                            Integer.parseInt(field[2]),
                            Integer.parseInt(field[3]),
                            Integer.parseInt(field[4]),
                            field[5].charAt(0),
                            field[6].charAt(0),
                            field[7].equals("t"),
                            field[8].charAt(0),
                            field[9].charAt(0),
                            Integer.parseInt(field[10]),
                            field[11]);
            add(type);
            if (type.array() != 0) {
                add(type.arrayType());
            }
        }
    }

    private BuiltInTypes() {}

    /** Of a name such as {@code oid[]}. */
    static int oidOf(String name) {
        return Objects.requireNonNull(
                        BY_NAME.get(name.endsWith("[]") ? "_" + name.replace("[]", "") : name),
                        name)
                .oid();
    }

    /** The type that holds the values of a column of the catalog which PostgreSQL declares so. */
    static SqlType serving(String name) {
        if (name.endsWith("[]")) {
            return SqlType.arrayOf(serving(name.replace("[]", "")));
        }
        return name.equals("name")
                ? SqlType.TEXT
                : SqlType.of(
                        Objects.requireNonNull(
                                TypeKind.ofShortName(StandInTypes.resolve(name)), name));
    }

    private static void add(PgType type) {
        BY_OID.put(type.oid(), type);
        BY_NAME.put(type.name().name(), type);
    }
}
