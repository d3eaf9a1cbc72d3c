package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.alter.ConstraintEdits;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Drops, renames and moves tables, indexes and sequences. */
record RelationEdits(BindContext binding, DdlContext context) {
    void drop(SchemaSyntax.Drop drop) {
        String kind = drop.kind().word();
        List<Part> targets = new ArrayList<>();
        for (Name name : drop.names()) {
            Definition found = binding.find(name);
            if (found != null) {
                targets.add(droppable(drop.kind(), found, name.name()));
            } else if (drop.kind() == SchemaSyntax.Relation.INDEX
                    && skippedIndex(binding, name) != null) {
                targets.add(Part.whole(Objects.requireNonNull(skippedIndex(binding, name)).oid()));
            } else if (drop.kind() == SchemaSyntax.Relation.INDEX) {
                binding.skipOrThrow(
                        drop.ifExists(),
                        SqlState.UNDEFINED_OBJECT.error("index \"" + name + "\" does not exist"));
            } else {
                binding.skipOrThrow(drop.ifExists(), BindContext.undefinedRelation(kind, name));
            }
        }
        DependencyDropper.drop(
                context, targets.stream().distinct().toList(), drop.cascade(), binding::notice);
    }

    void move(SchemaSyntax.Move move) {
        Definition found = Objects.requireNonNull(binding.find(move.name()));
        SchemaEditor editor = new SchemaEditor(context);
        editor.lock(found);
        QualifiedName name =
                move.newName() != null
                        ? found.qualifiedName().sibling(move.newName())
                        : binding.nameToCreate(new Name(move.newSchema(), found.name()));
        if (move.newName() == null
                && (SchemaDef.isTemporary(found)
                        || name.schema().startsWith(SchemaDef.TEMPORARY_PREFIX))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "cannot move objects into or out of temporary schemas");
        }
        if (move.newName() != null && context.catalog().find(name) != null) {
            throw ConstraintNames.relationExists(name.name());
        }
        boolean anyKind =
                move.kind() == SchemaSyntax.Relation.TABLE
                        || move.kind() == SchemaSyntax.Relation.INDEX;
        if (!anyKind && !found.kindName().equals(move.kind().word())) {
            throw notA("a " + move.kind().word(), move.name().name());
        } else if (found instanceof SequenceDef sequence) {
            if (move.newSchema() != null && sequence.owner() != null) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "cannot move an owned sequence into another schema");
            }
            editor.put(sequence.withName(name));
        } else if (found instanceof ViewDef view) {
            editor.put(view.withName(name));
        } else if (found instanceof TableDef table) {
            moveTableOrIndex(table, move, name);
        } else {
            throw notA("a table", move.name().name());
        }
    }

    private void moveTableOrIndex(TableDef table, SchemaSyntax.Move move, QualifiedName name) {
        SchemaEditor editor = new SchemaEditor(context);
        IndexDef index = table.findIndex(move.name().name());
        if (index == null) {
            editor.put(table.withName(name));
            for (SequenceDef sequence : context.catalog().sequencesOf(table.oid())) {
                if (move.newSchema() != null) {
                    editor.put(sequence.withName(name.sibling(sequence.name())));
                }
            }
        } else if (move.newSchema() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "cannot change schema of index \"" + index.name() + "\"");
        } else {
            ConstraintDef key = table.constraintOf(index);
            editor.put(
                    key == null
                            ? table.with(index.withName(name.name()))
                            : ConstraintEdits.rename(table, key, name.name()));
        }
    }

    private Part droppable(SchemaSyntax.Relation kind, Definition found, String name) {
        IndexDef index = found instanceof TableDef table ? table.findIndex(name) : null;
        if (kind == SchemaSyntax.Relation.INDEX) {
            if (index == null) {
                throw notA("an index", name);
            }
            TableDef parent = new PartitionTree(context.catalog()).parentOf((TableDef) found);
            int inherited = ((TableDef) found).form().inheritedFrom(index.oid());
            if (parent != null && inherited != 0) {
                throw required("index " + name, "index " + parent.index(inherited).name());
            }
            ConstraintDef key = ((TableDef) found).constraintOf(index);
            if (key != null) {
                throw required(
                        "index " + name, found.describe(Part.constraint(found.oid(), key.oid())));
            }
            return Part.index(found.oid(), index.oid());
        }
        if (index != null || !found.kindName().equals(kind.word())) {
            throw notA("a " + kind.word(), name);
        }
        if (found instanceof SequenceDef sequence
                && sequence.owner() != null
                && context.catalog().isIdentity(sequence)) {
            SequenceDef.Owner owner = sequence.owner();
            throw required(
                    "sequence " + name,
                    context.catalog()
                            .get(owner.tableOid())
                            .describe(Part.column(owner.tableOid(), owner.column())));
        }
        return Part.whole(found.oid());
    }

    private static SqlException required(String what, String user) {
        return SqlState.DEPENDENT_OBJECTS_STILL_EXIST
                .error("cannot drop " + what + " because " + user + " requires it")
                .withHint("You can drop " + user + " instead.");
    }

    private static SqlException notA(String kind, String name) {
        return SqlState.WRONG_OBJECT_TYPE.error("\"" + name + "\" is not " + kind);
    }

    /**
     * What is left of the index with this name, if it was passed over and no relation has the name.
     */
    static @Nullable AnnotationDef skippedIndex(BindContext binding, Name name) {
        if (binding.find(name) != null) {
            return null;
        }
        for (AnnotationDef index :
                AnnotationDef.all(binding.catalog(), AnnotationDef.Kind.SKIPPED_INDEX)) {
            Definition table = binding.catalog().get(index.target().oid());
            if (index.label().equals(name.name())
                    && table.equals(binding.find(new Name(name.schema(), table.name())))) {
                return index;
            }
        }
        return null;
    }
}
