package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.CompositeDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.TextType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns OIDs into the names that the types {@code regclass}, {@code regtype} and their kin show,
 * and back.
 *
 * @param path the schemas in which a bare name is looked for, the session's temporary one first
 * @param user the name of the one role
 */
public record ObjectNames(Catalog catalog, List<String> path, String user) {
    private static final String IDENTIFIER = "\\s*+(\"(?:[^\"]++|\"\")++\"|[^\\s.\"]++)\\s*+";
    private static final Pattern NAME = Pattern.compile("(?:" + IDENTIFIER + "\\.)?" + IDENTIFIER);
    private static final Pattern NUMBER = Pattern.compile("\\d{1,10}");

    /** A comma that is neither in quotes nor in a type's modifiers. */
    private static final Pattern COMMA =
            Pattern.compile(",(?=(?:[^\"]*+\"[^\"]*+\")*+[^\"]*+$)(?![^(]*\\))");

    /** A function of either origin. */
    private record Routine(int oid, QualifiedName name, List<Integer> parameters) {}

    public static ObjectNames onDefaultPath(Catalog catalog, String user) {
        return new ObjectNames(
                catalog,
                List.of(SchemaDef.TEMPORARY_PREFIX, QualifiedName.SYSTEM, QualifiedName.PUBLIC),
                user);
    }

    public TypeNames types() {
        return new TypeNames(this);
    }

    /** An OID that names nothing shows as its number. */
    public RankedLabel label(TypeKind kind, int oid) {
        String name = oid == 0 ? "-" : nameOf(kind, oid);
        return new RankedLabel(oid, name != null ? name : Integer.toString(oid));
    }

    /** Null if no object of the kind has the OID. */
    public @Nullable String nameOf(TypeKind kind, int oid) {
        return switch (kind) {
            case REGTYPE -> types().format(oid, null);
            case REGPROC, REGPROCEDURE -> routineName(routine(oid), kind == TypeKind.REGPROCEDURE);
            case REGNAMESPACE -> {
                String schema = Oids.schemaName(catalog, oid);
                yield schema == null ? null : Names.quote(schema);
            }
            case REGROLE -> oid == Oids.OWNER ? Names.quote(user) : null;
            default -> {
                QualifiedName name = relationName(oid);
                yield name == null
                        ? null
                        : text(name, relationOid(new QualifiedName("", name.name())) == oid);
            }
        };
    }

    /** The object that a text names or numbers, or null if there is none. */
    public @Nullable RankedLabel find(TypeKind kind, String text) {
        if (text.equals("-")
                || (NUMBER.matcher(text).matches() && Long.parseLong(text) <= Integer.MAX_VALUE)) {
            return label(kind, text.equals("-") ? 0 : Integer.parseInt(text));
        }
        QualifiedName name = parse(text);
        boolean bare = name != null && name.schema().isEmpty();
        int oid =
                switch (kind) {
                    case REGTYPE -> {
                        PgType type = types().find(text);
                        yield type == null ? 0 : type.oid();
                    }
                    case REGPROC -> {
                        List<Routine> found = routinesNamed(name);
                        yield found.size() == 1 ? found.get(0).oid : 0;
                    }
                    case REGPROCEDURE -> withSignature(text.strip());
                    case REGNAMESPACE ->
                            name != null && bare ? Oids.schema(catalog, name.name()) : 0;
                    case REGROLE ->
                            name != null && bare && name.name().equals(user) ? Oids.OWNER : 0;
                    default -> name == null ? 0 : relationOid(name);
                };
        return oid == 0 ? null : label(kind, oid);
    }

    public RankedLabel require(TypeKind kind, String text) {
        RankedLabel found = find(kind, text);
        if (found != null) {
            return found;
        }
        String missing = " \"" + text + "\" does not exist";
        throw switch (kind) {
            case REGTYPE -> SqlState.UNDEFINED_OBJECT.error("type" + missing);
            case REGPROC, REGPROCEDURE ->
                    kind == TypeKind.REGPROC && !routinesNamed(parse(text)).isEmpty()
                            ? SqlState.AMBIGUOUS_FUNCTION.error(
                                    "more than one function named \"" + text + "\"")
                            : SqlState.UNDEFINED_FUNCTION.error("function" + missing);
            case REGNAMESPACE -> SqlState.INVALID_SCHEMA_NAME.error("schema" + missing);
            case REGROLE -> SqlState.UNDEFINED_OBJECT.error("role" + missing);
            default -> SqlState.UNDEFINED_TABLE.error("relation" + missing);
        };
    }

    /**
     * Whether a bare name finds the relation, type or routine. Null if there is none with the OID.
     */
    public @Nullable Boolean isVisible(TypeKind kind, int oid) {
        if (kind == TypeKind.REGTYPE) {
            PgType type = PgType.find(catalog, oid);
            return type == null ? null : types().isVisible(type);
        } else if (kind == TypeKind.REGCLASS) {
            QualifiedName name = relationName(oid);
            return name == null ? null : relationOid(new QualifiedName("", name.name())) == oid;
        }
        Routine routine = routine(oid);
        return routine == null ? null : visibleAs(routine).contains(routine);
    }

    static String text(QualifiedName name, boolean visible) {
        return visible ? Names.quote(name.name()) : name.toFullSql();
    }

    /** A name as SQL reads it, with an empty schema if it has none. Null if the text is no name. */
    @Nullable QualifiedName parse(String text) {
        Matcher parts = NAME.matcher(text);
        if (!parts.matches()) {
            return null;
        }
        String schema = parts.group(1) == null ? "" : identifier(parts.group(1));
        return new QualifiedName(
                schema.equals("pg_temp") ? path.get(0) : schema, identifier(parts.group(2)));
    }

    private static String identifier(String written) {
        return TextType.asName(
                written.startsWith("\"")
                        ? written.substring(1, written.length() - 1).replace("\"\"", "\"")
                        : written.toLowerCase(Locale.ROOT));
    }

    private List<String> schemasFor(QualifiedName name) {
        return name.schema().isEmpty() ? path : List.of(name.schema());
    }

    private @Nullable QualifiedName relationName(int oid) {
        Definition found = catalog.find(oid);
        if (found != null) {
            return found.nameSpace() == Definition.NameSpace.RELATION
                            || found instanceof CompositeDef
                    ? found.qualifiedName()
                    : null;
        }
        TableDef table = catalog.tableOfIndex(oid);
        return table == null ? null : table.qualifiedName().sibling(table.index(oid).name());
    }

    private int relationOid(QualifiedName name) {
        for (String schema : schemasFor(name)) {
            QualifiedName full = new QualifiedName(schema, name.name());
            Definition found = catalog.find(full);
            if (found != null) {
                IndexDef index =
                        found instanceof TableDef table ? table.findIndex(name.name()) : null;
                return index != null ? index.oid() : found.oid();
            } else if (catalog.find(Definition.NameSpace.TYPE, full) instanceof CompositeDef type) {
                return type.oid();
            }
        }
        return 0;
    }

    private @Nullable Routine routine(int oid) {
        if (catalog.find(oid) instanceof RoutineDef own) {
            return routine(own);
        }
        BuiltInRoutine builtIn = BuiltInRoutine.find(catalog, oid);
        return builtIn == null ? null : routine(builtIn);
    }

    private static Routine routine(RoutineDef own) {
        return new Routine(own.oid(), own.qualifiedName(), own.inputOids());
    }

    private static Routine routine(BuiltInRoutine builtIn) {
        return new Routine(
                builtIn.oid(),
                new QualifiedName(QualifiedName.SYSTEM, builtIn.name()),
                builtIn.parameters());
    }

    /** Without those that one with the same parameters hides, earlier on the path. */
    private List<Routine> routinesNamed(@Nullable QualifiedName name) {
        if (name == null) {
            return List.of();
        }
        List<Routine> all =
                Stream.concat(
                                BuiltInRoutine.named(catalog, name.name()).stream()
                                        .map(ObjectNames::routine),
                                catalog.routinesNamed(name.name()).stream()
                                        .map(ObjectNames::routine))
                        .toList();
        Map<List<Integer>, Routine> found = new LinkedHashMap<>();
        for (String schema : schemasFor(name)) {
            for (Routine routine : all) {
                if (routine.name.schema().equals(schema)) {
                    found.putIfAbsent(routine.parameters, routine);
                }
            }
        }
        return List.copyOf(found.values());
    }

    private List<Routine> visibleAs(Routine routine) {
        return routinesNamed(new QualifiedName("", routine.name.name()));
    }

    private @Nullable String routineName(@Nullable Routine routine, boolean withParameters) {
        if (routine == null) {
            return null;
        }
        List<Routine> visible = visibleAs(routine);
        return !withParameters
                ? text(routine.name, visible.equals(List.of(routine)))
                : routine.parameters.stream()
                        .map(type -> label(TypeKind.REGTYPE, type).text())
                        .collect(
                                Collectors.joining(
                                        ",",
                                        text(routine.name, visible.contains(routine)) + "(",
                                        ")"));
    }

    private int withSignature(String text) {
        int open = text.indexOf('(', text.startsWith("\"") ? Math.max(0, text.indexOf('"', 1)) : 0);
        if (open < 0 || !text.endsWith(")")) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "expected a function's name and its parameters in parentheses: \""
                            + text
                            + "\"");
        }
        String list = text.substring(open + 1, text.length() - 1);
        List<Integer> parameters = new ArrayList<>();
        for (String parameter : list.isBlank() ? new String[0] : COMMA.split(list, -1)) {
            PgType type = types().find(parameter.strip());
            parameters.add(type == null ? 0 : type.oid());
        }
        return routinesNamed(parse(text.substring(0, open))).stream()
                .filter(routine -> routine.parameters.equals(parameters))
                .mapToInt(Routine::oid)
                .findFirst()
                .orElse(0);
    }
}
