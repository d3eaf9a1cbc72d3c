package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The computed relations, as {@code relations.txt} declares them. It is read when one is first
 * looked for.
 */
final class SystemViews {
    private static final String FIRST = "first";

    /** By name, since the two schemas share none. */
    static final Map<String, SystemView> BY_NAME = new LinkedHashMap<>();

    static final Map<Integer, SystemView> BY_OID = new HashMap<>();

    /** The OIDs of those that the first release did not have. */
    static final Set<Integer> BEYOND_FORMAT_1 = new HashSet<>();

    static {
        List<String> words = new ArrayList<>();
        for (String line : Resources.lines("relations.txt")) {
            if (!line.startsWith(" ") && !words.isEmpty()) {
                add(words);
                words.clear();
            }
            words.addAll(Arrays.asList(line.strip().split(" ", -1)));
        }
        add(words);
    }

    private SystemViews() {}

    private static void add(List<String> words) {
        int first = words.indexOf(FIRST);
        List<String> released = first < 0 ? List.of() : words.subList(first + 1, words.size());
        List<ColumnDef> columns = new ArrayList<>(Collections.nCopies(released.size(), null));
        List<Integer> declared = new ArrayList<>(Collections.nCopies(released.size(), 0));
        List<Integer> order = new ArrayList<>();
        List<Integer> exactOrder = new ArrayList<>();
        Set<Integer> notNull = new HashSet<>();
        for (String word : words.subList(2, first < 0 ? words.size() : first)) {
            String[] parts = word.replace("!", "").split(":", -1);
            String typeName = parts.length == 1 ? "name" : parts[1];
            SqlType type = BuiltInTypes.serving(typeName);
            int old = released.indexOf(parts[0]);
            int id = old;
            if (old >= 0) {
                SqlType oldType = type.kind().isVector() ? SqlType.arrayOf(type.element()) : type;
                columns.set(
                        old, new ColumnDef(old, parts[0], oldType, null, ColumnDef.Identity.NONE));
                declared.set(
                        old, type.kind().isVector() ? oldType.oid() : BuiltInTypes.oidOf(typeName));
            }
            if (old < 0 || type.kind().isVector()) {
                id = columns.size();
                columns.add(new ColumnDef(id, parts[0], type, null, ColumnDef.Identity.NONE));
                declared.add(BuiltInTypes.oidOf(typeName));
            }
            order.add(old >= 0 ? old : id);
            exactOrder.add(id);
            if (word.endsWith("!")) {
                notNull.add(id);
                notNull.add(old >= 0 ? old : id);
            }
        }
        String[] name = words.get(0).split("\\.", -1);
        SystemView view =
                new SystemView(
                        Integer.parseInt(words.get(1)),
                        new QualifiedName(name[0], name[1]),
                        List.copyOf(columns),
                        List.copyOf(order),
                        List.copyOf(exactOrder),
                        List.copyOf(declared),
                        Set.copyOf(notNull));
        BY_NAME.put(view.name(), view);
        BY_OID.put(view.oid(), view);
        if (first < 0) {
            BEYOND_FORMAT_1.add(view.oid());
        }
    }

    /** What every catalog is given. A database that reads no computed relation loads only this. */
    static final class Lookup implements Catalog.BuiltInRelations {
        @Override
        public @Nullable Definition find(int oid) {
            return oid > 0 && oid < CatalogStorage.FIRST_OID ? BY_OID.get(oid) : null;
        }

        @Override
        public @Nullable Definition find(QualifiedName name) {
            boolean possible =
                    name.schema().equals(QualifiedName.SYSTEM)
                            ? name.name().startsWith("pg_")
                            : name.schema().equals(QualifiedName.INFORMATION);
            SystemView view = possible ? BY_NAME.get(name.name()) : null;
            return view != null && view.qualifiedName().equals(name) ? view : null;
        }

        @Override
        public List<Definition> all() {
            return List.copyOf(BY_NAME.values());
        }
    }
}
