package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A trigger of a table or a view. A constraint trigger also has a constraint there, which gives its
 * timing. One that calls Java is stored as that constraint alone, until it is renamed or disabled.
 *
 * @param functionOid 0 for a function that the program registers, which the rule names; else that
 *     of a routine or of a {@link BuiltIn}
 * @param constraintOid 0 unless it is a constraint trigger
 * @param oldTable the name of the transition table of old rows, or empty; likewise {@code newTable}
 */
public record TriggerDef(
        int oid,
        QualifiedName qualifiedName,
        int tableOid,
        Time time,
        boolean forEachRow,
        TriggerRule rule,
        int functionOid,
        List<String> arguments,
        String oldTable,
        String newTable,
        int constraintOid,
        Mode mode)
        implements Definition {
    /**
     * Under which values of {@code session_replication_role} it fires. The initial is its {@code
     * tgenabled}.
     */
    public enum Mode {
        ORIGIN,
        DISABLED,
        REPLICA,
        ALWAYS
    }

    /** When it fires. The ordinal is stored. */
    public enum Time {
        AFTER,
        BEFORE,
        INSTEAD_OF
    }

    /**
     * The trigger functions that come with PostgreSQL. One of an extension has no fixed OID there.
     */
    public enum BuiltIn {
        SUPPRESS_REDUNDANT_UPDATES_TRIGGER(1291),
        TSVECTOR_UPDATE_TRIGGER(3752),
        MODDATETIME(16_002);

        private final int oid;

        BuiltIn(int oid) {
            this.oid = oid;
        }

        public int oid() {
            return oid;
        }

        public String sqlName() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** All tables, and the views that have triggers, each {@link ViewDef#asTable as a table}. */
    public static List<TableDef> relations(Catalog catalog) {
        return Stream.concat(
                        catalog.all(TableDef.class).stream(),
                        catalog.all(ViewDef.class).stream()
                                .filter(view -> !catalog.storedTriggersOn(view.oid()).isEmpty())
                                .map(ViewDef::asTable))
                .toList();
    }

    /** The triggers of a table and of the partitions below it. */
    public static Stream<TriggerDef> within(Catalog catalog, TableDef table) {
        return new PartitionTree(catalog)
                .from(table).stream().flatMap(each -> on(catalog, each).stream());
    }

    /** Its name is unique within its table, and follows that table from schema to schema. */
    public static QualifiedName key(TableDef table, String name) {
        return new QualifiedName(
                SchemaDef.isTemporary(table) ? table.qualifiedName().schema() : "",
                table.oid() + " " + name);
    }

    /** All the triggers of a table, in the order in which they fire. */
    public static List<TriggerDef> on(Catalog catalog, TableDef table) {
        List<TriggerDef> all = catalog.storedTriggersOn(table.oid());
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof TriggerRule rule
                    && all.stream().noneMatch(each -> each.constraintOid == constraint.oid())) {
                all = new ArrayList<>(all);
                all.add(
                        new TriggerDef(
                                constraint.oid(),
                                key(table, constraint.name()),
                                table.oid(),
                                Time.AFTER,
                                true,
                                rule,
                                0,
                                List.of(),
                                "",
                                "",
                                constraint.oid(),
                                Mode.ORIGIN));
            }
        }
        return all.size() < 2
                ? all
                : all.stream().sorted(Comparator.comparing(TriggerDef::name)).toList();
    }

    public static @Nullable TriggerDef find(Catalog catalog, TableDef table, String name) {
        return on(catalog, table).stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    /** The trigger that a constraint of the table stands for. */
    public static TriggerDef of(Catalog catalog, TableDef table, ConstraintDef constraint) {
        return on(catalog, table).stream()
                .filter(each -> each.constraintOid == constraint.oid())
                .findFirst()
                .orElseThrow();
    }

    @SuppressWarnings("EnumOrdinal")
    public static TriggerDef read(
            int oid, QualifiedName name, ByteReader in, FunctionRegistry functions) {
        int table = in.readInt();
        Time time = Time.values()[in.readByte()];
        boolean forEachRow = in.readBoolean();
        TriggerRule rule = TriggerRule.read(in, functions);
        Set<Event> events = new HashSet<>(rule.events());
        if (in.readBoolean()) {
            events.add(Event.TRUNCATE);
        }
        return new TriggerDef(
                oid,
                name,
                table,
                time,
                forEachRow,
                new TriggerRule(Set.copyOf(events), rule.updateOf(), rule.when(), rule.function()),
                in.readInt(),
                TableCodec.readList(in, in::readString),
                in.readString(),
                in.readString(),
                in.readInt(),
                Mode.valueOf(in.readString()));
    }

    @Override
    @SuppressWarnings("EnumOrdinal") // The order is part of the file format.
    public void writeTo(ByteWriter out) {
        out.writeInt(tableOid);
        out.writeByte(time.ordinal());
        out.writeBoolean(forEachRow);
        rule.writeTo(out);
        out.writeBoolean(rule.events().contains(Event.TRUNCATE));
        out.writeInt(functionOid);
        TableCodec.writeList(out, arguments, out::writeString);
        out.writeString(oldTable);
        out.writeString(newTable);
        out.writeInt(constraintOid);
        out.writeString(mode.name());
    }

    @Override
    public String name() {
        return qualifiedName.name().substring(qualifiedName.name().indexOf(' ') + 1);
    }

    @Override
    public String kindName() {
        return "trigger";
    }

    @Override
    public char kindCode() {
        return 'G';
    }

    @Override
    public NameSpace nameSpace() {
        return NameSpace.TRIGGER;
    }

    @Override
    public List<Dependency> dependencies() {
        Part self = Part.whole(oid);
        List<Dependency> all = Dependency.onColumns(self, tableOid, rule.columns(), false);
        all.add(new Dependency(self, Part.whole(tableOid), true));
        if (rule.when() != null) {
            all.addAll(Dependency.ofExpression(self, rule.when()));
        }
        if (!callsJava() && builtIn() == null) {
            all.add(new Dependency(self, Part.whole(functionOid), false));
        }
        if (constraintOid != 0) {
            Part constraint = Part.constraint(tableOid, constraintOid);
            all.add(new Dependency(self, constraint, true));
            all.add(new Dependency(constraint, self, true));
        }
        return all;
    }

    public boolean callsJava() {
        return functionOid == 0;
    }

    /** Whether the catalog holds it apart from its constraint. */
    public boolean isStored() {
        return oid != constraintOid;
    }

    public boolean hasTransitionTables() {
        return !oldTable.isEmpty() || !newTable.isEmpty();
    }

    public @Nullable BuiltIn builtIn() {
        for (BuiltIn function : BuiltIn.values()) {
            if (function.oid == functionOid) {
                return function;
            }
        }
        return null;
    }

    public boolean before() {
        return time == Time.BEFORE;
    }

    public String timing() {
        return time.name().replace('_', ' ');
    }

    public String level() {
        return forEachRow ? "ROW" : "STATEMENT";
    }

    public TriggerDef with(int otherOid, QualifiedName otherName, Mode otherMode) {
        return new TriggerDef(
                otherOid,
                otherName,
                tableOid,
                time,
                forEachRow,
                rule,
                functionOid,
                arguments,
                oldTable,
                newTable,
                constraintOid,
                otherMode);
    }
}
